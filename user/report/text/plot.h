/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_TEXT_PLOT_H
#define CACHEFIT_REPORT_TEXT_PLOT_H

#include "model/curve.h"
#include "report/printer.h"

#define PLOT_MAX_SERIES 8

struct series {
	const struct curve *curve;
	const char *name;
};

/**
 * struct plot - curves drawn in ASCII, on a logarithmic size axis
 * @series: what to draw; the first is on top
 * @nr_series: at least one
 * @show_error: of the first
 * @unit_bytes: their unit, or 0 for objects
 * @from: the size at the left edge, in units
 * @to: the size at the right edge
 * @today: a size to mark, or NaN
 * @measured: the miss ratio to mark there, or NaN
 */
struct plot {
	struct series series[PLOT_MAX_SERIES];
	size_t nr_series;
	bool show_error;
	double unit_bytes;
	double from;
	double to;
	double today;
	double measured;
};

void plot_print(struct printer *out, const struct plot *plot);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_PLOT_H
#define CACHEFIT_REPORT_PLOT_H

#include "model/curve.h"

/**
 * struct plot - a curve drawn in ASCII, on a logarithmic size axis
 * @curve: what to draw
 * @unit_bytes: its unit
 * @from: the size at the left edge, in units
 * @to: the size at the right edge
 * @today: a size to mark, or NaN
 * @measured: the miss ratio to mark there, or NaN
 */
struct plot {
	const struct curve *curve;
	double unit_bytes;
	double from;
	double to;
	double today;
	double measured;
};

void plot_print(const struct plot *plot);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_HTML_CHART_H
#define CACHEFIT_REPORT_HTML_CHART_H

/* Charts as inline SVG. They need no script, but for the values on hover. */

#include "report/printer.h"
#include "util/units.h"

/**
 * struct axis - chart_begin() may widen it
 * @title: a small chart does not show it
 * @low: above 0 if there is a @base
 * @high: at least @low
 * @base: 2 or 10 for a logarithmic axis, or 0
 * @format: for its ticks; NULL for money
 * @from_zero: it is logarithmic, but @low stands for 0
 */
struct axis {
	const char *title;
	double low;
	double high;
	double base;
	struct figure (*format)(double value);
	bool from_zero;
};

struct chart {
	struct axis x;
	struct axis y;
	/* Half as wide, for a grid of them. */
	bool small;
	/* Where the label in each row of marks ends. */
	double marks_end[4];
};

struct spot {
	double x;
	double y;
};

void chart_begin(struct printer *out, struct chart *chart, const char *class,
		 const char *title);
void chart_end(struct printer *out);

void chart_line(struct printer *out, const struct chart *chart,
		const char *class, const struct spot *spots, size_t count);
/* A closed shape. */
void chart_area(struct printer *out, const struct chart *chart,
		const char *class, const struct spot *spots, size_t count);
void chart_dot(struct printer *out, const struct chart *chart,
	       const char *class, struct spot spot);
/* A labelled vertical line, if @x is in range. Give them from left to right. */
void chart_mark(struct printer *out, struct chart *chart, const char *class,
		double x, const char *label);
/* What say() has gathered shows near @spot on hover. */
void chart_probe(struct printer *out, const struct chart *chart,
		 struct spot spot);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_HTML_FIGURES_H
#define CACHEFIT_REPORT_HTML_FIGURES_H

/* Figures and phrases for a reader who does not live in a terminal. */

#include "plan/problem.h"
#include "report/printer.h"
#include "util/units.h"

#define NO_FIGURE "\u2013"

struct figure as_time(double seconds);
struct figure as_duration(double seconds);
/* As a vendor writes it: "1 TB" for what is not a round binary size. */
struct figure as_capacity(double bytes);
/* The formula buys parts of pieces. */
struct figure as_quantity(double pieces);
/* With its 95% interval, where that shows. */
struct figure as_ratio(double share, double error);

/* These add to the paragraph that say() gathers. */
void say_bought(struct printer *out, const struct problem *problem,
		const struct plan *plan);
void say_access_time(struct printer *out, const struct plan *plan);

/* The class that gives a tier its colour. */
struct figure tier_colour(const struct problem *problem, size_t tier);
struct figure nth_colour(size_t index);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_PLAN_H
#define CACHEFIT_REPORT_PLAN_H

#include <jansson.h>

#include "plan/solve.h"
#include "report/printer.h"
#include "util/units.h"

/* A smaller share of an access time is not worth a word. */
#define NOTICEABLE 0.005

void plan_report_text(struct printer *out, const struct advice *advice);
/* Its last paragraphs alone: how memory divides, and what the plan assumes. */
void plan_report_premises(struct printer *out, const struct advice *advice);
json_t *advice_json(const struct advice *advice);

/* Phrases that the HTML report shares. They add to what say() has gathered. */
void say_purchases(struct printer *out, const struct problem *problem,
		   const struct plan *plan,
		   void (*say_item)(struct printer *out,
				    const struct tier *tier, double pieces));
void say_unspent(struct printer *out, const struct advice *advice);
void say_if_slower(struct printer *out, const struct advice *advice);

/* One plan per budget. */
void sweep_text(struct printer *out, const struct plan_answer *answer);
json_t *sweep_json(const struct plan_answer *answer);

#endif

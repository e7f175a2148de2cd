/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_PLAN_REPORT_H
#define CACHEFIT_REPORT_PLAN_REPORT_H

#include <jansson.h>

#include "plan/advice.h"
#include "util/units.h"

/* A smaller share of an access time is not worth a word. */
#define NOTICEABLE 0.005

void plan_report_text(const struct advice *advice);
/* Its last paragraphs alone: how memory divides, and what the plan assumes. */
void plan_report_premises(const struct advice *advice);
/* For json_print_result(). */
json_t *advice_json(const struct advice *advice);

/* Phrases that the HTML report shares. They add to what say() has gathered. */
void say_purchases(const struct problem *problem, const struct plan *plan,
		   void (*say_item)(const struct tier *tier, double pieces));
void say_unspent(const struct advice *advice,
		 struct figure (*format)(double amount));
void say_if_slower(const struct advice *advice);

/* One plan per budget. */
void sweep_report_text(const struct advice *advices, size_t count);
void sweep_report_json(const struct advice *advices, size_t count);

#endif

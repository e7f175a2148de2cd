/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PLAN_ADVICE_H
#define CACHEFIT_PLAN_ADVICE_H

/* A plan, with the plans around it that put it in perspective. */

#include "plan/baseline.h"
#include "profile/window.h"

/* A step up is at least this much faster; a cheaper plan at most this slower. */
#define STEP_UP_GAIN 0.05
#define CHEAPER_LOSS 0.01
#define CHEAPER_COST_SHARE 0.9

/**
 * struct advice - the answer to one budget or target
 * @method: set by the caller, like the next four
 * @problem: what is planned
 * @baseline: where the problem came from
 * @budget: or NaN
 * @target_s: or NaN
 * @found: there is a plan within @budget, or one that meets @target_s
 * @plan: that plan; for a target out of reach, the best possible
 * @crossovers: see formula_crossovers()
 * @today: the hierarchy as it stands
 * @has_step_up: @step_up is set
 * @step_up: the cheapest plan that is clearly faster
 * @has_cheaper: @cheaper is set
 * @cheaper: a clearly cheaper plan that is nearly as fast
 * @at_best: no budget would give a faster plan
 * @peak: the same for the peak window, if the input has several; or NULL
 */
struct advice {
	const struct method *method;
	const struct problem *problem;
	const struct baseline *baseline;
	double budget;
	double target_s;

	bool found;
	struct plan plan;
	double crossovers[MAX_TIERS];
	struct plan today;
	bool has_step_up;
	struct plan step_up;
	bool has_cheaper;
	struct plan cheaper;
	bool at_best;
	const struct peak_advice *peak;
};

/* @mean_plan is the plan for all windows, as it would fare in @window. */
struct peak_advice {
	const struct window *window;
	struct advice advice;
	struct plan mean_plan;
};

/* Fills in all up to @today, and then the rest. */
void advice_plan(struct advice *advice);
void advice_compare(struct advice *advice);

/* The page cache in a plan's RAM, and how much of it the workload can use. */
double advice_cache_bytes(const struct advice *advice);
double advice_useful_cache_bytes(const struct advice *advice);
/* What memory.max must be raised to for the plan to hold, or 0. */
double advice_limit_bytes(const struct advice *advice);

/* Fails, and says why, unless there is a plan. @devices is a path or NULL. */
int advice_check(const struct advice *advice, const char *devices,
		 struct diag *diag);
void warn_of_assumptions(const struct advice *advice, struct diag *diag);

#endif

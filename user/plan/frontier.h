/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PLAN_FRONTIER_H
#define CACHEFIT_PLAN_FRONTIER_H

/* The best plans from the cheapest to the fastest, each for its own cost. */

#include "plan/advice.h"

#define FRONTIER_MAX_PLANS 32
/* With no goal, a plan must save this share of what any budget could. */
#define WORTHWHILE_SAVING 0.95

/**
 * struct frontier - each step costs more than the last, and is faster
 * @plans: where there are more plans, they are spread evenly in access time
 * @count: at least one
 * @advised: the step that is the advice
 */
struct frontier {
	struct plan plans[FRONTIER_MAX_PLANS];
	size_t count;
	size_t advised;
};

/* After advice_plan(). */
void frontier_build(struct frontier *frontier, const struct advice *advice);
/* The cost of the first step that buys some of a tier, or NaN. */
double frontier_first_buys(const struct frontier *frontier, size_t tier);

/* A target for a user who gave no goal. The problem must have a plan. */
double worthwhile_target_s(const struct advice *advice);

#endif

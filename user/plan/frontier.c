// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "plan/frontier.h"

/* A plan that gains less than this is not worth a step. */
#define LEAST_GAIN 0.005

/* Whether @plan leaves no reason to choose @other. */
static bool outdoes(const struct plan *plan, const struct plan *other)
{
	return !budget_too_small(other->cost, plan->cost) &&
	       plan->access_s <= other->access_s * (1 + KNAPSACK_TIE);
}

static void place_advice(struct frontier *frontier, const struct plan *plan)
{
	struct plan *plans = frontier->plans;
	size_t kept = 0, i;

	frontier->advised = 0;
	for (i = 0; i < frontier->count; i++) {
		if (outdoes(plan, &plans[i]))
			continue;
		frontier->advised += plans[i].cost < plan->cost;
		plans[kept++] = plans[i];
	}
	for (i = kept; i > frontier->advised; i--)
		plans[i] = plans[i - 1];
	plans[i] = *plan;
	frontier->count = kept + 1;
}

static void find_ends(const struct advice *advice, struct plan *cheapest,
		      struct plan *fastest)
{
	const struct problem *problem = advice->problem;
	const struct method *method = advice->method;

	method->for_budget(problem, method->least_cost(problem), cheapest);
	method->for_budget(problem, INFINITY, fastest);
}

void frontier_build(struct frontier *frontier, const struct advice *advice)
{
	struct plan *step = frontier->plans, fastest;
	size_t left;

	find_ends(advice, step, &fastest);
	/* The first step is taken, and one is kept for the advice. */
	for (left = FRONTIER_MAX_PLANS - 2; left; left--, step++) {
		double even = pow(fastest.access_s / step->access_s,
				  1 / (double)left) *
			      (1 + KNAPSACK_TIE);
		double target_s = step->access_s * fmin(even, 1 - LEAST_GAIN);

		if (!advice->method->for_target(advice->problem, target_s,
						step + 1))
			break;
	}
	frontier->count = step + 1 - frontier->plans;
	place_advice(frontier, &advice->plan);
}

double frontier_first_buys(const struct frontier *frontier, size_t tier)
{
	size_t i;

	for (i = 0; i < frontier->count; i++) {
		if (frontier->plans[i].levels[tier].pieces)
			return frontier->plans[i].cost;
	}
	return NAN;
}

double worthwhile_target_s(const struct advice *advice)
{
	struct plan cheapest, fastest, today;
	double from_s, target_s;

	find_ends(advice, &cheapest, &fastest);
	baseline_today(advice->baseline, advice->problem, &today);
	from_s = fmin(cheapest.access_s, today.access_s);
	target_s = from_s - WORTHWHILE_SAVING * (from_s - fastest.access_s);
	if (fastest.access_s > from_s * (1 - STEP_UP_GAIN))
		target_s = fmax(from_s, fastest.access_s);
	return target_s * (1 + KNAPSACK_TIE);
}

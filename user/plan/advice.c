// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "plan/advice.h"
#include "plan/formula.h"
#include "plan/knapsack.h"
#include "util/units.h"

void advice_plan(struct advice *advice)
{
	const struct problem *problem = advice->problem;
	const struct method *method = advice->method;
	struct plan *plan = &advice->plan;
	bool by_budget = !isnan(advice->budget);

	*plan = (struct plan){};
	if (by_budget) {
		advice->found =
			method->for_budget(problem, advice->budget, plan);
	} else {
		advice->found =
			method->for_target(problem, advice->target_s, plan);
		if (!advice->found)
			method->for_budget(problem, INFINITY, plan);
	}
	formula_crossovers(problem, by_budget ? advice->budget : plan->cost,
			   advice->crossovers);
	baseline_today(advice->baseline, problem, &advice->today);
}

void advice_compare(struct advice *advice)
{
	const struct problem *problem = advice->problem;
	const struct method *method = advice->method;
	double access_s = advice->plan.access_s;
	struct plan best;

	advice->has_step_up = method->for_target(
		problem, access_s * (1 - STEP_UP_GAIN), &advice->step_up);
	advice->at_best = !advice->has_step_up &&
			  method->for_budget(problem, INFINITY, &best) &&
			  best.access_s >= access_s * (1 - 2 * KNAPSACK_TIE);
	advice->has_cheaper =
		isnan(advice->target_s) &&
		method->for_target(problem, access_s * (1 + CHEAPER_LOSS),
				   &advice->cheaper) &&
		advice->cheaper.cost < advice->plan.cost * CHEAPER_COST_SHARE;
}

double advice_cache_bytes(const struct advice *advice)
{
	return tier_cache_bytes(advice->problem->tiers,
				advice->plan.levels[0].bytes);
}

double advice_useful_cache_bytes(const struct advice *advice)
{
	const struct problem *problem = advice->problem;
	double blur = curve_floor(problem->curve)->blur * problem->unit_bytes;

	/* Just short of a cliff is as bad as far short of it. */
	return fmin(advice_cache_bytes(advice),
		    tier_useful_bytes(problem, problem->tiers) + blur);
}

double advice_limit_bytes(const struct advice *advice)
{
	const struct subject *subject = advice->baseline->subject;
	double needed;

	if (!advice->problem->has_ram || !subject->memory[MEMORY_LIMIT])
		return 0;
	needed = advice_useful_cache_bytes(advice) +
		 subject_other_bytes(subject);
	if (needed <= (double)subject->memory[MEMORY_LIMIT])
		return 0;
	return ceil(needed / MIB) * MIB;
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "plan/problem.h"
#include "util/units.h"

double tier_byte_price(const struct tier *tier)
{
	return tier->price / tier->piece_bytes;
}

double tier_cache_bytes(const struct tier *tier, double bytes)
{
	return fmax(bytes - tier->reserved_bytes, 0);
}

double tier_least_pieces(const struct tier *tier)
{
	return ceil(fmax(tier->least_bytes - tier->owned_bytes, 0) /
		    tier->piece_bytes);
}

const struct curve *tier_curve(const struct problem *problem,
			       const struct tier *tier)
{
	return tier->curve ?: problem->curve;
}

double tier_useful_bytes(const struct problem *problem, const struct tier *tier)
{
	if (problem->curve)
		return curve_floor(tier_curve(problem, tier))->size *
		       problem->unit_bytes;
	return problem->tiers[backing_index(problem)].least_bytes ?: MAX_BYTES;
}

static struct curve_point point_for(const struct problem *problem,
				    const struct tier *tier, double cache_bytes)
{
	double data_bytes = problem->tiers[backing_index(problem)].least_bytes;

	if (problem->curve)
		return curve_at(tier_curve(problem, tier),
				cache_bytes / problem->unit_bytes);
	/* The law never reaches zero, but a cache of all the data does. */
	if (data_bytes && cache_bytes >= data_bytes)
		return (struct curve_point){};
	return (struct curve_point){
		.fetches = power_law_misses(&problem->law, cache_bytes),
	};
}

double tier_misses(const struct problem *problem, const struct tier *tier,
		   double cache_bytes)
{
	return point_for(problem, tier, cache_bytes).fetches;
}

bool problem_is_modelled(const struct problem *problem)
{
	size_t i;

	for (i = 0; i < backing_index(problem); i++) {
		if (problem->tiers[i].curve)
			return true;
	}
	return false;
}

/* Jacob's equation 2, over the levels in use. */
void plan_add_up(const struct problem *problem,
		 const struct curve_point *passes, struct plan *plan)
{
	struct curve_point reach = { .fetches = 1 };
	size_t i;

	plan->cost = plan->access_s = plan->error_s = 0;
	plan->levels[backing_index(problem)].used = true;
	for (i = 0; i < problem->nr_tiers; i++) {
		struct level *level = &plan->levels[i];
		/* A level no larger than one above holds nothing new. */
		struct curve_point past =
			passes[i].fetches > reach.fetches ? reach : passes[i];

		plan->cost += level->cost;
		level->serves = 0;
		if (!level->used)
			continue;
		plan->access_s += reach.fetches * problem->tiers[i].access_s;
		plan->error_s += reach.error * problem->tiers[i].access_s;
		level->serves = reach.fetches - past.fetches;
		reach = past;
	}
}

void plan_evaluate(const struct problem *problem, struct plan *plan)
{
	struct curve_point passes[MAX_TIERS];
	size_t i;

	for (i = 0; i < backing_index(problem); i++) {
		const struct tier *tier = &problem->tiers[i];

		passes[i] = point_for(problem, tier,
				      tier_cache_bytes(tier,
						       plan->levels[i].bytes));
	}
	passes[i] = (struct curve_point){};
	plan_add_up(problem, passes, plan);
}

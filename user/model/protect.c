// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Solving the model for every distance would be slow. A closed form ranks them
 * all, and the model tries the most promising and then the winner's neighbours.
 */
#include <math.h>

#include "model/age_model.h"

#define NR_PEAKS 2
/* Distances that are closer than this factor belong to one peak. */
#define PEAK_WIDTH 2
#define NEIGHBOUR 1.25
#define MAX_STEPS 3
/* Smaller gains are within the error of a rough solve. */
#define MIN_GAIN 1e-4

struct search {
	const struct reuses *reuses;
	struct ranking ranking;
	double size;
	u64 best;
	double least_misses;
};

/* Just past the bucket of @age, since its reuses may lie anywhere in it. */
static u64 protect_for(double age)
{
	u64 high = cachefit_bucket_high(cachefit_bucket((u64)ceil(age)));

	return high < CACHEFIT_MAX_VALUE ? high + 1 : high;
}

static bool improves(struct search *search, u64 protect)
{
	struct age_model model = {
		.reuses = search->reuses,
		.ranking = &search->ranking,
		.size = search->size,
		.rough = true,
	};

	if (protect == search->best)
		return false;
	search->ranking.policy.protect = protect;
	age_model_solve(&model);
	age_model_free(&model);
	if (model.misses > search->least_misses - MIN_GAIN)
		return false;
	search->least_misses = model.misses;
	search->best = protect;
	return true;
}

/*
 * The cache keeps as many lines as fit up to the protecting distance, and drops
 * the others while they are young. This finds the age, not near @taken, at
 * which the kept lines earn the most hits for their room.
 */
static double promising_age(const struct search *search, double taken)
{
	const struct reuses *reuses = search->reuses;
	double ways = (double)search->ranking.policy.ways ?: INFINITY;
	struct quantile young =
		reuses_at_depth(reuses, search->size / (ways + 1));
	double best_age = taken, best_yield = -1;
	const struct quantile *at;

	for (at = reuses->quantiles; at <= reuses_last(reuses); at++) {
		double yield;

		if (at->depth < search->size || (at->age < taken * PEAK_WIDTH &&
						 at->age * PEAK_WIDTH > taken))
			continue;
		yield = (young.longer - at->longer) / (at->held - young.held);
		if (yield > best_yield) {
			best_yield = yield;
			best_age = at->age;
		}
	}
	return best_age;
}

static bool walk(struct search *search, double factor)
{
	int steps = 0;

	while (steps < MAX_STEPS &&
	       improves(search, protect_for((double)search->best * factor)))
		steps++;
	return steps;
}

static u64 best_protect(const struct reuses *reuses, u64 ways, double size)
{
	struct search search = {
		.reuses = reuses,
		.ranking.policy = { .kind = POLICY_PDP, .ways = ways },
		.size = size,
		.least_misses = INFINITY,
	};
	double age = 0;
	int peak;

	if (size <= 1 || size >= reuses_last(reuses)->depth)
		return 1;
	/* With no protection, pdp is lru. */
	improves(&search, 1);
	for (peak = 0; peak < NR_PEAKS; peak++) {
		age = promising_age(&search, age);
		improves(&search, protect_for(fmax(age, 1)));
	}
	if (search.best > 1 && !walk(&search, 1 / NEIGHBOUR))
		walk(&search, NEIGHBOUR);
	return search.best;
}

void ranking_fit(struct ranking *ranking, const struct policy *policy,
		 const struct reuses *reuses, double size)
{
	ranking_init(ranking, policy, &reuses->times, size);
	if (policy->kind == POLICY_PDP && !policy->protect)
		ranking->policy.protect =
			best_protect(reuses, policy->ways, size);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Coarsens ages, so that a solve is cheap at any size of cache. */
#include <math.h>

#include "model/age_model.h"
#include "util/alloc.h"

/* A region has at most this share of the references. */
#define MAX_SHARE (1.0 / 32)
/* How much wider ages get in a region: from the cache's size on, and at most. */
#define FINE_GROWTH 0.06
#define COARSE_GROWTH 0.5
/* A rough solve has regions that are larger by this factor. */
#define ROUGHNESS 2

/* The next age above which the ranking jumps. No region spans it. */
static double next_jump(const struct policy *policy, double age)
{
	size_t i;

	if (policy->kind == POLICY_PDP && age < (double)policy->protect - 1)
		return (double)policy->protect - 1;
	for (i = 0; policy->table && i < policy->table->nr_jumps; i++) {
		if (age < (double)policy->table->jumps[i] - 1)
			return (double)policy->table->jumps[i] - 1;
	}
	return INFINITY;
}

/* How far a region that starts at @start may go. */
static struct quantile limit_from(const struct age_model *model,
				  const struct quantile *start)
{
	double factor = model->rough ? ROUGHNESS : 1;
	double growth = FINE_GROWTH * fmax(model->size / start->depth, 1);

	growth = 1 + factor * fmin(growth, COARSE_GROWTH);
	return (struct quantile){
		.age = start->age * growth,
		.depth = start->depth * growth,
		.longer = start->longer - factor * MAX_SHARE,
	};
}

static bool within(const struct quantile *at, const struct quantile *limit)
{
	return at->age <= limit->age && at->depth <= limit->depth &&
	       at->longer >= limit->longer;
}

static void add_region(struct age_model *model, const struct quantile *from,
		       const struct quantile *to)
{
	struct quantile middle = quantile_between(from, to, 0.5);

	*append(model->regions, model->nr_regions) = (struct age_region){
		.from_age = from->age,
		.to_age = to->age,
		.reuses = from->longer - to->longer,
		.fetches = from->fetches - to->fetches,
		.flow = reuses_flow(model->reuses, &middle),
		.room_by_age = reuses_room(model->reuses, from, to),
		.room_by_depth = to->held - from->held,
		.rank = ranking_rank(model->ranking, (u64)ceil(middle.age)),
	};
}

/*
 * In a recording that has phases, the two measures of room differ in their
 * totals. That by depth is exact: a cache of every unit evicts nothing.
 */
static void match_totals(struct age_model *model)
{
	double total = 0, held = reuses_last(model->reuses)->held;
	size_t i;

	for (i = 0; i < model->nr_regions; i++)
		total += model->regions[i].room_by_age;
	for (i = 0; i < model->nr_regions; i++) {
		struct age_region *region = &model->regions[i];

		region->room_by_age =
			total ? region->room_by_age * held / total :
				region->room_by_depth;
	}
}

void age_model_coarsen(struct age_model *model)
{
	const struct quantile *next = model->reuses->quantiles;
	const struct quantile *last = reuses_last(model->reuses);
	struct quantile from = *next++;

	while (next <= last) {
		double jump = next_jump(&model->ranking->policy, from.age);
		struct quantile limit = limit_from(model, &from), to;

		limit.age = fmin(limit.age, jump);
		while (next < last && within(next + 1, &limit))
			next++;
		if (next->age > jump) {
			to = quantile_between(&from, next,
					      (jump - from.age) /
						      (next->age - from.age));
			to.age = jump;
		} else {
			to = *next++;
		}
		add_region(model, &from, &to);
		from = to;
	}
	match_totals(model);
}

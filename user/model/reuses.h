/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_MODEL_REUSES_H
#define CACHEFIT_MODEL_REUSES_H

/*
 * What the policy models know of a workload: its reuses from the shortest to
 * the longest, each measured both in references and in distinct units.
 */

#include "model/curve.h"
#include "model/ranking.h"
#include "profile/profile.h"

/**
 * struct quantile - where a share of the reuses ends, by age and by depth
 * @age: the reuse time
 * @depth: the stack distance that as many reuses exceed
 * @longer: their share of all references, first touches included
 * @fetches: the part of @longer that reads the device when it misses
 * @held: lines older than 1 in a cache of size @depth, on average from its cold
 *	start to the end of the recording
 */
struct quantile {
	double age;
	double depth;
	double longer;
	double fetches;
	double held;
};

/**
 * struct reuses - a workload
 * @lru: its LRU curve, which outlives this
 * @times: as measured, or derived
 * @derived: the subject has no reuse times, so they come from @lru
 * @bucketed: its stack distances are known only by bucket
 * @end_rate: one over the length of a recording that starts cold
 * @dependence: how far its ages are from those of independent reuses, from 0 to 1
 * @quantiles: from age 1 to the depth of all distinct units
 * @nr_quantiles: at least one
 */
struct reuses {
	const struct curve *lru;
	struct reuse_times times;
	bool derived;
	bool bucketed;
	double end_rate;
	double dependence;
	struct quantile *quantiles;
	size_t nr_quantiles;
};

void reuses_init(struct reuses *reuses, const struct subject *subject,
		 const struct curve *lru);
void reuses_free(struct reuses *reuses);

static inline const struct quantile *reuses_last(const struct reuses *reuses)
{
	return &reuses->quantiles[reuses->nr_quantiles - 1];
}

struct quantile quantile_between(const struct quantile *from,
				 const struct quantile *to, double part);
struct quantile reuses_at_depth(const struct reuses *reuses, double depth);

/*
 * The share of references whose line grows as old as @at if it is not evicted.
 * That is less than @at->longer, since the recording ends first for some.
 */
double reuses_flow(const struct reuses *reuses, const struct quantile *at);
/* The lines between two ages, by that flow. */
double reuses_room(const struct reuses *reuses, const struct quantile *from,
		   const struct quantile *to);

#endif

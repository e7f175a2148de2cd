/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_MODEL_AGE_MODEL_H
#define CACHEFIT_MODEL_AGE_MODEL_H

/*
 * Beckmann and Sanchez's model of a cache that evicts by a ranking of ages.
 * Documentation/topics/age-model.rst derives what is solved here.
 */

#include "model/reuses.h"

/**
 * struct age_region - ages that the model takes as one
 * @from_age: the region lies above this age
 * @to_age: and goes up to this one
 * @reuses: the share of references whose reuse time is in it
 * @fetches: the part of those that read the device when they miss
 * @flow: see reuses_flow()
 * @room_by_age: the lines in it if none is evicted, as the reuse times say
 * @room_by_depth: the same, as the stack distances say
 * @rank: of all its lines
 * @room: the blend of the two that holds at this size
 * @pressure: a line's risk of eviction, up to a factor that all regions share
 * @kept: the share of its lines that have not been evicted
 * @lines: what the cache holds of it, on average
 */
struct age_region {
	double from_age;
	double to_age;
	double reuses;
	double fetches;
	double flow;
	double room_by_age;
	double room_by_depth;
	double rank;

	double room;
	double pressure;
	double kept;
	double lines;
};

/**
 * struct age_model - one cache
 * @reuses: the workload; set by the caller, like the next five
 * @ranking: the policy
 * @size: in lines; above 1, and below the depth of the last quantile
 * @one_class: take reuse times to be independent, as the basic model does
 * @rough: settle for a few tenths of a point
 * @max_rounds: of iteration, or 0 for the default
 * @regions: the ages above 1
 * @nr_regions: their number
 * @misses: the miss ratio
 * @fetches: the misses that read the device
 * @converged: or else the figures are those of the last round
 */
struct age_model {
	const struct reuses *reuses;
	const struct ranking *ranking;
	double size;
	bool one_class;
	bool rough;
	int max_rounds;

	struct age_region *regions;
	size_t nr_regions;
	double misses;
	double fetches;
	bool converged;
};

void age_model_solve(struct age_model *model);
void age_model_free(struct age_model *model);

/* As ranking_init(). A pdp with no distance gets the one with the fewest misses. */
void ranking_fit(struct ranking *ranking, const struct policy *policy,
		 const struct reuses *reuses, double size);

/* The first step of a solve. It sets the fields of each region up to @rank. */
void age_model_coarsen(struct age_model *model);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SHARE_SHARING_H
#define CACHEFIT_SHARE_SHARING_H

/*
 * What each workload holds of a cache that nobody divides. The cache keeps all
 * data for about the same time, so each holds what it brings in during that
 * time, and the time is the one at which they fill the cache together.
 */

#include "share/workload.h"

/**
 * struct fill - how long the cache must keep data for a workload to hold a size
 * @points: rising in both; the caller frees them
 * @nr_points: at least one
 * @fresh_rate: bytes a second of data that it had not used before
 */
struct fill {
	struct fill_point {
		double seconds;
		double bytes;
	} * points;
	size_t nr_points;
	double fresh_rate;
};

/* For any policy but LRU, victims are taken to be chosen at random. */
void fill_init(struct fill *fill, const struct workload *workload,
	       double most_bytes, bool lru);

/* Sets @held[m] for each index m of @fills that is among the @members. */
void share_freely(const struct fill *fills, const size_t *members, size_t count,
		  double bytes, double *held);

/* A fill must reach this far for share_sets(). */
double most_bytes_of_sets(size_t ways, double way_bytes);
/*
 * Sets @at[m] for @members, in rising order, that share LRU sets of @ways, into
 * which lines fall at random. A line is evicted by the last of @ways others to
 * reach its set, so the cache acts as a fully associative one whose size has a
 * gamma distribution.
 */
void share_sets(const struct workload *workloads, const struct fill *fills,
		const size_t *members, size_t count, size_t ways,
		double way_bytes, struct curve_point *at);

/**
 * struct holding - what a workload has of a whole cache that all share
 * @bytes: of the cache
 * @doubt: how far its miss ratio moves if the cache is a little larger or
 *	smaller. Near a cliff, the order in which workloads take turns decides
 */
struct holding {
	double bytes;
	double doubt;
};

void share_unmanaged(const struct workload *workloads, size_t count,
		     double bytes, bool lru, struct holding *holdings);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_MODEL_RANKING_H
#define CACHEFIT_MODEL_RANKING_H

/*
 * The rank of a line by its age; the highest is evicted, and ties are broken at
 * random. The line of the previous reference has age 1.
 */

#include <cachefit/buckets.h>

#include "model/policy.h"

/**
 * struct reuse_times - the distribution of reuse times, in shares of references
 * @shares: by bucket, spread evenly within each
 * @never: first touches, whose reuse time is infinite
 * @nr_buckets: the rest are empty
 */
struct reuse_times {
	double shares[CACHEFIT_NR_BUCKETS];
	double never;
	unsigned int nr_buckets;
};

/* Scales @counts to share what @never leaves. */
void reuse_times_init(struct reuse_times *times,
		      const u64 counts[CACHEFIT_NR_BUCKETS], double never);

/**
 * struct ranking - a policy, fitted to a workload
 * @policy: with a protecting distance, if it is pdp
 * @by_bucket: the ranks of irgd and prp, which are equal within a bucket
 */
struct ranking {
	struct policy policy;
	double by_bucket[CACHEFIT_NR_BUCKETS];
};

/*
 * Only irgd and prp read @times, and only prp the cache's @size, in lines. A pdp
 * policy needs its protecting distance: see ranking_fit().
 */
void ranking_init(struct ranking *ranking, const struct policy *policy,
		  const struct reuse_times *times, double size);
double ranking_rank(const struct ranking *ranking, u64 age);

#endif

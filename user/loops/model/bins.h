/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_MODEL_BINS_H
#define CACHEFIT_LOOPS_MODEL_BINS_H

/* Counts of accesses, by how many of some cache sizes their distance exceeds. */

#include "loops/counts.h"
#include "loops/model/distance.h"
#include "loops/poly/bounds.h"

/**
 * struct bins - a view of the bins that can still be reached
 * @sizes: in lines, rising
 * @nr_sizes: their number
 * @counts: one more than that; bin k is for distances above just k sizes
 */
struct bins {
	const u64 *sizes;
	size_t nr_sizes;
	s128 *counts;
};

static inline void bins_add(struct bins bins, size_t bin, s128 count)
{
	bins.counts[bin] = wide_plus(bins.counts[bin], count);
}

/* threshold.c: puts each point that @distance is for into its bin. */
void count_by_distance(const struct distance *distance, struct bins bins);

/* enumerate.c: the same for the box's set, where @distance is not affine. */
void enumerate(struct box *box, const struct polynomial *distance,
	       struct bins bins);
/* About how often that would evaluate @distance. */
double enumeration_cost(struct box *box, const struct polynomial *distance);

#endif

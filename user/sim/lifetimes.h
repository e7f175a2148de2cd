/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SIM_LIFETIMES_H
#define CACHEFIT_SIM_LIFETIMES_H

/*
 * How old lines are when they hit, when they are evicted, and at any time. A
 * line's age is the number of references since its last: 1 at the next one.
 */

#include <cachefit/buckets.h>

#include "model/distributions.h"
#include "sim/cache.h"

/**
 * struct lifetimes - starts as zeros; the histograms are by an age's bucket
 * @hits: references that hit a line of that age
 * @evictions: references that evicted one
 * @ages: the sum over references of the lines of that age, once finished
 * @ended: lifetimes that ended at that age, or that the trace cut off there
 * @all_ages: the sum of @ages
 * @references: in the trace
 * @born_at: by id, the time of its last reference plus one; 0 if not cached
 * @room: the length of @born_at
 */
struct lifetimes {
	u64 hits[CACHEFIT_NR_BUCKETS];
	u64 evictions[CACHEFIT_NR_BUCKETS];
	double ages[CACHEFIT_NR_BUCKETS];
	u64 ended[CACHEFIT_NR_BUCKETS];
	double all_ages;
	u64 references;
	u64 *born_at;
	u32 room;
};

void lifetimes_add(struct lifetimes *lifetimes, const struct batch *batch,
		   const u32 *outcomes);
/* Leaves only the histograms. */
void lifetimes_finish(struct lifetimes *lifetimes, u64 references);

/* No line grew older than these buckets. */
unsigned int lifetimes_nr_buckets(const struct lifetimes *lifetimes);
/* Of the buckets from @from up to, but without, @to. */
struct age_row lifetimes_shares(const struct lifetimes *lifetimes,
				unsigned int from, unsigned int to);

#endif

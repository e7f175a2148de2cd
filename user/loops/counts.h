/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_COUNTS_H
#define CACHEFIT_LOOPS_COUNTS_H

/* What either method finds. */

#include <cachefit/portable.h>

#define ALL_REFERENCES SIZE_MAX

/**
 * struct counts - accesses, by how many of some cache sizes they miss
 * @sizes: in lines, rising
 * @nr_sizes: their number
 * @nr_references: how many have a row of their own; 0 keeps only the totals
 * @cells: those rows, then the totals. Cell k is for stack distances above just
 *	k sizes, and one more is for first touches
 */
struct counts {
	u64 *sizes;
	size_t nr_sizes;
	size_t nr_references;
	u64 *cells;
};

/* Copies @sizes, which may be in any order and may repeat. */
void counts_init(struct counts *counts, const u64 *sizes, size_t nr_sizes,
		 size_t nr_references);
void counts_free(struct counts *counts);

static inline size_t first_touch_bin(const struct counts *counts)
{
	return counts->nr_sizes + 1;
}

void counts_add(struct counts *counts, size_t reference, size_t bin, u64 count);

/* These take a reference's number, or %ALL_REFERENCES. */
u64 counts_accesses(const struct counts *counts, size_t reference);
u64 counts_compulsory(const struct counts *counts, size_t reference);
/* @lines is one of the sizes. */
u64 counts_capacity(const struct counts *counts, size_t reference, u64 lines);
/* Both have the same sizes. */
bool counts_agree(const struct counts *a, const struct counts *b,
		  size_t reference);

/* How many of @sizes, which rise, are below @distance. */
static inline size_t bin_of(const u64 *sizes, size_t nr_sizes, u64 distance)
{
	size_t low = 0, high = nr_sizes;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (distance > sizes[middle])
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

#endif

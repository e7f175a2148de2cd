// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "loops/counts.h"
#include "util/alloc.h"

static size_t row_length(const struct counts *counts)
{
	return first_touch_bin(counts) + 1;
}

static u64 *row_of(const struct counts *counts, size_t reference)
{
	if (reference == ALL_REFERENCES)
		reference = counts->nr_references;
	return counts->cells + reference * row_length(counts);
}

static int by_size(const void *a, const void *b)
{
	u64 left = *(const u64 *)a, right = *(const u64 *)b;

	return (left > right) - (left < right);
}

void counts_init(struct counts *counts, const u64 *sizes, size_t nr_sizes,
		 size_t nr_references)
{
	u64 *sorted = xcalloc(nr_sizes, sizeof(u64));
	size_t kept = 0, i;

	for (i = 0; i < nr_sizes; i++)
		sorted[i] = sizes[i];
	qsort(sorted, nr_sizes, sizeof(u64), by_size);
	for (i = 0; i < nr_sizes; i++)
		if (!kept || sorted[i] != sorted[kept - 1])
			sorted[kept++] = sorted[i];
	*counts = (struct counts){ sorted, kept, nr_references, NULL };
	counts->cells =
		xcalloc(nr_references + 1, row_length(counts) * sizeof(u64));
}

void counts_free(struct counts *counts)
{
	free(counts->sizes);
	free(counts->cells);
}

void counts_add(struct counts *counts, size_t reference, size_t bin, u64 count)
{
	if (counts->nr_references)
		row_of(counts, reference)[bin] += count;
	row_of(counts, ALL_REFERENCES)[bin] += count;
}

static u64 reuses_from(const struct counts *counts, size_t reference,
		       size_t bin)
{
	u64 sum = 0;

	for (; bin <= counts->nr_sizes; bin++)
		sum += row_of(counts, reference)[bin];
	return sum;
}

u64 counts_accesses(const struct counts *counts, size_t reference)
{
	return reuses_from(counts, reference, 0) +
	       counts_compulsory(counts, reference);
}

u64 counts_compulsory(const struct counts *counts, size_t reference)
{
	return row_of(counts, reference)[first_touch_bin(counts)];
}

u64 counts_capacity(const struct counts *counts, size_t reference, u64 lines)
{
	return reuses_from(counts, reference,
			   bin_of(counts->sizes, counts->nr_sizes, lines + 1));
}

bool counts_agree(const struct counts *a, const struct counts *b,
		  size_t reference)
{
	return !memcmp(row_of(a, reference), row_of(b, reference),
		       row_length(a) * sizeof(u64));
}

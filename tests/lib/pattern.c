// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "lib/pattern.h"
#include "lib/random.h"
#include "util/alloc.h"

#define ZIPF_EXPONENT 0.9

const char *const pattern_names[NR_PATTERNS] = {
	[PATTERN_ZIPF] = "zipf",	 [PATTERN_UNIFORM] = "uniform",
	[PATTERN_80_20] = "80/20",	 [PATTERN_LOOP] = "loop",
	[PATTERN_HOT_SCAN] = "hot+scan",
};

static void fill_zipf(u32 *stream, size_t length, u32 pages,
		      struct random *random)
{
	autofree double *up_to = xcalloc(pages, sizeof(*up_to));
	autofree u32 *page_of_rank = xcalloc(pages, sizeof(*page_of_rank));
	double sum = 0;
	u32 rank;

	for (rank = 0; rank < pages; rank++) {
		u32 other = random_below(random, rank + 1);

		sum += pow(rank + 1, -ZIPF_EXPONENT);
		up_to[rank] = sum;
		page_of_rank[rank] = page_of_rank[other];
		page_of_rank[other] = rank;
	}
	while (length--) {
		double drawn = random_share(random) * sum;
		u32 low = 0, high = pages - 1;

		while (low < high) {
			rank = (low + high) / 2;
			if (up_to[rank] < drawn)
				low = rank + 1;
			else
				high = rank;
		}
		*stream++ = page_of_rank[low];
	}
}

static u32 next_page(enum pattern pattern, u32 pages, size_t step,
		     struct random *random)
{
	u32 hot = pages / 5, cold = pages - hot;

	switch (pattern) {
	case PATTERN_80_20:
		if (random_share(random) < 0.8)
			return random_below(random, hot);
		return hot + random_below(random, cold);
	case PATTERN_LOOP:
		return step % pages;
	case PATTERN_HOT_SCAN:
		return step % 2 ? random_below(random, hot) :
				  hot + step / 2 % cold;
	default:
		return random_below(random, pages);
	}
}

u32 *pattern_stream(enum pattern pattern, u32 pages, size_t length, u32 seed)
{
	u32 *stream = xcalloc(length, sizeof(*stream));
	struct random random = random_seeded(seed);
	size_t step;

	if (pattern == PATTERN_ZIPF) {
		fill_zipf(stream, length, pages, &random);
		return stream;
	}
	for (step = 0; step < length; step++)
		stream[step] = next_page(pattern, pages, step, &random);
	return stream;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROFILE_DISTINCT_H
#define CACHEFIT_PROFILE_DISTINCT_H

/* Counts distinct keys in fixed memory (HyperLogLog), to about 0.2%. */

#include <cachefit/portable.h>

#define DISTINCT_BITS 18
#define DISTINCT_REGISTERS (1U << DISTINCT_BITS)

struct distinct {
	unsigned char longest_runs[DISTINCT_REGISTERS];
};

static inline void distinct_add(struct distinct *distinct, u64 hash)
{
	unsigned char *longest, run;

	hash = (hash ^ hash >> 29) * 0xbf58476d1ce4e5b9ULL;
	hash = (hash ^ hash >> 32) * 0x94d049bb133111ebULL;
	longest = &distinct->longest_runs[hash >> (64 - DISTINCT_BITS)];
	run = 1 + __builtin_clzll(hash << DISTINCT_BITS | 1);
	*longest = MAX(run, *longest);
}

double distinct_estimate(const struct distinct *distinct);

#endif

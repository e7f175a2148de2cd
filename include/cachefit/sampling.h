/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SAMPLING_H
#define CACHEFIT_SAMPLING_H

/*
 * Sampling by hash. A rate is kept as its inverse, the period: one unit in
 * so many is sampled, and each sample weighs that much. Periods and weights
 * are in 256ths. What is sampled at one period is sampled at all shorter ones.
 */

#include <cachefit/portable.h>

#define CACHEFIT_WEIGHT_SHIFT 8
#define CACHEFIT_PERIOD_ALL (1U << CACHEFIT_WEIGHT_SHIFT)
#define CACHEFIT_PERIOD_MAX (1U << 30)

/* Samples fall into groups by hash. How the groups differ gives the error. */
#define CACHEFIT_GROUP_BITS 4
#define CACHEFIT_NR_GROUPS (1U << CACHEFIT_GROUP_BITS)

#define CACHEFIT_HASH_RANGE BIT_ULL(32 + CACHEFIT_WEIGHT_SHIFT)

static inline bool cachefit_sampled(u64 hash, u32 period)
{
	return (hash >> 32) * period < CACHEFIT_HASH_RANGE;
}

/* The largest hash that is sampled, for paths that cannot afford a multiply. */
static inline u64 cachefit_gate(u32 period)
{
	return (((CACHEFIT_HASH_RANGE - 1) / period) << 32) | 0xffffffff;
}

static inline u64 cachefit_whole(u64 weight)
{
	return (weight + CACHEFIT_PERIOD_ALL / 2) >> CACHEFIT_WEIGHT_SHIFT;
}

/* Sampled hashes are all small. This spreads them over the top bits again. */
static inline u64 cachefit_scatter(u64 hash)
{
	return (hash ^ (hash >> 32)) * 0x9e3779b97f4a7c15ULL;
}

static inline unsigned int cachefit_group(u64 hash)
{
	return cachefit_scatter(hash) >> (64 - CACHEFIT_GROUP_BITS);
}

#endif

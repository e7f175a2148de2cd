/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_BUCKETS_H
#define CACHEFIT_BUCKETS_H

/*
 * The layout of every histogram. Values start at 1. Those up to 64 have a
 * bucket each; then each doubling has 32, so none is wider than 3.2%. Powers
 * of two end a bucket, so a cache of such a size needs no interpolation.
 */

#include <cachefit/portable.h>

#define CACHEFIT_BAND_SHIFT 5
#define CACHEFIT_BAND_BUCKETS (1U << CACHEFIT_BAND_SHIFT)
/* A band is 32 buckets in a row: one doubling. */
#define CACHEFIT_NR_BANDS 40U
#define CACHEFIT_NR_BUCKETS (CACHEFIT_NR_BANDS << CACHEFIT_BAND_SHIFT)
/* Larger values count in the last bucket. */
#define CACHEFIT_MAX_VALUE BIT_ULL(CACHEFIT_NR_BANDS + CACHEFIT_BAND_SHIFT - 1)

static inline unsigned int cachefit_bucket(u64 value)
{
	u64 offset = value - 1;
	unsigned int shift;

	if (value > CACHEFIT_MAX_VALUE)
		return CACHEFIT_NR_BUCKETS - 1;
	shift = fls64(offset | CACHEFIT_BAND_BUCKETS) - CACHEFIT_BAND_SHIFT - 1;
	return (shift << CACHEFIT_BAND_SHIFT) + (offset >> shift);
}

static inline unsigned int cachefit_band(unsigned int bucket)
{
	return bucket >> CACHEFIT_BAND_SHIFT;
}

static inline u64 cachefit_bucket_low(unsigned int bucket)
{
	unsigned int band = cachefit_band(bucket);
	u64 step = CACHEFIT_BAND_BUCKETS + bucket % CACHEFIT_BAND_BUCKETS;

	return 1 + (band ? step << (band - 1) : bucket);
}

static inline u64 cachefit_bucket_high(unsigned int bucket)
{
	return cachefit_bucket_low(bucket + 1) - 1;
}

#endif

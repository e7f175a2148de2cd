// SPDX-License-Identifier: GPL-2.0-or-later
#include "identity.h"

/*
 * Multiples of a fraction spread evenly when the terms of its continued
 * fraction are small. So choose each term at random, as 1 or 2.
 */
static u64 even_stride(u64 random)
{
	u64 top = 0, bottom = 1, last_top = 1, last_bottom = 0;

	while (bottom < BIT_ULL(30)) {
		u64 term = 1 + (random & 1);
		u64 next_top = term * top + last_top;
		u64 next_bottom = term * bottom + last_bottom;

		last_top = top;
		last_bottom = bottom;
		top = next_top;
		bottom = next_bottom;
		random >>= 1;
	}
	top <<= 32;
	return (top / bottom) << 32 | (((top % bottom) << 32) / bottom);
}

void cachefit_secret_init(struct cachefit_secret *secret,
			  const u64 seed[CACHEFIT_SEED_WORDS])
{
	secret->inode_key = seed[0];
	secret->device_key = seed[1];
	/* The noise keeps far-apart pages from lining up; odd has an inverse. */
	secret->stride = (even_stride(seed[2]) ^ (seed[3] & 0xff)) | 1;

	/* Newton's method doubles the correct bits in each round. */
	secret->inverse = secret->stride;
	while (secret->stride * secret->inverse != 1)
		secret->inverse *= 2 - secret->stride * secret->inverse;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LIB_RANDOM_H
#define CACHEFIT_LIB_RANDOM_H

/* Seeded, so that a failing case comes back on the next run. */

#include <stdlib.h>

#include <cachefit/portable.h>

struct random {
	unsigned short state[3];
};

static inline double random_share(struct random *random)
{
	return erand48(random->state);
}

static inline u64 random_below(struct random *random, u64 limit)
{
	return (u64)(random_share(random) * (double)limit);
}

static inline u64 random_word(struct random *random)
{
	u64 high = random_below(random, BIT_ULL(32));

	return high << 32 | random_below(random, BIT_ULL(32));
}

static inline struct random random_seeded(u32 seed)
{
	u64 mixed = (seed + 1ULL) * 0xd1342543de82ef95ULL;
	struct random random = { { mixed >> 16, mixed >> 32, mixed >> 48 } };

	random_share(&random);
	return random;
}

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SIM_THINNING_H
#define CACHEFIT_SIM_THINNING_H

/* Keeps a share of the keys, chosen by hash, and lowers it to bound them. */

#include <cachefit/sampling.h>

#include "sim/numbering.h"

/**
 * struct thinning - the caller sets the first two, and zeroes the rest
 * @period: as in cachefit/sampling.h; it only grows
 * @max_keys: the most keys to keep, or 0 for a fixed period
 * @numbers: of those kept, if they are bounded
 * @keys: by id
 * @room: the length of @keys
 */
struct thinning {
	u32 period;
	u64 max_keys;
	struct key_table numbers;
	u64 *keys;
	u32 room;
};

/* The most keys for one call. */
#define THINNING_CHUNK 4096

/* Moves the sampled keys to the front, and updates @count. */
int thinning_apply(struct thinning *thinning, u64 *keys, size_t *count,
		   struct diag *diag);
/* The keys that one sampled key stands for. */
double thinning_weight(const struct thinning *thinning);
/* Frees the memory. It goes on sampling at the period that it has reached. */
void thinning_freeze(struct thinning *thinning);

#endif

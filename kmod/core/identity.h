/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CORE_IDENTITY_H
#define CACHEFIT_CORE_IDENTITY_H

/*
 * The keyed hash of a page: its file's hash, plus its index times a stride.
 *
 * A step per page makes a long read cheap. It also spaces a file's sampled
 * pages evenly, so that their number varies far less than a random choice's.
 */

#include <cachefit/portable.h>

struct cachefit_secret {
	u64 inode_key;
	u64 device_key;
	u64 stride;
	u64 inverse; /* of the stride, modulo 2^64 */
};

#define CACHEFIT_SEED_WORDS 4

void cachefit_secret_init(struct cachefit_secret *secret,
			  const u64 seed[CACHEFIT_SEED_WORDS]);

static inline u64 cachefit_file_hash(const struct cachefit_secret *secret,
				     u32 device, u64 inode, u32 generation)
{
	u64 which = ((u64)device << 32 | generation) ^ secret->device_key;
	__uint128_t product = (__uint128_t)(inode ^ secret->inode_key) * which;

	return (u64)(product >> 64) ^ (u64)product;
}

static inline u64 cachefit_page_hash(const struct cachefit_secret *secret,
				     u64 file, u64 index)
{
	return file + index * secret->stride;
}

/* For a page of another file, this is a random 64-bit number. */
static inline u64 cachefit_page_index(const struct cachefit_secret *secret,
				      u64 file, u64 hash)
{
	return (hash - file) * secret->inverse;
}

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/atomic.h>
#include <linux/hash.h>

#include "sources/retry.h"

#define SET_BITS 10
#define WAYS 8

/*
 * Unfinished requests: a hash of the iocb in the top half of each word, and
 * of the file and end in the bottom half. All tries share those three. Nothing
 * is dereferenced, so an entry that outlives its request is harmless.
 */
static u64 unfinished[1 << SET_BITS][WAYS] __cacheline_aligned;

static void remember(u64 *set, u64 request)
{
	int way;

	for (way = 0; way < WAYS; way++) {
		if (!READ_ONCE(set[way]) && !cmpxchg(&set[way], 0, request))
			return;
	}
	WRITE_ONCE(set[request % WAYS], request);
}

bool cachefit_is_retry(const struct kiocb *iocb, loff_t end, bool may_return)
{
	u32 owner = hash_ptr(iocb, 32) | 1;
	u32 target = hash_64((unsigned long)iocb->ki_filp ^ rol64(end, 20), 32);
	u64 request = (u64)owner << 32 | target;
	u64 *set = unfinished[owner >> (32 - SET_BITS)];
	int way;

	for (way = 0; way < WAYS; way++) {
		u64 known = READ_ONCE(set[way]);

		if (known >> 32 == owner) {
			WRITE_ONCE(set[way], may_return ? request : 0);
			return known == request;
		}
	}
	if (may_return)
		remember(set, request);
	return false;
}

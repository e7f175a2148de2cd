/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROFILE_LRU_STACK_H
#define CACHEFIT_PROFILE_LRU_STACK_H

/* Exact stack distances and reuse times, in memory that grows only with keys. */

#include "profile/rank_bitmap.h"
#include "util/key_table.h"

/* At worst: the table as it doubles, and the results. */
#define LRU_STACK_BYTES_PER_KEY 80

/**
 * struct lru_stack - the history of a stream
 * @keys: each one's slot, and above that the low half of its clock
 * @bitmap: the slots that are vacant
 * @next_slot: for the next reference
 * @clock: in 256ths of a reference
 * @epoch_starts: the first slot of each later value of the clock's high half
 * @nr_epochs: their number
 */
struct lru_stack {
	struct key_table keys;
	struct rank_bitmap bitmap;
	u32 next_slot;
	u64 clock;
	u32 *epoch_starts;
	size_t nr_epochs;
};

/* A distance counts keys in the stack, and is 0 for a first touch. */
struct lru_batch {
	u32 distances[KEY_BATCH];
	u64 times[KEY_BATCH];
};

/* As many as fit in the memory that can be spared now, and at most 2^30. */
size_t lru_stack_most_keys(void);

void lru_stack_init(struct lru_stack *stack);
void lru_stack_free(struct lru_stack *stack);

/*
 * A batch of references, each of which advances the clock by @period 256ths.
 * The caller keeps the stack within lru_stack_most_keys().
 */
void lru_stack_touch(struct lru_stack *stack, const u64 *keys, size_t count,
		     u32 period, struct lru_batch *reuses);
/* Forgets the keys that are not sampled at @period. */
void lru_stack_thin(struct lru_stack *stack, u32 period);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CORE_STACK_H
#define CACHEFIT_CORE_STACK_H

/*
 * An LRU stack of sampled pages, kept as a log: a reference empties the page's
 * old slot and takes the next one. A page's depth is the weight of the slots
 * after its own.
 *
 * Each block has its own period, never shorter than a newer block's. Thinning
 * lengthens the periods of old blocks first, so a huge working set costs
 * little memory and does not blur small distances.
 *
 * A deleted page leaves a hole. Pages below it are no nearer the top, but the
 * next page to come from below fills it and pushes nothing down past it.
 */

#include "pool.h"

/* These bound the time of one pass over a stack. */
#define CACHEFIT_STACK_BLOCKS 1024U
#define CACHEFIT_STACK_SLOTS (CACHEFIT_STACK_BLOCKS * CACHEFIT_BLOCK_SLOTS / 2)

/**
 * struct cachefit_stack - all zeroes but for @pool is an empty stack
 * @pool: where its keys and blocks come from
 * @nr_blocks: length of @blocks
 * @packed_blocks: that length after the last packing
 * @fill: slots taken in the newest block
 * @nr_used: slots that hold a key or a hole
 * @nr_holes: slots that hold a hole
 * @longest_period: any page that is sampled at this one was never dropped
 * @nr_thinned: slots dropped for lack of memory
 * @holey: bitmap of the blocks with holes
 * @blocks: oldest first
 * @weights: Fenwick tree of the blocks' weights, for sums toward the newest
 */
struct cachefit_stack {
	struct cachefit_pool *pool;
	u32 nr_blocks;
	u32 packed_blocks;
	u32 fill;
	u32 nr_used;
	u32 nr_holes;
	u32 longest_period;
	u64 nr_thinned;
	u64 holey[CACHEFIT_STACK_BLOCKS / 64];
	u32 blocks[CACHEFIT_STACK_BLOCKS];
	u64 weights[CACHEFIT_STACK_BLOCKS + 1];
};

/* Makes a slot for one push, using at most one free block. May drop keys. */
bool cachefit_stack_reserve(struct cachefit_stack *stack, u32 period);
void cachefit_stack_push(struct cachefit_stack *stack, u32 key);

/* Takes a key out. Returns the weight above it; @period is its own weight. */
u64 cachefit_stack_lift(struct cachefit_stack *stack, u32 key, u32 *period);
/* What lifting does, for a page that was not in the stack. */
void cachefit_stack_admit(struct cachefit_stack *stack, u64 hash);
void cachefit_stack_delete(struct cachefit_stack *stack, u32 key);

/* Drops the keys that are not sampled at @period. */
void cachefit_stack_thin(struct cachefit_stack *stack, u32 period);
/* Gives about a quarter of its keys back to the pool. */
void cachefit_stack_shrink(struct cachefit_stack *stack);
/* Gives everything back. The stack must be zeroed before its next use. */
void cachefit_stack_destroy(struct cachefit_stack *stack);

#endif

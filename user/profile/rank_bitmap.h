/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROFILE_RANK_BITMAP_H
#define CACHEFIT_PROFILE_RANK_BITMAP_H

/*
 * Each reference takes the next slot of a log, and vacates its key's old one.
 * A stack distance is then the slots since the old one, less the vacant ones.
 * This counts those: a bitmap under a tree whose nodes are one cache line.
 */

#include <cachefit/portable.h>

#define RANK_WIDE_LEVELS 4

enum vector_level {
	VECTORS_AVX512,
	VECTORS_AVX2,
	VECTORS_BASIC,
};

/**
 * struct rank_bitmap - a node's lane i counts the vacant slots after child i
 * @nr_slots: a power of two, from 2^20 to 2^32
 * @bits: one for each slot. Slot 0 stands for "none"
 * @narrow: two levels of 32 lanes
 * @wide: levels of 16 lanes above them
 * @nr_wide: their number
 * @widest: of the instructions that may be used; tests narrow it
 */
struct rank_bitmap {
	u64 nr_slots;
	u64 *bits;
	uint16_t *narrow[2];
	u32 *wide[RANK_WIDE_LEVELS];
	unsigned int nr_wide;
	enum vector_level widest;
};

/* With room for at least @nr_slots, none of them vacant. */
void rank_bitmap_init(struct rank_bitmap *bitmap, u64 nr_slots);
void rank_bitmap_free(struct rank_bitmap *bitmap);

/*
 * Vacates @slots in turn, for references that take the slots from @next on, and
 * gives their stack distances; 0 for slot 0.
 */
void rank_bitmap_measure(struct rank_bitmap *bitmap, const u32 *slots, u32 next,
			 u32 *distances, size_t count);

/* Without keeping the tree, so only renumbering may follow. */
static inline void rank_bitmap_mark(struct rank_bitmap *bitmap, u32 slot)
{
	bitmap->bits[slot / 64] |= BIT_ULL(slot % 64);
}

/* For closing the gaps: how many slots before each word of bits are vacant. */
u32 *rank_bitmap_before_words(struct rank_bitmap *bitmap);

static inline u32 rank_bitmap_renumber(const struct rank_bitmap *bitmap,
				       const u32 *before_words, u32 slot)
{
	return slot - before_words[slot / 64] -
	       hweight64(bitmap->bits[slot / 64] & (BIT_ULL(slot % 64) - 1));
}

#endif

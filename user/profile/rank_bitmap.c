// SPDX-License-Identifier: GPL-2.0-or-later
#include "profile/rank_bitmap.h"
#include "util/alloc.h"
#include "util/pages.h"

#define NARROW_LANES 32
#define WIDE_LANES 16
/* The slots under one lane, as powers of two. */
#define NARROW_SHIFT(level) (6 + 5 * (level))
#define WIDE_SHIFT(level) (16 + 4 * (level))
#define PREFETCH_AHEAD 16
#define LEAST_SLOTS BIT_ULL(WIDE_SHIFT(1))

#define inlined inline __attribute__((always_inline))

/* A window on these is ones in the lanes before a given one. */
static const uint16_t narrow_steps[2 * NARROW_LANES] = { [0 ... NARROW_LANES -
							  1] = 1 };
static const u32 wide_steps[2 * WIDE_LANES] = { [0 ... WIDE_LANES - 1] = 1 };

/* The tree takes less room than the bitmap's half. */
static size_t bytes_for(u64 nr_slots)
{
	return nr_slots / 8 + nr_slots / 16;
}

void rank_bitmap_init(struct rank_bitmap *bitmap, u64 nr_slots)
{
	unsigned int i;
	char *next;

	nr_slots = BIT_ULL(fls64((nr_slots - 1) | (LEAST_SLOTS - 1)));
	next = pages_alloc(bytes_for(nr_slots));
	*bitmap = (struct rank_bitmap){ .nr_slots = nr_slots,
					.bits = (void *)next };
	next += nr_slots / 8;
	for (i = 0; i < ARRAY_SIZE(bitmap->narrow); i++) {
		bitmap->narrow[i] = (void *)next;
		next += (nr_slots >> NARROW_SHIFT(i)) * sizeof(uint16_t);
	}
	for (i = 0; nr_slots >> WIDE_SHIFT(i) > 1; i++) {
		bitmap->wide[bitmap->nr_wide++] = (void *)next;
		next += (nr_slots >> WIDE_SHIFT(i)) * sizeof(u32);
	}
}

void rank_bitmap_free(struct rank_bitmap *bitmap)
{
	pages_free(bitmap->bits, bytes_for(bitmap->nr_slots));
}

/* Returns what lane @index held, and adds one to those before it in its node. */
static inlined u32 vacate_narrow(uint16_t *restrict level, u32 index)
{
	const uint16_t *step =
		narrow_steps + NARROW_LANES - index % NARROW_LANES;
	uint16_t *node = level + (index & -NARROW_LANES);
	u32 after = level[index];
	int lane;

	for (lane = 0; lane < NARROW_LANES; lane++)
		node[lane] += step[lane];
	return after;
}

static inlined u32 vacate_wide(u32 *restrict level, u32 index)
{
	const u32 *step = wide_steps + WIDE_LANES - index % WIDE_LANES;
	u32 *node = level + (index & -WIDE_LANES);
	u32 after = level[index];
	int lane;

	for (lane = 0; lane < WIDE_LANES; lane++)
		node[lane] += step[lane];
	return after;
}

/* No lane comes before slot 0's, so a first touch needs no branch. */
static inlined void measure(const struct rank_bitmap *bitmap, const u32 *slots,
			    u32 next, u32 *distances, size_t count)
{
	const struct rank_bitmap tree = *bitmap;
	unsigned int level;
	size_t i;

	for (i = 0; i < count; i++) {
		u32 slot = slots[i], vacant;
		u64 *word = &tree.bits[slot / 64];

		if (i + PREFETCH_AHEAD < count)
			__builtin_prefetch(
				&tree.bits[slots[i + PREFETCH_AHEAD] / 64], 1);
		vacant = hweight64(*word >> (slot % 64));
		*word |= BIT_ULL(slot % 64);
		vacant +=
			vacate_narrow(tree.narrow[0], slot >> NARROW_SHIFT(0));
		vacant +=
			vacate_narrow(tree.narrow[1], slot >> NARROW_SHIFT(1));
		for (level = 0; level < tree.nr_wide; level++)
			vacant += vacate_wide(tree.wide[level],
					      slot >> WIDE_SHIFT(level));
		distances[i] = (next + i - slot - vacant) & -(u32) !!slot;
	}
}

#ifdef __x86_64__
__attribute__((target("avx512f,avx512bw,popcnt,bmi2"))) static void
measure_avx512(const struct rank_bitmap *bitmap, const u32 *slots, u32 next,
	       u32 *distances, size_t count)
{
	measure(bitmap, slots, next, distances, count);
}

__attribute__((target("avx2,popcnt,bmi2"))) static void
measure_avx2(const struct rank_bitmap *bitmap, const u32 *slots, u32 next,
	     u32 *distances, size_t count)
{
	measure(bitmap, slots, next, distances, count);
}
#endif

void rank_bitmap_measure(struct rank_bitmap *bitmap, const u32 *slots, u32 next,
			 u32 *distances, size_t count)
{
#ifdef __x86_64__
	bool shifts = __builtin_cpu_supports("bmi2");

	if (bitmap->widest <= VECTORS_AVX512 && shifts &&
	    __builtin_cpu_supports("avx512bw"))
		return measure_avx512(bitmap, slots, next, distances, count);
	if (bitmap->widest <= VECTORS_AVX2 && shifts &&
	    __builtin_cpu_supports("avx2"))
		return measure_avx2(bitmap, slots, next, distances, count);
#endif
	measure(bitmap, slots, next, distances, count);
}

u32 *rank_bitmap_before_words(struct rank_bitmap *bitmap)
{
	size_t nr_words = bitmap->nr_slots / 64, i;
	u32 *before = xcalloc(nr_words, sizeof(*before));

	bitmap->bits[0] &= ~1ULL;
	for (i = 1; i < nr_words; i++)
		before[i] = before[i - 1] + hweight64(bitmap->bits[i - 1]);
	return before;
}

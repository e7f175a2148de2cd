// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "profile/lru_stack.h"
#include "sys/spare_memory.h"
#include "trace/sample_hash.h"
#include "util/alloc.h"

/* More slots make renumbering rarer, and the tree too large for the cache. */
#define SLOTS_PER_KEY 4
#define MOST_SLOTS BIT_ULL(31)
#define MOST_KEYS (1 << 30)

size_t lru_stack_most_keys(void)
{
	return (size_t)fmin(MOST_KEYS,
			    spare_memory_bytes() / LRU_STACK_BYTES_PER_KEY);
}

void lru_stack_init(struct lru_stack *stack)
{
	*stack = (struct lru_stack){ .next_slot = 1 };
	key_table_init(&stack->keys);
	rank_bitmap_init(&stack->bitmap, 1);
}

void lru_stack_free(struct lru_stack *stack)
{
	key_table_free(&stack->keys);
	rank_bitmap_free(&stack->bitmap);
	free(stack->epoch_starts);
}

/* Closes the gaps in the log. An empty entry's slot is 0, and stays so. */
static void renumber(struct lru_stack *stack)
{
	struct rank_bitmap *bitmap = &stack->bitmap;
	autofree u32 *before = rank_bitmap_before_words(bitmap);
	struct key_entry *entry = stack->keys.entries;
	u64 wanted = SLOTS_PER_KEY * (stack->keys.count + KEY_BATCH);
	size_t i;

	for (i = 0; i <= stack->keys.mask; i++) {
		u32 slot = entry[i].value;

		entry[i].value -=
			slot - rank_bitmap_renumber(bitmap, before, slot);
	}
	for (i = 0; i < stack->nr_epochs; i++)
		stack->epoch_starts[i] = rank_bitmap_renumber(
			bitmap, before, stack->epoch_starts[i]);
	stack->next_slot = stack->keys.count + 1;
	rank_bitmap_free(bitmap);
	rank_bitmap_init(bitmap, wanted < MOST_SLOTS ? wanted : MOST_SLOTS);
}

static u64 time_at(u64 clock)
{
	return clock >> CACHEFIT_WEIGHT_SHIFT;
}

/* Times are kept modulo 2^32, and slots are in their order, which tells the rest. */
static void add_epochs(struct lru_stack *stack, const u32 *slots, size_t count,
		       u32 period, u64 *times)
{
	size_t i;

	for (i = 0; i < count; i++) {
		size_t epoch = time_at(stack->clock + i * period) >> 32;

		while (stack->nr_epochs < epoch)
			*append(stack->epoch_starts, stack->nr_epochs) =
				stack->next_slot + i;
		while (epoch && slots[i] < stack->epoch_starts[epoch - 1])
			epoch--;
		times[i] -= (u64)epoch << 32;
	}
}

void lru_stack_touch(struct lru_stack *stack, const u64 *keys, size_t count,
		     u32 period, struct lru_batch *reuses)
{
	u64 hashes[KEY_HASHES], clock = stack->clock, next;
	struct key_table table;
	u32 slots[KEY_BATCH];
	size_t i;

	if (stack->next_slot + count >= stack->bitmap.nr_slots)
		renumber(stack);
	key_table_prepare(&stack->keys, keys, hashes, count);
	table = stack->keys;
	next = stack->next_slot;
	for (i = 0; i < count; i++, clock += period) {
		struct key_entry *entry = key_table_find(&table, hashes, i);

		table.count += !entry->value;
		slots[i] = entry->value;
		reuses->times[i] = time_at(clock) - (entry->value >> 32);
		entry->value = time_at(clock) << 32 | (next + i);
	}
	rank_bitmap_measure(&stack->bitmap, slots, next, reuses->distances,
			    count);
	if (time_at(clock) >> 32)
		add_epochs(stack, slots, count, period, reuses->times);
	stack->keys.count = table.count;
	stack->next_slot += count;
	stack->clock = clock;
}

struct filter {
	struct rank_bitmap *bitmap;
	u32 period;
};

static bool stays(u64 key, u64 value, void *data)
{
	const struct filter *filter = data;

	if (cachefit_sampled(sample_hash(key), filter->period))
		return true;
	rank_bitmap_mark(filter->bitmap, value);
	return false;
}

void lru_stack_thin(struct lru_stack *stack, u32 period)
{
	key_table_filter(&stack->keys, stays,
			 &(struct filter){ &stack->bitmap, period });
	renumber(stack);
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "loops/poly/work.h"
#include "util/alloc.h"

#define BLOCK_BYTES (64U << 10)
#define MAX_JOB_BYTES (192U << 20)
#define MAX_STACK_BYTES (8U << 20)
#define STACK_MARGIN (512U << 10)
#define BILLING_BATCH 4096

struct arena_block {
	struct arena_block *older;
	size_t size;
	max_align_t data[];
};

__thread struct work *work;

void work_add_quotient(struct work *owner, const struct quotient *quotient)
{
	owner->quotients = grow_array(owner->quotients, owner->nr_quotients,
				      sizeof(void *));
	owner->quotients[owner->nr_quotients++] = quotient;
}

static uintptr_t find_stack_floor(void)
{
	uintptr_t deepest =
		(uintptr_t)__builtin_frame_address(0) - MAX_STACK_BYTES;
	pthread_attr_t attributes;
	void *end = NULL;
	size_t size;

	if (!pthread_getattr_np(pthread_self(), &attributes)) {
		pthread_attr_getstack(&attributes, &end, &size);
		pthread_attr_destroy(&attributes);
	}
	return ((uintptr_t)end > deepest ? (uintptr_t)end : deepest) +
	       STACK_MARGIN;
}

struct work *work_new(struct budget *budget, const struct work *parent)
{
	struct work *fresh = xcalloc(1, sizeof(*fresh));
	size_t i;

	fresh->budget = budget;
	fresh->thread = pthread_self();
	/* To find the main thread's stack, libc reads all of /proc/self/maps. */
	if (parent && pthread_equal(parent->thread, fresh->thread))
		fresh->stack_floor = parent->stack_floor;
	else
		fresh->stack_floor = find_stack_floor();
	if (!parent)
		return fresh;
	for (i = 0; i < parent->nr_quotients; i++)
		work_add_quotient(fresh, parent->quotients[i]);
	memcpy(fresh->buckets, parent->buckets, sizeof(fresh->buckets));
	return fresh;
}

void work_free(struct work *done)
{
	if (!done)
		return;
	arena_free(&done->scratch);
	arena_free(&done->kept);
	arena_free(&done->quotient_store);
	free(done->quotients);
	free(done);
}

static void bill(void)
{
	struct budget *budget = work->budget;
	u64 spent = atomic_fetch_add(&budget->spent, work->unbilled) +
		    work->unbilled;

	work->unbilled = 0;
	if (spent >= budget->limit || budget->trouble)
		abandon("the budget of operations ran out");
}

int work_run(struct work *owner, void (*job)(void *data), void *data)
{
	work = owner;
	if (!setjmp(owner->way_out)) {
		job(data);
		bill();
	}
	work = NULL;
	return owner->budget->trouble ? -1 : 0;
}

void abandon(const char *why)
{
	const char *none = NULL;

	atomic_compare_exchange_strong(&work->budget->trouble, &none, why);
	longjmp(work->way_out, 1);
}

void abandon_overflow(void)
{
	abandon("a number would overflow");
}

void spend(u64 operations)
{
	if ((uintptr_t)__builtin_frame_address(0) < work->stack_floor)
		abandon("a step splits into too many cases");
	work->unbilled += operations;
	if (work->unbilled >= BILLING_BATCH)
		bill();
}

static void add_block(struct arena *arena, size_t size)
{
	struct arena_block *block = arena->spare;

	if (block && block->size >= size) {
		arena->spare = block->older;
	} else {
		size = MAX(size, BLOCK_BYTES);
		work->bytes += size;
		if (work->bytes > MAX_JOB_BYTES)
			abandon("a step needs too much memory");
		block = xmalloc(sizeof(*block) + size);
		block->size = size;
	}
	block->older = arena->block;
	arena->block = block;
	arena->used = 0;
}

void *arena_alloc(struct arena *arena, size_t size)
{
	const size_t alignment = _Alignof(max_align_t);

	size = (size + alignment - 1) & -alignment;
	if (!arena->block || arena->used + size > arena->block->size)
		add_block(arena, size);
	arena->used += size;
	return (char *)arena->block->data + arena->used - size;
}

void *arena_copy(struct arena *arena, const void *data, size_t size)
{
	return memcpy(arena_alloc(arena, size), data, size);
}

struct arena_mark arena_mark(const struct arena *arena)
{
	return (struct arena_mark){ arena->block, arena->used };
}

void arena_release(struct arena *arena, struct arena_mark mark)
{
	while (arena->block != mark.block) {
		struct arena_block *block = arena->block;

		arena->block = block->older;
		if (block->size > BLOCK_BYTES) {
			work->bytes -= block->size;
			free(block);
			continue;
		}
		block->older = arena->spare;
		arena->spare = block;
	}
	arena->used = mark.used;
}

static void free_blocks(struct arena_block *block)
{
	while (block) {
		struct arena_block *older = block->older;

		free(block);
		block = older;
	}
}

void arena_free(struct arena *arena)
{
	free_blocks(arena->block);
	free_blocks(arena->spare);
	*arena = (struct arena){};
}

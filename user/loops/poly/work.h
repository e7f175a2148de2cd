/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_POLY_WORK_H
#define CACHEFIT_LOOPS_POLY_WORK_H

/*
 * What symbolic work runs in: a budget, memory, and a way out. An overflow or a
 * limit abandons the work at once, so no wrong number can come out of it.
 */

#include <pthread.h>
#include <setjmp.h>
#include <stdatomic.h>

#include <cachefit/portable.h>

typedef int64_t s64;
typedef __int128 s128;

#define QUOTIENT_BUCKETS 512

/* Shared by all threads. Once there is @trouble, all of them stop. */
struct budget {
	u64 limit;
	_Atomic u64 spent;
	const char *_Atomic trouble;
};

struct arena {
	struct arena_block *block;
	struct arena_block *spare;
	size_t used;
};

struct arena_mark {
	struct arena_block *block;
	size_t used;
};

/**
 * struct work - the state of one job; only the thread that made it may run it
 * @budget: what it is billed to
 * @unbilled: operations not yet added to @budget
 * @bytes: held by its arenas
 * @scratch: released like a stack
 * @kept: for what must outlive a release of @scratch
 * @quotient_store: holds the quotients that this job made
 * @quotients: by number; the first are the parent's
 * @nr_quotients: their number
 * @buckets: hash chains of @quotients
 * @thread: that made it
 * @stack_floor: recursion gives up here, before the stack would overflow
 * @way_out: where abandon() leads
 */
struct work {
	struct budget *budget;
	u64 unbilled;
	size_t bytes;
	struct arena scratch;
	struct arena kept;
	struct arena quotient_store;
	const struct quotient **quotients;
	size_t nr_quotients;
	const struct quotient *buckets[QUOTIENT_BUCKETS];
	pthread_t thread;
	uintptr_t stack_floor;
	jmp_buf way_out;
};

/* NULL outside work_run(). */
extern __thread struct work *work;

/* The new work can read all that @parent, if any, has made so far. */
struct work *work_new(struct budget *budget, const struct work *parent);
void work_free(struct work *done);
void work_add_quotient(struct work *owner, const struct quotient *quotient);
/* Returns -1 if the job gave up; the budget then says why. */
int work_run(struct work *owner, void (*job)(void *data), void *data);

__attribute__((noreturn)) void abandon(const char *why);
__attribute__((noreturn)) void abandon_overflow(void);
void spend(u64 operations);

void *arena_alloc(struct arena *arena, size_t size);
void *arena_copy(struct arena *arena, const void *data, size_t size);
struct arena_mark arena_mark(const struct arena *arena);
void arena_release(struct arena *arena, struct arena_mark mark);
void arena_free(struct arena *arena);

#define scratch_alloc(size) arena_alloc(&work->scratch, size)

#define checked(operation, a, b)                                      \
	({                                                            \
		__typeof__((a) + (b)) result_;                        \
		if (__builtin_##operation##_overflow(a, b, &result_)) \
			abandon_overflow();                           \
		result_;                                              \
	})

/* A margin is left, so that results can be negated or stepped by one. */
#define SMALL_MAX (INT64_MAX - 2)

static inline s64 narrow(s128 value)
{
	if (value > SMALL_MAX || value < -SMALL_MAX)
		abandon_overflow();
	return (s64)value;
}

static inline s64 plus(s64 a, s64 b)
{
	return narrow((s128)a + b);
}

static inline s64 times(s64 a, s64 b)
{
	return narrow((s128)a * b);
}

static inline s128 wide_plus(s128 a, s128 b)
{
	return checked(add, a, b);
}

static inline s128 wide_times(s128 a, s128 b)
{
	if (a == (s64)a && b == (s64)b)
		return (s128)(s64)a * (s64)b;
	return checked(mul, a, b);
}

static inline s64 magnitude(s64 value)
{
	return value < 0 ? -value : value;
}

static inline s64 floor_div(s64 value, s64 divisor)
{
	return value / divisor - (value % divisor < 0);
}

static inline s64 gcd(s64 a, s64 b)
{
	a = magnitude(a);
	b = magnitude(b);
	if (a == 1 || b == 1)
		return 1;
	while (b) {
		s64 rest = a % b;

		a = b;
		b = rest;
	}
	return a;
}

/* A loop over the numbers of the bits that are set in @mask. */
#define for_each_bit(bit, mask)                                         \
	for (u64 bit##_left = (mask);                                   \
	     bit##_left && ((bit) = __builtin_ctzll(bit##_left), true); \
	     bit##_left &= bit##_left - 1)

#endif

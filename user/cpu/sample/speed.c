// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "cpu/sample/sampler.h"
#include "sys/clock.h"

#define ROUNDS 5
#define FAST_TURNS 25000
#define SLOW_TURNS 5000

#ifdef __x86_64__
/* These return the number of instructions that they ran. */
static double run_independent_additions(u64 turns)
{
	u64 left = turns, a = 0, b = 0, c = 0, d = 0, e = 0, f = 0;

	asm volatile("1: add %0, %1; add %0, %2; add %0, %3;"
		     "add %0, %4; add %0, %5; add %0, %6; dec %0; jnz 1b"
		     : "+r"(left), "+r"(a), "+r"(b), "+r"(c), "+r"(d), "+r"(e),
		       "+r"(f));
	return 8 * (double)turns;
}

static double run_cache_misses(u64 turns)
{
	/* A whole line, so that nothing else is flushed with it. */
	u64 line[LINE_BYTES / sizeof(u64)]
		__attribute__((aligned(LINE_BYTES))) = {};
	u64 left = turns;

	asm volatile("1: clflush %1; mfence; add %0, %1; dec %0; jnz 1b"
		     : "+r"(left), "+m"(*line));
	return 5 * (double)turns;
}

/* The difference of two lengths leaves out the cost of reading the clock. */
static double speed_of(double (*run)(u64 turns), u64 turns)
{
	double least_ns[2] = { INFINITY, INFINITY }, instructions[2];
	unsigned int round, longer;

	for (round = 0; round < 2 * ROUNDS; round++) {
		double start_ns = thread_time_ns();

		longer = round % 2;
		instructions[longer] = run(longer ? turns : 1);
		least_ns[longer] =
			fmin(least_ns[longer], thread_time_ns() - start_ns);
	}
	return (instructions[1] - instructions[0]) /
	       fmax(least_ns[1] - least_ns[0], 1);
}

struct speed speed_measure(void)
{
	double cached = speed_of(run_independent_additions, FAST_TURNS);
	double missing = speed_of(run_cache_misses, SLOW_TURNS);

	return (struct speed){ fmax(cached, missing), fmin(cached, missing) };
}
#else
/* The self-test lets no recording get this far. */
struct speed speed_measure(void)
{
	return (struct speed){ NAN, NAN };
}
#endif

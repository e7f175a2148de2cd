// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Whether the CPU sampler's stated error holds the truth in a guest without
 * --icount, where neither instructions nor traps all take the same time.
 */
#include "bench/verdict.h"
#include "lib/cpu_score.h"
#include "lib/cpu_workload.h"
#include "lib/shell.h"

#define LINES_PER_KIB 16
#define MOST_POINTS_BEYOND 5

static const enum cpu_shape shapes[] = { LOOP_OF_WORDS, RANDOM_WORDS,
					 EIGHTY_TWENTY, POINTER_CHASE };

static bool measure(const char *self, u64 kib)
{
	double runs = ARRAY_SIZE(shapes), error = 0, beyond = 0;
	unsigned int uncovered = 0, bounded = 0;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(shapes); i++) {
		struct cpu_pattern pattern = { shapes[i], kib * LINES_PER_KIB };
		struct cpu_score score;

		/* The default rate gives few samples here, and so wide errors. */
		must_run(
			"cachefit record --cpu --rate 0.0000005 -o out.json -- %s workload %s %llu 3",
			self, cpu_shape_names[shapes[i]], pattern.lines);
		bounded += says(ran.err, "all sizes are upper bounds");
		score = cpu_score_file("out.json", &pattern);
		error += score.error / runs;
		beyond += score.beyond / runs;
		uncovered += score.uncovered;
	}
	printf("%4llu KiB: %u of %.0f only bounded, mean error %4.1f points, %2.0f%% of sizes outside the stated error, mean excess %4.1f points",
	       kib, bounded, runs, error, 100 * uncovered / runs / CPU_SIZES,
	       beyond);
	return verdict(beyond, MOST_POINTS_BEYOND);
}

int main(int argc, char **argv)
{
	const char *self = cpu_workload_enter(argc, argv);
	bool good = true;
	u64 kib;

	for (kib = 16; kib <= 4096; kib *= 4)
		good &= measure(self, kib);
	return !good;
}

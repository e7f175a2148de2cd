// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: cpu_patterns SECONDS MIB [SHAPE]...
 * The CPU sampler at its defaults, against simulated LRU. It needs --icount:
 * CPU time then counts instructions, the kernel's and the recorder's too.
 */
#include <stdlib.h>

#include "bench/verdict.h"
#include "lib/cpu_score.h"
#include "lib/cpu_workload.h"
#include "lib/shell.h"

#define LINES_PER_MIB 16384
#define MOST_POINTS 5
#define MOST_POINTS_SPARSE 10
#define MOST_ADDED_PERCENT 5
#define BARE_S 0.1
#define MOST_CLIFF_PERCENT 10

static bool measure(const char *self, enum cpu_shape shape, u64 lines,
		    const char *seconds)
{
	bool sparse = shape == LINE_PER_PAGE;
	struct cpu_pattern pattern = { shape, sparse ? lines / 4 : lines };
	struct cpu_run bare = cpu_workload_run(&pattern, BARE_S), run;
	struct cpu_score score;
	double added;
	bool good;

	must_run(
		"cachefit record --cpu --json -o out.json -- %s workload %s %llu %s",
		self, cpu_shape_names[shape], pattern.lines, seconds);
	score = cpu_score_file("out.json", &pattern);
	printf("%s, %.0f samples: references x%.3f, %u of %d sizes outside the error\n",
	       cpu_shape_names[shape], result("subjects.0.samples"),
	       score.references, score.uncovered, CPU_SIZES);
	fputs(ran.err, stdout);
	printf("  mean error %5.2f points", score.error);
	good = verdict(score.error, sparse ? MOST_POINTS_SPARSE : MOST_POINTS);
	run = cpu_workload_last_run();
	added = 100 *
		(run.seconds / run.references * bare.references / bare.seconds -
		 1);
	printf("  instructions %+5.1f%%    ", added);
	good &= verdict(added, MOST_ADDED_PERCENT);
	if (!cpu_pattern_period(&pattern))
		return good;
	printf("  cliff out by %5.1f%%    ", 100 * score.cliff);
	/* One wait in eight sets this cliff, so it is far less certain. */
	if (shape == COLUMNS) {
		puts("  no target");
		return good;
	}
	return verdict(100 * score.cliff, MOST_CLIFF_PERCENT) && good;
}

int main(int argc, char **argv)
{
	const char *self = cpu_workload_enter(argc, argv);
	bool good = true;
	u64 lines;
	int i;

	must(argc >= 3);
	lines = strtoull(argv[2], NULL, 10) * LINES_PER_MIB;
	for (i = 3; i < argc; i++)
		good &= measure(self, cpu_shape_named(argv[i]), lines, argv[1]);
	for (i = 0; argc == 3 && i < NR_CPU_SHAPES; i++)
		good &= measure(self, i, lines, argv[1]);
	return !good;
}

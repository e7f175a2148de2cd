// SPDX-License-Identifier: GPL-2.0-or-later
/* On patterns, and on each argument: a trace and its options. */
#include <string.h>

#include "bench/verdict.h"
#include "lib/pattern.h"
#include "lib/plain_cache.h"
#include "lib/replayed_plans.h"
#include "lib/shell.h"
#include "util/alloc.h"

#define PAGES 10000
#define LENGTH 100000
#define MOST_PIECES 6
#define MOST_LOSS_PERCENT 1

static bool measure(const char *name, const char *trace)
{
	struct plans_verdict plans = judge_plans(trace, MOST_PIECES);

	printf("%-44s %d budgets, %d replays: predicted within %.3f%%, loses %.3f%%",
	       name, plans.budgets, plans.configurations,
	       100 * plans.misprediction, 100 * plans.loss);
	return verdict(100 * plans.loss, MOST_LOSS_PERCENT);
}

int main(int argc, char **argv)
{
	bool met = true;
	int i;

	enter_scratch_folder();
	for (i = 0; i < NR_PATTERNS; i++) {
		autofree u32 *stream = pattern_stream(i, PAGES, LENGTH, 1);

		save_stream("keys", stream, LENGTH);
		met &= measure(pattern_names[i], "keys --unit 4K");
	}
	for (i = 1; i < argc; i++)
		met &= measure(basename(argv[i]), argv[i]);
	return !met;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* The CPU sampler's figures, in a guest whose clock counts instructions. */
#include "lib/harness.h"

#include "lib/cpu_score.h"
#include "lib/cpu_workload.h"

/* The clock jumps ahead while files are read. The runner has a limit of its own. */
#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT 0

#define RECORD "cachefit record --cpu -o out.json "
/* So that a short run has samples enough for any luck. */
#define DENSE "--rate 0.000005 "

static const char *self;

TEST(a_chase_has_its_cliff_at_a_cost_of_5_percent_or_less)
{
	struct cpu_pattern pattern = { POINTER_CHASE, 16384 };
	struct cpu_run bare = cpu_workload_run(&pattern, 0.02), run;
	struct cpu_score score;

	EXPECT_RUNS(RECORD "-- %s workload chase 16384 0.2", self);
	EXPECT_FALSE(says(ran.err, "time-weighted") ||
		     says(ran.err, "not sampled"));
	score = cpu_score_file("out.json", &pattern);
	EXPECT_NEAR(0, score.error, 5);
	EXPECT_NEAR(0, score.cliff, 0.1);
	EXPECT_NEAR(1, score.references, 0.1);
	run = cpu_workload_last_run();
	EXPECT_NEAR(1,
		    run.seconds / run.references * bare.references /
			    bare.seconds,
		    0.05);
}

TEST(scattered_words_count_by_their_lines)
{
	struct cpu_pattern pattern = { EIGHTY_TWENTY, 4096 };

	EXPECT_RUNS(RECORD DENSE "-- %s workload 80-20 4096 0.2", self);
	EXPECT_NEAR(0, cpu_score_file("out.json", &pattern).error, 5);
}

CPU_WORKLOAD_MAIN(self)

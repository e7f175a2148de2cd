// SPDX-License-Identifier: GPL-2.0-or-later
/* 'cachefit simulate' as a user runs it. */
#include "cli/console.h"
#include "lib/harness.h"

#include "lib/oracle.h"
#include "lib/pattern.h"
#include "lib/plain_cache.h"
#include "sim/simulation.h"
#include "util/alloc.h"

#define SIMULATE "cachefit simulate "

static double point(size_t index, const char *key)
{
	autofree char *path = xasprintf("points.%zu.%s", index, key);

	return result(path);
}

static u32 *saved_pattern(enum pattern pattern, u32 keys, size_t length)
{
	u32 *stream = pattern_stream(pattern, keys, length, 7);

	save_stream("keys", stream, length);
	return stream;
}

TEST(many_policies_and_sizes_from_one_pipe)
{
	static const char *const names[] = { "belady", "lru", "fifo",
					     "clock",  "arc", "s3-fifo",
					     "linux",  "mru" };
	static const u32 sizes[] = { 1, 100, 7, 30 };
	autofree u32 *stream = plain_stream(300, 5000, 3);
	bool missed[5000];
	size_t i;

	save_stream("keys", stream, 5000);
	EXPECT_RUNS("cat keys | " SIMULATE "- --sizes 1,100,7,30,0,1T --json"
		    " --policy belady,LRU,fifo,clock,arc,S3FIFO,linux,mru");
	EXPECT_IS(5000, result("references"));
	EXPECT_IS(oracle_misses(stream, 5000, 300, 300), result("distinct"));
	EXPECT_IS(5000, point(4, "misses"));
	EXPECT_IS(result("distinct"), point(5, "misses"));
	for (i = 0; i < ARRAY_SIZE(names) * 4; i++) {
		autofree char *path = xasprintf(
			"policies.%zu.points.%zu.misses", i / 4, i % 4);

		EXPECT_IS(plain_replay(names[i / 4], sizes[i % 4], stream, 5000,
				       missed),
			  result(path));
	}
}

TEST(a_trace_too_long_for_memory_is_kept_in_a_file)
{
	enum {
		LENGTH = 4500000,
		KEYS = 1000
	};

	/* On a loop, the best is to miss KEYS - size in each KEYS - 1. */
	must_run("yes \"$(seq %d)\" | head -n %d >loop; mkdir spool", KEYS,
		 LENGTH);
	EXPECT_RUNS("TMPDIR=spool " SIMULATE
		    "loop --policy belady --sizes 990 --json");
	EXPECT_NEAR(KEYS + (LENGTH - KEYS) * 10.0 / (KEYS - 1),
		    point(0, "misses"), 10);
	EXPECT_RUNS("rmdir spool");
	EXPECT_REFUSED(1, "set TMPDIR",
		       "TMPDIR=spool " SIMULATE
		       "loop --policy belady --sizes 9");
	EXPECT_RUNS("TMPDIR=spool " SIMULATE "loop --sizes 1000 --json");
	EXPECT_IS(KEYS, point(0, "misses"));
}

TEST(the_three_distributions_of_the_slides_example)
{
	static const double expected[][3] = {
		{ 1. / 8, 0, 8. / 24 },
		{ 2. / 8, 0, 7. / 24 },
		{ 0, 1. / 8, 5. / 24 },
		{ 3. / 8, 1. / 8, 4. / 24 },
	};
	static const char *const keys[] = { "hits", "evictions", "ages" };
	size_t i;

	must_run(
		"yes 'A A B C B D B C' | head -n 10000 | tr ' ' '\\n' >slides");
	EXPECT_RUNS(SIMULATE "slides --sizes 3 --distributions --json");
	EXPECT_IS(4, json_array_size(result_at("points.0.distributions")));
	for (i = 0; i < 12; i++) {
		autofree char *key =
			xasprintf("distributions.%zu.%s", i / 3, keys[i % 3]);

		EXPECT_NEAR(expected[i / 3][i % 3], point(0, key), 1e-4);
	}
	EXPECT_RUNS(SIMULATE "slides --sizes 3 --distributions");
	EXPECT_SAYS(ran.out, "4 37.5% 12.5% 16.7%");
}

TEST(wide_buckets_of_ages_hold_their_share_of_the_lines)
{
	/* On a loop, LRU holds one line of each age up to its size. */
	free(saved_pattern(PATTERN_LOOP, 1000, 400000));
	EXPECT_RUNS(SIMULATE "keys --sizes 200 --distributions");
	EXPECT_SAYS(ran.out, "65 to 128 0.0% 0.0% 32.0%");
	EXPECT_SAYS(ran.out, "129 to 256 0.0% 100.0% 36.0%");
}

TEST(a_set_is_chosen_by_the_address)
{
	/* Three lines that share a set of two ways, and one that has its own. */
	must_run(
		"yes ' L 0,4\n L 100,4\n L 200,4\n L 40,4' | head -n 400 >memory");
	EXPECT_RUNS(SIMULATE "memory --sizes 512B,768B --sets 4 --json");
	EXPECT_IS(301, point(0, "misses"));
	EXPECT_IS(4, point(1, "misses"));
	EXPECT_RUNS(SIMULATE "memory --sizes 8 --sets 4 --ways 2 --json");
	EXPECT_IS(301, point(0, "misses"));
}

TEST(ranked_policies_on_a_loop_give_the_known_ratios)
{
	static const char *const keepers[] = {
		"mru",
		"irgd",
		"pdp",
		"pdp --protect 1001",
		"table --ranks ranks",
	};
	double once;
	size_t i;

	free(saved_pattern(PATTERN_LOOP, 1000, 200000));
	write_text("ranks", "age,rank\n1,9\n3,0\n");
	for (i = 0; i < ARRAY_SIZE(keepers); i++) {
		EXPECT_RUNS(SIMULATE "keys --sizes 500 --json --policy %s",
			    keepers[i]);
		EXPECT_NEAR(0.5, point(0, "miss_ratio"), 0.01);
	}
	/* One candidate is random replacement: m = 1 - exp(-2 m). */
	EXPECT_RUNS(SIMULATE "keys --sizes 500 --json --policy prp --ways 1");
	EXPECT_NEAR(0.79681, point(0, "miss_ratio"), 0.005);
	EXPECT_RUNS(SIMULATE "keys --sizes 500 --json --policy random");
	once = point(0, "miss_ratio");
	EXPECT_NEAR(0.79681, once, 0.005);
	EXPECT_RUNS(SIMULATE "keys --sizes 9,500 --json --policy random");
	EXPECT_IS(once, point(1, "miss_ratio"));
	EXPECT_RUNS(SIMULATE
		    "keys --sizes 500 --json --policy random --seed 2");
	EXPECT_TRUE(once != point(0, "miss_ratio"));
}

TEST(a_sampled_replay_is_within_its_error_of_the_whole)
{
	static const char *const ways[] = { "--sample 0.1", "--max-keys 4096" };
	static const char *const policies[] = { "lru:8", "arc", "belady" };
	size_t policy, way, i;
	double whole[3];

	free(saved_pattern(PATTERN_80_20, 50000, 400000));
	for (policy = 0; policy < ARRAY_SIZE(policies); policy++) {
		autofree char *command = xasprintf(
			SIMULATE
			"- <keys --json --sizes 2000,9000,30000 --policy %s",
			policies[policy]);

		EXPECT_RUNS("%s", command);
		for (i = 0; i < 3; i++)
			whole[i] = point(i, "miss_ratio");
		for (way = 0; way < ARRAY_SIZE(ways); way++) {
			EXPECT_RUNS("%s %s", command, ways[way]);
			EXPECT_IS(400000, result("references"));
			EXPECT_NEAR(0.09, result("rate"), 0.011);
			for (i = 0; i < 3; i++) {
				EXPECT_NEAR(whole[i], point(i, "miss_ratio"),
					    point(i, "error"));
				EXPECT_TRUE(point(i, "error") < 0.12);
			}
		}
		EXPECT_TRUE(result("distinct") * result("rate") <= 4096.5);
	}
}

TEST(a_sample_shows_a_large_error_at_a_cliff_and_refuses_tiny_caches)
{
	free(saved_pattern(PATTERN_LOOP, 20000, 200000));
	EXPECT_RUNS(SIMULATE
		    "keys --sample 5%% --sizes 20000,30000,500 --json");
	EXPECT_TRUE(point(0, "error") > 0.8);
	EXPECT_TRUE(point(1, "error") < 0.02);
	EXPECT_SAYS(ran.err, "figures are rough");
	EXPECT_REFUSED(1, "give sizes from 160 units",
		       SIMULATE "keys --sample 5%% --sizes 100");
	EXPECT_RUNS(SIMULATE "keys --max-keys 20000 --sizes 20000 --json");
	EXPECT_IS(20000, point(0, "misses"));
	EXPECT_IS(false, result("sampled"));
}

static bool fits_in(double memory_bytes, struct policy ranked, size_t nr_caches)
{
	struct sim_policy policy = { .ranked = ranked };
	struct trace_options options = {};
	struct simulation simulation = {
		.diag = &console,
		.trace = trace_open("keys", &options, &console),
		.options = &options,
		.nr_sets = 1,
		.memory_bytes = memory_bytes,
	};
	int err;

	while (simulation.nr_points < nr_caches)
		*append(simulation.points, simulation.nr_points) =
			(struct sim_point){ &policy, .size = 1000 };
	err = simulation_replay(&simulation);
	simulation_free(&simulation);
	return !err;
}

TEST(a_simulation_stops_before_it_takes_too_much_memory)
{
	const struct policy lru = {}, irgd = { .kind = POLICY_IRGD, .ways = 2 };

	free(saved_pattern(PATTERN_LOOP, 100000, 100000));
	EXPECT_TRUE(fits_in(10e6, lru, 1));
	EXPECT_FALSE(fits_in(10e6, lru, 10));
	EXPECT_TRUE(fits_in(30e6, lru, 10));
	/* Fitting it holds the exact curve's history too. */
	EXPECT_FALSE(fits_in(10e6, irgd, 1));
	EXPECT_TRUE(fits_in(30e6, irgd, 1));
}

TEST(bytes_of_objects_with_no_size_get_a_warning)
{
	EXPECT_RUNS("seq 9 | " SIMULATE "- --sizes 1G");
	EXPECT_SAYS(ran.err, "have no size");
	EXPECT_RUNS("seq 9 | " SIMULATE "- --sizes 1G --unit 4K");
	EXPECT_FALSE(says(ran.err, "have no size"));
}

TEST(what_cannot_be_done_is_refused)
{
	static const char *const cases[][2] = {
		{ "--policy best", "expected lru, fifo" },
		{ "--policy fifo --ways 4", "--ways does not apply" },
		{ "--policy arc:4", "only a ranked policy" },
		{ "--policy arc --protect 4", "--protect goes with" },
		{ "--policy table", "--ranks FILE go together" },
		{ "--sets 0", "--sets '0'" },
		{ "--sets 3", "does not divide into 3 sets" },
		{ "--sets 2 --sizes 1T", "at most 2,147,483,648" },
		{ "--sets 2 --sample 0.5", "do not go with --sets" },
		{ "--policy pdp --max-keys 999", "do not go with a policy" },
		{ "--distributions --sample 0.5", "do not go with --distrib" },
		{ "--distributions --sizes $(seq -s, 101)", "at most 100" },
		{ "--method guess", "replay or expected" },
		{ "--method expected", "goes with --policy random" },
		{ "--epsilon 0.1", "go with --method expected" },
		{ "--epsilon 1", "above 0 and below 1" },
		{ "--method expected --policy random --sample 0.5",
		  "--epsilon" },
		{ "--method expected --policy random --per-key ./keys",
		  "different files" },
		{ "--devices d --sets 2", "--devices does not go with" },
		{ "more", "unexpected argument 'more'" },
	};
	size_t i;

	write_text("keys", "1\n2\n1\n");
	for (i = 0; i < ARRAY_SIZE(cases); i++)
		EXPECT_REFUSED(2, cases[i][1], SIMULATE "keys --sizes 8 %s",
			       cases[i][0]);
	EXPECT_REFUSED(
		2, "different files",
		SIMULATE
		"- --sizes 8 --method expected --policy random --per-key keys <keys");
	EXPECT_REFUSED(2, "give --sizes", SIMULATE "keys");
	EXPECT_REFUSED(2, "name a trace", SIMULATE "--sizes 8");
	EXPECT_REFUSED(1, "absent", SIMULATE "absent --sizes 8");
}

TEST(damage_late_in_a_trace_gives_no_result)
{
	static const char *const ways[] = {
		"",
		"--policy belady",
		"--policy irgd",
		"--max-keys 9999",
		"--policy random --method expected",
	};
	size_t i;

	must_run("seq 400000 | gzip | head -c -100 >cut.gz");
	for (i = 0; i < ARRAY_SIZE(ways); i++)
		EXPECT_REFUSED(1, "cut.gz", SIMULATE "cut.gz --sizes 9000 %s",
			       ways[i]);
}

TEST_MAIN

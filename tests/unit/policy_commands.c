// SPDX-License-Identifier: GPL-2.0-or-later
/* 'cachefit curve' and 'cachefit plan' with policies, and on every source. */
#include "lib/harness.h"

#include "lib/classic.h"
#include "lib/made_profile.h"
#include "lib/model_errors.h"
#include "util/alloc.h"
#include "util/units.h"

#define LINES 1024
#define LENGTH 40960
#define SHOP "scan --unit 1M --devices shop.csv"

TEST(policies_share_a_table_and_a_plot)
{
	double alone;

	classic_save(CLASSIC_SCAN, LINES, LENGTH);
	EXPECT_RUNS(
		"cachefit curve scan --policy pdp --ways 8 --sizes 512 --json");
	alone = result("points.0.miss_ratio");
	EXPECT_RUNS(
		"cachefit curve scan --policy lru:all,random,pdp --ways 8 --sizes 512 --json");
	EXPECT_IS(LENGTH, result("points.0.misses"));
	EXPECT_STREQ("random", result_text("policies.1.policy"));
	EXPECT_NEAR(0.8, result("policies.1.points.0.miss_ratio"), 0.01);
	EXPECT_IS(alone, result("policies.2.points.0.miss_ratio"));

	EXPECT_RUNS("cachefit curve scan --policy lru,random,mru --sizes 512");
	EXPECT_SAYS(ran.out, "Objects lru random mru 512 100.0% 80.");
	EXPECT_SAYS(ran.out, "* lru + random x mru");
	EXPECT_FALSE(says(ran.err, "warning"));
}

TEST(a_saved_profile_predicts_as_its_trace_does)
{
	double from_trace;

	classic_save(CLASSIC_TWO_ARRAYS, LINES, LENGTH);
	EXPECT_RUNS(
		"cachefit curve - --policy irgd:16 --sizes 300 --json <two-array");
	from_trace = result("points.0.miss_ratio");
	EXPECT_RUNS("cachefit import two-array -o saved.json && rm two-array");
	EXPECT_RUNS(
		"cachefit curve saved.json --policy irgd:16 --sizes 300 --json");
	EXPECT_NEAR(from_trace, result("points.0.miss_ratio"), 1e-12);
}

TEST(a_sampled_recording_predicts_within_its_error)
{
	struct profile profile = made_profile(PATTERN_LOOP, 16384, 800000, 10);

	save_and_free(&profile, "host.json");
	EXPECT_RUNS("cachefit curve host.json --policy random --json");
	/* Today's cache holds half the loop, and the first pass is 2%. */
	EXPECT_NEAR(0.80, result("today.miss_ratio"), 0.02);
	EXPECT_NEAR(0.80, result("today.miss_ratio"), result("today.error"));
	EXPECT_IS(result("today.misses"), result("today.device_reads"));

	EXPECT_RUNS(
		"cachefit curve \"$TOP\"/tests/fixtures/profile-v1.json --policy pdp --json");
	EXPECT_IS(true, result("points.0.converged"));
}

TEST(sources_of_points_read_well_and_predict)
{
	const char *common = "--policy random --sizes 100,300,700";

	classic_save(CLASSIC_TWO_RATES, LINES, LENGTH);
	save_as_points("two-rate", SOURCE_CPU, "cpu.json");
	EXPECT_NEAR(0, model_errors_of("cpu.json", "two-rate", common).worst,
		    1);
	EXPECT_FALSE(says(ran.err, "warning"));
	EXPECT_RUNS("cachefit curve cpu.json");
	EXPECT_SAYS(ran.out, "CPU cache for the command 'work'");
	EXPECT_SAYS(ran.out, "About 40,960 references");
	EXPECT_FALSE(says(ran.out, "nan"));

	save_as_points("two-rate", SOURCE_LOOPS, "loops.json");
	EXPECT_NEAR(0, model_errors_of("loops.json", "two-rate", common).worst,
		    1);
	EXPECT_SAYS(ran.err, "no reuse times");
	EXPECT_REFUSED(1, "--devices", "cachefit plan loops.json --budget 9");
}

TEST(a_cpu_curve_starts_small_and_its_plot_is_scaled)
{
	must_run("awk 'BEGIN { for (i = 0; i < 99999; i++)"
		 " printf \" L %%x,4\\n\", i * 8 }' >lackey");
	EXPECT_RUNS("cachefit curve lackey");
	EXPECT_SAYS(ran.out, "4 KiB 12.5%");
	EXPECT_SAYS(ran.out, "20% +");
}

TEST(objects_have_no_bytes_until_they_are_given_some)
{
	classic_save(CLASSIC_SCAN, LINES, LENGTH);
	EXPECT_RUNS("cachefit curve scan --json");
	EXPECT_TRUE(json_is_null(result_at("points.0.bytes")));
	EXPECT_REFUSED(2, "have no size", "cachefit curve scan --sizes 1M");
	EXPECT_REFUSED(1, "--unit SIZE", "cachefit plan scan --budget 100");
	EXPECT_RUNS("cachefit curve scan --unit 1K --sizes 1M --json");
	EXPECT_IS(LINES, result("points.0.misses"));
	EXPECT_RUNS("cachefit plan scan --unit 100 --budget 100 --json");
	EXPECT_NEAR(0.975, result("levels.0.serves"), 1e-9);
}

TEST(mru_is_doubted_where_order_matters)
{
	struct model_errors errors;

	must_run("awk 'BEGIN { for (i = 0; i < 20000; i++)"
		 " print int(i / 2000) * 100 + i %% 100 }' >phases");
	errors = model_errors_of("phases", "phases",
				 "--policy mru --sizes 150,300");
	EXPECT_SAYS(ran.err, "keeps its oldest lines");
	EXPECT_EQ(errors.count, errors.covered);
}

TEST(scans_in_strict_turns_are_doubted_unless_candidates_are_few)
{
	struct model_errors errors;

	must_run(
		"awk 'BEGIN { for (i = 0; i < 40000; i++)"
		" print i %% 4 == 3 ? 1000 + b++ %% 300 : a++ %% 300 }' >turns");
	errors = model_errors_of("turns", "turns", "--policy pdp --sizes 150");
	EXPECT_TRUE(errors.worst > 10);
	EXPECT_SAYS(ran.err, "pdp can lock on to a cycle");
	errors = model_errors_of("turns", "turns",
				 "--policy pdp --ways 32 --sizes 150");
	EXPECT_NEAR(0, errors.worst, 2);
	EXPECT_FALSE(says(ran.err, "warning"));

	classic_save(CLASSIC_SCAN, LINES, LENGTH);
	errors = model_errors_of("scan", "scan", "--policy pdp --sizes 150");
	EXPECT_NEAR(0, errors.worst, 1);
	EXPECT_FALSE(says(ran.err, "warning"));
}

/* A scan of 1 GiB, of which no level can hold all. */
static void open_shop(void)
{
	classic_save(CLASSIC_SCAN, LINES, LENGTH);
	write_text("shop.csv", "name,price,capacity,latency,max\n"
			       "RAM,10,128MiB,1us,2\n"
			       "Fast SSD,5,256MiB,100us,3\n"
			       "Disk,1,1TB,10ms,\n");
}

TEST(a_policy_changes_what_is_worth_buying)
{
	open_shop();
	EXPECT_RUNS("cachefit plan " SHOP " --budget 100 --json");
	EXPECT_IS(0, result("cost"));

	EXPECT_RUNS("cachefit plan " SHOP
		    " --budget 100 --policy 'fast ssd=random' --json");
	EXPECT_IS(0, result("levels.0.bytes"));
	EXPECT_IS(768, result("levels.1.bytes") / MIB);
	EXPECT_STREQ("lru", result_text("levels.0.policy"));
	EXPECT_STREQ("random", result_text("levels.1.policy"));
	EXPECT_RUNS("cachefit plan " SHOP " --budget 100 --policy lru,random");
	EXPECT_SAYS(ran.out, "Buy 3 x 256 MiB of Fast SSD");
	EXPECT_SAYS(ran.out, "LRU in RAM, random replacement in Fast SSD");
}

TEST(a_plans_access_time_is_that_of_a_replay)
{
	static const char *const lists[] = { "lru,random", "pdp:16,pdp:16",
					     "mru,irgd:16" };
	size_t i;

	open_shop();
	for (i = 0; i < ARRAY_SIZE(lists); i++) {
		double planned_s;

		EXPECT_RUNS("cachefit plan " SHOP
			    " --budget 100 --policy %s --json",
			    lists[i]);
		planned_s = result("access_time_s");
		EXPECT_RUNS("cachefit simulate " SHOP
			    " --policy %s --sizes %.0fB,%.0fB --json",
			    lists[i], result("levels.0.bytes"),
			    result("levels.1.bytes"));
		EXPECT_NEAR(1, planned_s / result("access_time_s"), 0.03);
	}
}

TEST(a_table_as_a_spreadsheet_saves_it_gives_the_same)
{
	static const char *const tables[] = {
		"age,rank\n1,0.5\n1000,-2\n1100,3\n",
		"\xef\xbb\xbf\"Rank\";\"Age\"\r\n0,5;1\r\n-2;1000\r\n3;1100\r\n\r\n",
		"0\t0.5\n1000\t\u22122\n1100\t+3",
		"Our policy\n\nnote,age,,rank\nyoung,1,,0.5\n,1000,,-2\n,1100,,3\n",
	};
	double first = NAN;
	size_t i;

	classic_save(CLASSIC_SCAN, LINES, LENGTH);
	for (i = 0; i < ARRAY_SIZE(tables); i++) {
		write_text("ranks.csv", tables[i]);
		EXPECT_RUNS(
			"cachefit curve scan --ranks ranks.csv --sizes 512 --json");
		if (!i)
			first = result("points.0.miss_ratio");
		EXPECT_IS(first, result("points.0.miss_ratio"));
	}
	EXPECT_NEAR(0.79, first, 0.02);
}

TEST(a_bad_table_names_its_line)
{
	static const char *const cases[][2] = {
		{ "", "ranks.csv" },
		{ "age,rank\n", "is empty" },
		{ "1,2,3\n", "ranks.csv:1: expected two columns" },
		{ "age,rank\n1,0,5\n", "ranks.csv:2: the row has more cells" },
		{ "age,rank\n1,\"0\n", "ranks.csv:2: a quote" },
		{ "1,0\n5,high\n", "ranks.csv:2: rank 'high'" },
		{ "1,0\n2.5,1\n", "ranks.csv:2: age '2.5'" },
		{ "1;0,5\n2;0.25\n3;1,200\n", "ranks.csv:3: rank '1,200'" },
		{ "age,rank\n9,0\n9,1\n", "ranks.csv:3: ages must rise" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		write_text("ranks.csv", cases[i][0]);
		EXPECT_REFUSED(1, cases[i][1],
			       "cachefit curve scan --ranks ranks.csv");
	}
}

TEST(a_bad_policy_is_refused)
{
	static const char *const cases[][2] = {
		{ "curve scan --ways 0", "expected 1 to" },
		{ "curve scan --policy arc", "cachefit simulate" },
		{ "curve scan --protect 5", "goes with --policy pdp" },
		{ "curve scan --policy table", "--ranks" },
		{ "curve scan --method ode", "needs --policy random" },
		{ "curve scan --distributions", "needs --sizes" },
		{ "plan " SHOP " --budget 9 --policy Disk=lru", "Fast SSD" },
		{ "plan " SHOP " --budget 9 --policy lru,lru,lru", "2 levels" },
		{ "plan " SHOP " --budget 9 --policy lru,mru --method formula",
		  "one policy" },
		{ "plan --alpha 2 --beta 1G --budget 9 --policy mru",
		  "needs a profile" },
	};
	size_t i;

	open_shop();
	for (i = 0; i < ARRAY_SIZE(cases); i++)
		EXPECT_REFUSED(2, cases[i][1], "cachefit %s", cases[i][0]);
}

TEST_MAIN

// SPDX-License-Identifier: GPL-2.0-or-later
/* --csv, against counts that can be worked out by hand. */
#include "lib/harness.h"

#include "lib/made_profile.h"
#include "util/alloc.h"

/* Three rounds of four keys: a cache of 3 misses all, and one of 4 a third. */
#define LOOP "for i in 1 2 3; do seq 4; done | "

#define EMPTY_COLUMNS                                                           \
	"awk -F, 'NR == 1 { n = split($0, titles) } END { if (NR != 3) exit 1;" \
	" for (i = 1; i <= n; i++) if ($i == \"\") printf \"%%s \", titles[i] }'"

#define EXPECT_PRINTS(text, ...)             \
	do {                                 \
		EXPECT_RUNS(__VA_ARGS__);    \
		EXPECT_STREQ(text, ran.out); \
	} while (0)

static void write_devices(void)
{
	write_text("devices.csv", "name,price,capacity,latency\n"
				  "=RAM,10,16KiB,1ms\n"
				  "Disk,100,1TB,6ms\n");
}

TEST(a_simulation_has_a_row_for_each_policy_and_size)
{
	EXPECT_PRINTS(
		"policy,size_units,size_bytes,miss_ratio,miss_ratio_error,misses,protect_references\n"
		"\"lru\",3,12288,1,0,12,\n"
		"\"lru\",4,16384,0.333333333333333,0,4,\n"
		"\"belady\",3,12288,0.5,0,6,\n"
		"\"belady\",4,16384,0.333333333333333,0,4,\n",
		LOOP
		"cachefit simulate - --unit 4K --policy lru,belady --sizes 3,4 --csv");
	EXPECT_RUNS(LOOP "cachefit simulate - --sizes 4 --distributions --csv");
	EXPECT_SAYS(ran.out, "\"lru\",4,,4,4,0.666666666666667,0,");
}

TEST(a_level_has_its_own_cost_and_the_total)
{
	write_devices();
	EXPECT_PRINTS(
		"level,size_bytes,pieces_to_buy,cost,serves_share,total_cost,access_time_s,access_time_error_s\n"
		"\"'=RAM\",16384,1,10,0.666666666666667,110,0.003,0\n"
		"\"Disk\",1000000000000,1,100,0.333333333333333,110,0.003,0\n",
		LOOP
		"cachefit simulate - --unit 4K --devices devices.csv --sizes 16K,1TB --csv");
}

TEST(a_curve_and_a_formula_have_a_row_for_each_size)
{
	EXPECT_PRINTS(
		"policy,ways,size_units,size_bytes,miss_ratio,miss_ratio_error,misses,protect_references,converged\n"
		"\"lru\",,3,,1,0,12,,\n"
		"\"lru\",,4,,0.333333333333333,0,4,,\n",
		LOOP "cachefit curve - --sizes 3,4 --csv");
	EXPECT_PRINTS(
		"policy,ways,size_units\n\"lru\",,3\n\"lru\",2,3\n", LOOP
		"cachefit curve - --policy lru,lru:2 --sizes 3 --csv | cut -d, -f1-3");
	EXPECT_PRINTS("size_units,omega,miss_ratio,series_miss_ratio\n"
		      "25,0.25,0.75,\n",
		      "cachefit formula random --array 100 --sizes 25 --csv");
}

TEST(a_sweep_has_a_row_even_for_a_budget_that_is_too_small)
{
	write_devices();
	EXPECT_PRINTS(
		"budget,level,size_bytes,pieces_to_buy,cost,serves_share,total_cost,access_time_s\n"
		"50,,,,,,,\n"
		"120,\"'=RAM\",16384,1,10,0.666666666666667,110,0.003\n"
		"120,\"Disk\",1000000000000,1,100,0.333333333333333,110,0.003\n",
		LOOP
		"cachefit plan - --unit 4K --devices devices.csv --data 1G --sweep 50,120 --csv | cut -d, -f1-6,8,9");
	EXPECT_RUNS(
		LOOP
		"cachefit plan - --unit 4K --devices devices.csv --data 1G --sweep 50,60 --csv");
	EXPECT_SAYS(ran.out, "_s 50,,,,,,,,, 60,,,,,,,,,");
}

/* A column whose key had gone from the JSON would be empty. */
TEST(shares_fill_their_columns)
{
	must_run("for i in 1 2 3; do seq 400; done | tee a >b");
	EXPECT_PRINTS(
		"today_bytes today_miss_ratio ",
		"cachefit split a b --unit 4K --memory 64M --csv | " EMPTY_COLUMNS);
	EXPECT_PRINTS(
		"",
		"cachefit llc a b --unit 64 --cache 32K --ways 8 --csv | " EMPTY_COLUMNS);
}

TEST(no_name_becomes_a_formula_or_a_second_cell)
{
	static const char *const cases[][2] = {
		{ "=1+1", "'=1+1" },
		{ "+1", "'+1" },
		{ "-1", "'-1" },
		{ "@SUM(A1)", "'@SUM(A1)" },
		{ "  =1", "'  =1" },
		{ "\uff1d1", "'\uff1d1" },
		{ "a;=1", "a;'=1" },
		{ "\t=1\r\n=2", "\\x09=1\\x0d\\x0a=2" },
		{ "a\",=1", "a\"\",=1" },
		{ "/a-b=c", "/a-b=c" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		struct profile profile = made_profile(PATTERN_LOOP, 10, 100, 1);
		autofree char *expected = xasprintf(
			"kind,name,duration_s,references,samples,distinct_units\n"
			"\"command\",\"%s\",3600,100,100,10\n",
			cases[i][1]);

		free(profile.subjects->name);
		profile.subjects->name = xstrdup(cases[i][0]);
		profile.subjects->kind = SUBJECT_COMMAND;
		save_and_free(&profile, "odd.json");
		EXPECT_PRINTS(expected,
			      "cachefit merge odd.json -o copy.json --csv");
	}
}

TEST(json_and_csv_do_not_go_together)
{
	EXPECT_REFUSED(2, "give one of --json and --csv",
		       "cachefit simulate t --sizes 1 --csv --json");
}

TEST_MAIN

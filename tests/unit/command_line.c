// SPDX-License-Identifier: GPL-2.0-or-later
/* Usage, units, and what 'cachefit curve' prints. */
#include "lib/harness.h"
#include "util/text.h"

#include "lib/made_profile.h"
#include "lib/oracle.h"
#include "util/alloc.h"
#include "util/units.h"

TEST(help_has_examples_and_the_manual_has_each_option)
{
	autofree char *commands = NULL;
	char *rest, *command;

	EXPECT_RUNS(
		"cachefit --help | awk '/^  / && $1 != \"cachefit\" { print $1 }'");
	EXPECT_SAYS(ran.out, "doctor record");
	commands = xstrdup(ran.out);
	rest = commands;
	while (*(command = strsep(&rest, "\n"))) {
		EXPECT_RUNS("cachefit %s --help", command);
		EXPECT_SAYS(ran.out, "Examples:");
		EXPECT_SAYS(ran.out, "--json");
		EXPECT_RUNS(
			"for option in $(cachefit %s --help | grep -o -e '--[a-z-]\\+'); do"
			" grep -q -e $option \"$TOP\"/Documentation/usage.rst"
			" \"$TOP\"/Documentation/commands/%s.rst || echo $option; done",
			command, command);
		EXPECT_STREQ("", ran.out);
	}
}

TEST(with_json_an_error_is_json_too)
{
	static const struct {
		int status;
		const char *arguments, *error;
	} cases[] = {
		{ 2, "buy --json", "unknown command 'buy'" },
		{ 2, "curve --size-of --json", "unknown option --size-of" },
		{ 2, "curve --sizes big --json", "--sizes 'big'" },
		{ 2, "loops --json", "name one C file" },
		{ 1, "curve --json \"$(printf 'a\\033\\377')\"",
		  "a\\x1b\\xff: cannot read" },
		{ 1, "plan --alpha 2 --beta 1G --target-latency 1ns --json",
		  "no plan reaches" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_EXIT(cases[i].status, "cachefit %s", cases[i].arguments);
		EXPECT_SAYS(result_text("error"), cases[i].error);
		EXPECT_SAYS(ran.err, cases[i].error);
	}
	/* One document holds both the best that can be done and the error. */
	EXPECT_IS(0, result("target_met"));
	EXPECT_REFUSED(1, "cannot read", "cachefit curve absent --csv");
	EXPECT_STREQ("", ran.out);
}

TEST(report_takes_the_options_of_plan_and_gives_its_answer)
{
	static const char *const questions[] = {
		"host.json --budget 300 --policy 'NVMe SSD=random' --data 1TB",
		"host.json --target-latency 5ms --policy pdp --ways 8 --protect 5000",
		"host.json --budget 300 --method formula",
		"host.json --sweep 100,900 --policy random",
		"--hit 50%:8G --hit 95%:400G --data 20TB --budget 2000",
		"--alpha 2.91 --beta 440M --sweep 0:500",
	};
	json_t *value;
	const char *key;
	size_t i;

	EXPECT_RUNS(
		"cachefit --complete report >report && cachefit --complete plan | grep -vxFf report; true");
	EXPECT_STREQ("", ran.out);
	must_run("cp \"$TOP\"/tests/fixtures/profile-v1.json host.json");
	for (i = 0; i < ARRAY_SIZE(questions); i++) {
		json_auto_t *plan = NULL;

		EXPECT_RUNS("cachefit plan %s --json", questions[i]);
		plan = json_incref(ran.json);
		EXPECT_LT(5, json_object_size(plan));
		EXPECT_RUNS("cachefit report %s --json -o r.html",
			    questions[i]);
		json_object_foreach(plan, key, value) {
			if (text_starts(key, "warning"))
				continue;
			EXPECT_TRUE(json_equal(
				value,
				json_object_get(result_at("plans.0"), key)))
			TH_LOG("%s differs for %s", key, questions[i]);
		}
		EXPECT_RUNS(
			"grep -c 'class=\"headline\">Buy' r.html && ! grep -Ewi 'nan|inf' r.html");
	}
}

TEST(bad_usage_exits_with_2)
{
	static const char *const cases[][2] = {
		{ "", "Usage" },
		{ "buy", "unknown command 'buy'" },
		{ "curve --size-of", "unknown option --size-of" },
		{ "curve p --sizes", "--sizes needs a value" },
		{ "curve p --sizes 1G,,2G", "expected a size" },
		{ "curve p --policy best", "--policy 'best'" },
		{ "record", "-o FILE" },
		{ "record -o p --rate 2", "expected 0 to 1" },
		{ "record -o p ls", "a command goes after --" },
		{ "plan p", "give one of --budget" },
		{ "plan p --budget 1 --target-latency 1ms",
		  "give one of --budget" },
		{ "plan p --budget -5", "cannot be negative" },
		{ "plan p --budget inf", "expected a number" },
		{ "plan p --target-latency 5", "a time with a unit" },
		{ "plan --budget 1 --alpha 2", "go together" },
		{ "plan --budget 1 --alpha 1 --beta 1G", "above 1" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++)
		EXPECT_REFUSED(2, cases[i][1], "cachefit %s", cases[i][0]);
	EXPECT_REFUSED(1, "absent: cannot read", "cachefit curve absent");
	EXPECT_REFUSED(1, "cannot write", "cachefit --help >/dev/full");
}

TEST(sizes_and_times_have_their_units)
{
	static const struct {
		const char *(*parse)(const char *text, double bare,
				     double *value);
		const char *text;
		double value;
	} cases[] = {
		{ parse_size, "2K", 2048 },
		{ parse_size, "2kB", 2000 },
		{ parse_size, "1.5MiB", 1572864 },
		{ parse_size, "3TB", 3e12 },
		{ parse_size, "1T", 1099511627776 },
		{ parse_size, "7B", 7 },
		{ parse_size, "7", 70 },
		{ parse_time, "5ns", 5e-9 },
		{ parse_time, "2ms", 0.002 },
		{ parse_time, "2m", 120 },
		{ parse_time, "1d", 86400 },
	};
	double value;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_EQ(NULL, cases[i].parse(cases[i].text, 10, &value));
		EXPECT_NEAR(1, value / cases[i].value, 1e-15);
	}
}

TEST(a_curve_has_the_counts_of_exact_lru_and_marks_today)
{
	enum {
		PAGES = 16384,
		LENGTH = 100000
	};
	autofree u32 *stream = pattern_stream(PATTERN_ZIPF, PAGES, LENGTH, 1);
	struct profile profile = made_profile(PATTERN_ZIPF, PAGES, LENGTH, 1);

	profile.subjects->counts[CACHEFIT_SAMPLED_HITS] = 3;
	profile.subjects->counts[CACHEFIT_SAMPLED_MISSES] = 1;
	save_and_free(&profile, "zipf.json");
	EXPECT_RUNS("cachefit curve zipf.json --sizes 0,40,4M --json");
	EXPECT_IS(LENGTH, result("references"));
	EXPECT_IS(oracle_misses(stream, LENGTH, PAGES, PAGES),
		  result("distinct"));
	EXPECT_IS(1, result("points.0.miss_ratio"));
	EXPECT_IS(oracle_misses(stream, LENGTH, PAGES, 40),
		  result("points.1.misses"));
	EXPECT_IS(1024, result("points.2.size"));
	EXPECT_IS(oracle_misses(stream, LENGTH, PAGES, 1024),
		  result("points.2.misses"));
	EXPECT_IS(0, result("points.2.error"));
	EXPECT_IS(8192, result("today.size"));

	EXPECT_RUNS("cachefit curve zipf.json");
	EXPECT_SAYS(ran.out, "<- today; measured 25.0%");
	EXPECT_SAYS(ran.out, "O measured");
}

TEST(a_sampled_curve_shows_its_error_and_a_thin_one_warns)
{
	struct profile profile =
		made_profile(PATTERN_UNIFORM, 16384, 200000, 10);

	save_and_free(&profile, "sampled.json");
	EXPECT_RUNS("cachefit curve sampled.json");
	EXPECT_SAYS(ran.out, "+/-");
	EXPECT_FALSE(says(ran.err, "too few"));

	profile = made_profile(PATTERN_UNIFORM, 16384, 200000, 2000);
	save_and_free(&profile, "thin.json");
	EXPECT_RUNS("cachefit curve thin.json");
	EXPECT_SAYS(ran.err, "too few pages were sampled");
}

TEST(a_cgroup_that_maps_only_the_pages_of_others_is_told_so)
{
	static const struct {
		u64 faults;
		u64 mapped_bytes;
		bool told;
	} cases[] = { { 1500, 0, true },
		      { 500, 0, false },
		      { 1500, 8192, false } };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		struct profile profile =
			made_profile(PATTERN_UNIFORM, 256, 10000, 1);

		profile.subjects->kind = SUBJECT_COMMAND;
		profile.subjects->counts[CACHEFIT_READS] -= cases[i].faults;
		profile.subjects->counts[CACHEFIT_FAULTS] = cases[i].faults;
		profile.subjects->memory[MEMORY_MAPPED] = cases[i].mapped_bytes;
		save_and_free(&profile, "server.json");
		EXPECT_RUNS("cachefit curve server.json");
		EXPECT_EQ(cases[i].told,
			  says(ran.err, "of the references map pages"));
	}
}

TEST(dropped_history_is_shown)
{
	struct profile profile = made_profile(PATTERN_LOOP, 100000, 200000, 1);

	save_and_free(&profile, "large.json");
	EXPECT_RUNS("cachefit curve large.json --json");
	EXPECT_TRUE(result("thinned") > 50000);
	EXPECT_IS(true, result("sampled"));
	EXPECT_RUNS("cachefit curve large.json");
	EXPECT_SAYS(ran.out, "to keep its memory bound");
}

TEST(an_empty_recording_has_no_curve)
{
	struct profile profile = made_profile(PATTERN_LOOP, 1, 0, 1);

	save_and_free(&profile, "empty.json");
	EXPECT_REFUSED(1, "made no reference",
		       "cachefit curve empty.json --json");
	EXPECT_REFUSED(1, "made no reference",
		       "cachefit plan empty.json --budget 1");
}

TEST(a_cgroups_name_stays_text)
{
	struct profile profile = made_profile(PATTERN_LOOP, 10, 100, 1);

	free(profile.subjects->name);
	profile.subjects->name = xstrdup("/\"\033[2J\xff");
	profile.subjects->kind = SUBJECT_CGROUP;
	save_and_free(&profile, "odd.json");
	EXPECT_RUNS(
		"cachefit curve odd.json --cgroup '/sys/fs/cgroup/\"\033[2J\xff'");
	EXPECT_SAYS(ran.out, "the cgroup /\"\\x1b[2J\\xff");
	EXPECT_REFUSED(1, "only for: /\"\\x1b",
		       "cachefit curve odd.json --cgroup other");
}

TEST_MAIN

// SPDX-License-Identifier: GPL-2.0-or-later
/* The profile file, and the module's text that it is made from. */
#include "cli/console.h"
#include "lib/harness.h"
#include "profile/streams.h"

#include <signal.h>
#include <sys/resource.h>

#include "collect/debugfs.h"
#include "lib/made_profile.h"
#include "lib/random.h"
#include "util/alloc.h"

#define VERSION_1 "\"$TOP\"/tests/fixtures/profile-v1.json"

TEST(version_1_opens_whole)
{
	struct profile profile;

	EXPECT_RUNS("cp " VERSION_1 " old.json");
	ASSERT_EQ(0, open_saved(&profile, "old.json"));
	save_and_free(&profile, "new.json");
	EXPECT_RUNS("cmp old.json new.json");

	/* Recorded in a guest: four passes over 64 MiB, by dd. */
	EXPECT_RUNS(
		"cachefit curve old.json --cgroup loop --sizes 32M,128M --json");
	EXPECT_NEAR(1, result("points.0.miss_ratio"), 0.03);
	EXPECT_NEAR(0.25, result("points.1.miss_ratio"), 0.03);
	EXPECT_RUNS("cachefit plan old.json --budget 2000");
}

TEST(what_is_saved_comes_back)
{
	enum pattern pattern;

	for (pattern = 0; pattern < NR_PATTERNS; pattern++) {
		struct profile made =
			made_profile(pattern, 5000, 30000, 1 + 3.3 * pattern);
		const struct subject *saved = made.subjects;
		struct profile loaded;

		ASSERT_EQ(0, profile_save(&made, "out.json", &console));
		ASSERT_EQ(0, open_saved(&loaded, "out.json"));
		EXPECT_EQ(0, memcmp(&saved->reuse, &loaded.subjects->reuse,
				    sizeof(saved->reuse)));
		EXPECT_EQ(0, memcmp(saved->counts, loaded.subjects->counts,
				    sizeof(saved->counts)));
		EXPECT_EQ(0, memcmp(saved->memory, loaded.subjects->memory,
				    sizeof(saved->memory)));
		profile_free(&made);
		profile_free(&loaded);
	}
}

TEST(an_editor_or_a_pipe_changes_nothing)
{
	autofree char *expected = NULL;

	EXPECT_RUNS("cachefit curve " VERSION_1);
	expected = xstrdup(ran.out);
	EXPECT_RUNS("sed 's/,/,\\r\\n/g' " VERSION_1
		    " | iconv -t UTF-16 | cachefit curve -");
	EXPECT_STREQ(expected, ran.out);
}

TEST(damage_is_named)
{
	static const char *const cases[][2] = {
		{ "head -c 0", "bad.json:1: the file is empty" },
		{ "head -c 900",
		  "bad.json:1:900: the profile is damaged or cut short" },
		{ "sed s/cachefit-profile/other/", "not a profile" },
		{ "sed 's/\"version\":1/\"version\":3/'", "upgrade cachefit" },
		{ "sed 's/\"reads\":/&-/'",
		  "subject 1: \"reads\": expected a whole number" },
		{ "sed 's/\"seconds\"/\"other\"/'",
		  "\"seconds\": expected a number" },
		{ "sed 's/\"first_touches\":\\[/&99/'", "do not add up" },
		{ "sed 's/\"distance\":\\[\\[/&7/'", "not those of a bucket" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++)
		EXPECT_REFUSED(1, cases[i][1],
			       "%s <" VERSION_1
			       " >bad.json && cachefit curve bad.json",
			       cases[i][0]);
	EXPECT_REFUSED(1, "at most 256 MiB",
		       "truncate -s 1G bad.json && cachefit curve bad.json");
}

/* The fixture, with each subject's count of that name under an unknown one. */
static void save_without(const char *name)
{
	must_run("sed 's/\"%s\":/\"later\":/g' " VERSION_1 " >lacking.json",
		 name);
}

#define LOOP_CURVE " --cgroup loop --sizes 32M,128M --json"

TEST(what_a_file_lacks_is_not_measured_and_never_zero)
{
	const struct field *field;

	for_each_field(field) {
		autofree char *quoted = xasprintf("\"%s\"", field->name);

		save_without(field->name);
		/* It stays so, alone and in a sum with what was measured. */
		EXPECT_RUNS("cachefit merge " VERSION_1
			    " lacking.json -o sum.json >&2 && cat sum.json");
		EXPECT_FALSE(says(ran.out, quoted));
		if (field->needed) {
			EXPECT_REFUSED(1, "was not measured",
				       "cachefit curve sum.json" LOOP_CURVE);
			EXPECT_SAYS(ran.err, quoted);
			continue;
		}
		/* Four passes, as with nothing missing. */
		EXPECT_RUNS("cachefit curve lacking.json" LOOP_CURVE);
		EXPECT_NEAR(1, result("points.0.miss_ratio"), 0.03);
		EXPECT_NEAR(0.25, result("points.1.miss_ratio"), 0.03);
		EXPECT_TRUE(isnan(result(field->name)));
		EXPECT_EQ(field->shape == FIELD_COUNTER, says(ran.err, quoted));
		EXPECT_RUNS(
			"cachefit curve lacking.json --policy random && cachefit plan lacking.json --budget 500");
		EXPECT_FALSE(says(ran.out, "nan") || says(ran.err, " nan"));
	}
}

TEST(missing_memory_or_times_give_no_figure_of_their_own)
{
	save_without("anonymous_bytes");
	EXPECT_RUNS("cachefit curve lacking.json --json");
	EXPECT_TRUE(json_is_null(result_at("today")));
	save_without("sampled_misses");
	EXPECT_RUNS("cachefit curve lacking.json --json");
	EXPECT_TRUE(json_is_null(result_at("today.measured_miss_ratio")));
	save_without("zfs_accesses");
	EXPECT_RUNS("cachefit curve lacking.json");
	EXPECT_SAYS(ran.err, "did not measure \"zfs_accesses\"");
	save_without("reuse_time");
	EXPECT_RUNS("cachefit merge lacking.json " VERSION_1
		    " -o sum.json && cachefit curve sum.json --policy random");
	EXPECT_SAYS(ran.err, "has no reuse times");
}

TEST(what_a_later_release_adds_is_skipped)
{
	EXPECT_RUNS(
		"sed 's/\"counts\":{/\"block\":{\"reads\":[[1]]},&\"latency\":[[1,2,3],[4,5,6]],"
		"\"wide\":[%s0],\"signed\":-1.5,\"nested\":{\"a\":\"b\"},/g' " VERSION_1
		" >later.json",
		"1,2,3,4,5,6,7,8,9,1,2,3,4,5,6,7,8,9,1,2,3,4,5,6,7,8,9,");
	EXPECT_RUNS(
		"cachefit curve later.json >later && cachefit curve " VERSION_1
		" | cmp - later");
}

TEST(the_table_has_each_counter_of_the_module)
{
	struct subject subject;
	int i;

	for (i = 0; i < CACHEFIT_NR_COUNTERS; i++) {
		const struct field *field =
			field_named(cachefit_counter_name(i));

		ASSERT_NE(NULL, field);
		EXPECT_EQ(&subject.counts[i], field_values(&subject, field));
	}
}

TEST(a_changed_digit_gives_an_error_or_sane_figures)
{
	struct random random = random_seeded(1);
	autofree char *text = NULL;
	int round, accepted = 0;

	EXPECT_RUNS("cat " VERSION_1);
	text = xstrdup(ran.out);
	for (round = 0; round < 100; round++) {
		size_t at = random_below(&random,
					 round % 2 ? 900 : strlen(text) - 100);
		autofree char *changed = NULL;

		at += strcspn(text + at, "0123456789");
		changed = xasprintf("%.*s%s%s", (int)at, text,
				    round % 3 ? "99999999" : "", text + at + 1);
		write_text("odd.json", changed);
		accepted += !shell(
			"cachefit curve odd.json && cachefit plan odd.json --budget 500");
		EXPECT_TRUE(ran.status == 0 || ran.status == 1);
		EXPECT_FALSE(says(ran.out, " nan") || says(ran.out, "-nan") ||
			     says(ran.out, " inf"));
	}
	EXPECT_GT(accepted, 10);
}

TEST(a_failed_write_keeps_the_old_file)
{
	struct profile profile = made_profile(PATTERN_ZIPF, 5000, 30000, 1);

	write_text("kept.json", "precious");
	signal(SIGXFSZ, SIG_IGN);
	must(freopen("/dev/null", "w", stderr));
	must(!setrlimit(RLIMIT_FSIZE, &(struct rlimit){ 1000, RLIM_INFINITY }));
	EXPECT_EQ(-1, profile_save(&profile, "kept.json", &console));
	EXPECT_RUNS("cat kept.json*");
	EXPECT_STREQ("precious", ran.out);
	profile_free(&profile);
}

TEST(the_modules_text_is_read_and_new_rows_are_skipped)
{
	char text[] =
		"cgroup 7 /a\\040b\nreads 5\nfuture 1 two\ndistance 65 66 3 1\nend\n";
	char cut[] = "host 1 /\nreads 5\n";
	struct profile snapshot = {};

	ASSERT_EQ(0, debugfs_parse(&snapshot, "cgroups", text, &console));
	EXPECT_STREQ("/a b", snapshot.subjects->name);
	EXPECT_IS(5, subject_count(snapshot.subjects, CACHEFIT_READS));
	EXPECT_TRUE(isnan(subject_count(snapshot.subjects, CACHEFIT_WRITES)));
	EXPECT_IS(1, snapshot.subjects->reuse.distance[CACHEFIT_OVERWRITE][64]);
	EXPECT_EQ(-1, debugfs_parse(&snapshot, "host", cut, &console));
	profile_free(&snapshot);
}

TEST_MAIN

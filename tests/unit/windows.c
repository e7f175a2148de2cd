// SPDX-License-Identifier: GPL-2.0-or-later
/* Files of windows: saving them, and choosing among them. */
#include "cli/console.h"
#include "lib/harness.h"

#include <sys/resource.h>

#include "lib/made_day.h"
#include "lib/made_profile.h"
#include "profile/period.h"
#include "profile/window_file.h"
#include "util/alloc.h"
#include "util/calendar.h"

#define HOURS 24
#define BACKUP_HOUR 2
#define PEAK_HOUR 14
#define DAY_PAGES 3072
#define BACKUP_PAGES 25000
#define SIZES " --sizes 256,2048,4096,32768 --json"

static const u32 sizes[] = { 256, 2048, 4096, 32768 };
static struct made_day day;

static struct window_log open_log(const char *path, double max_bytes)
{
	struct window_log log = { path, HOUR_S, max_bytes, -1, &console };

	must(!window_log_open(&log));
	return log;
}

static int add_hour(struct window_log *log, int hour,
		    const struct profile *profile)
{
	return window_log_add(log, MONDAY_S + hour * HOUR_S,
			      MONDAY_S + (hour + 1) * HOUR_S, profile);
}

/* The backup reads its data twice, too far apart for any RAM. */
static void live_an_hour(int hour)
{
	if (hour == BACKUP_HOUR)
		made_day_step(&day, PATTERN_LOOP, DAY_PAGES, BACKUP_PAGES,
			      2 * BACKUP_PAGES);
	else if (hour >= 9 && hour < 17)
		made_day_step(&day, PATTERN_UNIFORM, 0, DAY_PAGES,
			      hour == PEAK_HOUR ? 9000 : 5000);
	else
		made_day_step(&day, PATTERN_ZIPF, 0, 200, 300);
}

/* Each hour's work is that of one cgroup, and the other is left out. */
static void record_the_day(void)
{
	struct window_log log = open_log("day.json", GIB);
	struct profile before;
	int hour;

	made_day_init(&day, 1, 1);
	for (hour = 0; hour < HOURS; hour++) {
		struct subject *cgroup;
		struct profile window;

		before = made_day_totals(&day, 0);
		live_an_hour(hour);
		window = made_day_totals(&day, HOUR_S);
		must(!subject_subtract(window.subjects, before.subjects));
		cgroup = append(window.subjects, window.nr_subjects);
		*cgroup = *window.subjects;
		cgroup->kind = SUBJECT_CGROUP;
		cgroup->name = xstrdup(hour == BACKUP_HOUR ? "/backup" : "/db");
		cgroup->memory[MEMORY_ANONYMOUS] = 0;
		must(!add_hour(&log, hour, &window));
		profile_free(&window);
		profile_free(&before);
	}
	window_log_close(&log);
}

/* Whether the last result is exactly the oracle's for those hours. */
static bool has_hours(size_t first, size_t end)
{
	bool same = result("references") ==
		    made_day_misses(&day, first, end, 0);
	size_t i;

	for (i = 0; i < ARRAY_SIZE(sizes); i++) {
		autofree char *path = xasprintf("points.%zu.misses", i);

		same &= result(path) ==
			made_day_misses(&day, first, end, sizes[i]);
	}
	return same;
}

TEST(the_windows_can_be_listed_as_csv)
{
	EXPECT_RUNS("cachefit curve day.json --windows --when peak --csv |"
		    " grep -v false$ | cut -d, -f2,5");
	EXPECT_STREQ(
		"start_utc,references_per_s\n\"2026-01-05T14:00:00Z\",2.5\n",
		ran.out);
}

TEST(each_choice_has_the_misses_of_plain_lru)
{
	static const struct {
		const char *options;
		size_t first;
		size_t end;
	} cases[] = {
		{ "", 0, HOURS },
		{ "--when Sat-mon", 0, HOURS },
		{ "--when 09:00-17:00", 9, 17 },
		{ "--when 8:40-17:20,Monday", 9, 17 },
		{ "--when Sun,22-3", 0, 3 },
		{ "--when peak", PEAK_HOUR, PEAK_HOUR + 1 },
		{ "--when busiest", BACKUP_HOUR, BACKUP_HOUR + 1 },
		{ "--when 14:00-24:00,busiest", PEAK_HOUR, PEAK_HOUR + 1 },
		{ "--cgroup backup --when peak", BACKUP_HOUR, BACKUP_HOUR + 1 },
		{ "--end 2026-01-05T12:00", 0, 12 },
		{ "--end '2026-01-05 13:00:00+01:00' --range 3h", 9, 12 },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_RUNS("cachefit curve day.json %s" SIZES,
			    cases[i].options);
		EXPECT_TRUE(has_hours(cases[i].first, cases[i].end))
		TH_LOG("with %s", cases[i].options);
	}
	EXPECT_SAYS(ran.err, "3 windows, from Mon 2026-01-05 09:00");
}

TEST(the_list_shows_each_windows_need)
{
	EXPECT_RUNS("cachefit curve day.json --windows --when 9-17 --json");
	EXPECT_SAYS(ran.err, "only 8 of 24 windows (9-17)");
	EXPECT_IS(false, result("periods.0.windows.2.chosen"));
	EXPECT_IS(0, result("periods.0.windows.2.reuses_per_s"));
	EXPECT_IS(true, result("periods.0.windows.14.chosen"));
	EXPECT_IS(2.5, result("periods.0.peak.references_per_s"));
	EXPECT_NEAR(made_day_misses(&day, 14, 15, 2048) / 9000,
		    result("periods.0.peak.miss_ratio"), 1e-9);
	/* Uniform references hit in proportion to the size. */
	EXPECT_NEAR(0.9 * DAY_PAGES,
		    result("periods.0.peak.needed_bytes") / 4096, 100);

	EXPECT_RUNS("cachefit plan day.json --windows --budget 100");
	EXPECT_SAYS(ran.out, "Mon 2026-01-05 02:00 1 h 1 14 0 ");
	EXPECT_SAYS(ran.out, "% peak Mon 2026-01-05 15:00");
	EXPECT_SAYS(ran.out, "At the peak (the 1 h from Mon 2026-01-05 14:00)");
}

TEST(split_takes_the_chosen_windows)
{
	EXPECT_RUNS("cachefit split day.json --memory 256M --json");
	EXPECT_NEAR(2.0 * BACKUP_PAGES / DAY_S, result("shares.1.rate"), 1e-9);
	EXPECT_RUNS("cachefit split day.json --memory 256M --when 9-17 --json");
	EXPECT_IS(1, json_array_size(result_at("shares")));
	EXPECT_NEAR(made_day_misses(&day, 9, 17, 0) / (8 * HOUR_S),
		    result("shares.0.rate"), 1e-9);
}

TEST(a_report_says_which_windows_it_stands_on)
{
	EXPECT_RUNS("cachefit report day.json --when 9-17 --memory 256M"
		    " -o day.html --json");
	EXPECT_IS(1, json_array_size(result_at("periods")));
	EXPECT_IS(8, result("periods.0.chosen"));
	EXPECT_RUNS("cat day.html");
	EXPECT_SAYS(ran.out, "only 8 of 24 windows (9-17)");
	EXPECT_FALSE(says(ran.out, "/backup"));
}

TEST(a_short_window_is_no_peak_and_a_long_one_no_time_of_day)
{
	struct window whole_day = { .start_s = MONDAY_S,
				    .end_s = MONDAY_S + DAY_S };
	struct period period = {};

	EXPECT_RUNS("sed '24s/\"end_s\":[0-9.]*/\"end_s\":%.0f/' day.json |"
		    " cachefit curve - --when peak" SIZES,
		    MONDAY_S + 23 * HOUR_S + 1);
	EXPECT_TRUE(has_hours(PEAK_HOUR, PEAK_HOUR + 1));
	must(!period_parse_when(&period, "Mon"));
	EXPECT_TRUE(period_includes(&period, &whole_day));
	must(!period_parse_when(&period, "06:00-22:00"));
	EXPECT_FALSE(period_includes(&period, &whole_day));
}

TEST(the_file_reads_the_same_however_it_travelled)
{
	static const char *const ways[] = {
		"zstd -c",
		"sed 's/$/\\r\\n/'",
		"head -c -1",
		"echo; cat",
		"iconv -t UTF-16",
		"sed '1s/^/\\xef\\xbb\\xbf/'",
		"cachefit merge - -o sum.json >/dev/null && cat sum.json",
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(ways); i++) {
		EXPECT_RUNS("(%s) <day.json | cachefit curve -" SIZES, ways[i]);
		EXPECT_TRUE(has_hours(0, HOURS));
	}
}

TEST(a_crash_loses_one_window_and_the_file_goes_on)
{
	static const int cuts[] = { 1, 2, 100 };
	struct profile last;
	size_t i;

	must_run("tail -n 1 day.json >last.json");
	must(!open_saved(&last, "last.json"));
	for (i = 0; i < ARRAY_SIZE(cuts); i++) {
		struct window_log log;

		/* After a power cut, the end of a file can be zeros. */
		must_run(
			"head -c -%d day.json >cut.json && truncate -s +%d cut.json",
			cuts[i], cuts[i] / 100 * 70000);
		EXPECT_RUNS("cachefit curve cut.json" SIZES);
		EXPECT_TRUE(has_hours(0, HOURS - !!i));
		EXPECT_IS(!!i, says(ran.err, "cut.json:24: the last window"));
		log = open_log("cut.json", GIB);
		EXPECT_EQ(0, add_hour(&log, HOURS - 1, &last));
		window_log_close(&log);
		EXPECT_RUNS("(cat day.json; [ %zu != 0 ] || cat last.json) |"
			    " cmp - cut.json",
			    i);
	}
	profile_free(&last);
}

TEST(a_failed_write_leaves_the_file_as_it_was)
{
	struct profile totals = made_day_totals(&day, HOUR_S);
	struct rlimit limit = { .rlim_max = RLIM_INFINITY };
	struct window_log log;

	must_run("cp day.json full.json");
	log = open_log("full.json", GIB);
	limit.rlim_cur = lseek(log.fd, 0, SEEK_END) + 100;
	signal(SIGXFSZ, SIG_IGN);
	must(!setrlimit(RLIMIT_FSIZE, &limit));
	EXPECT_EQ(-1, add_hour(&log, HOURS, &totals));
	EXPECT_RUNS("cmp day.json full.json");
	limit.rlim_cur = RLIM_INFINITY;
	must(!setrlimit(RLIMIT_FSIZE, &limit));
	EXPECT_EQ(0, add_hour(&log, HOURS, &totals));
	window_log_close(&log);
	profile_free(&totals);
}

TEST(a_file_keeps_to_its_limit_and_its_name)
{
	struct profile totals = made_day_totals(&day, HOUR_S);
	struct window_log log = open_log("ring.json", 100000);
	struct window_log other = { "ring.json", HOUR_S, GIB, -1, &console };
	int hour;

	for (hour = 0; hour < 40; hour++) {
		EXPECT_EQ(0, add_hour(&log, hour, &totals));
		EXPECT_NEAR(hour < 20 ? 50000 : 75000,
			    lseek(log.fd, 0, SEEK_END),
			    hour < 20 ? 50000 : 25000);
	}
	EXPECT_EQ(-1, window_log_open(&other));
	EXPECT_RUNS("cachefit curve ring.json --json");
	EXPECT_SAYS(ran.out, "\"end\": \"2026-01-06T16:00:00Z\"");
	EXPECT_IS(result("periods.0.count") * (double)day.length,
		  result("references"));

	must_run("mv ring.json ring.json.1");
	EXPECT_EQ(0, add_hour(&log, hour, &totals));
	window_log_close(&log);
	EXPECT_RUNS("cachefit curve ring.json --json");
	EXPECT_IS(1, result("periods.0.count"));

	write_text("ring.json", "precious");
	EXPECT_EQ(-1, window_log_open(&other));
	EXPECT_RUNS("grep -x precious ring.json");
	profile_free(&totals);
}

TEST(mistakes_are_named)
{
	static const char *const usage[][2] = {
		{ "curve day.json --when noon", "expected all, peak" },
		{ "curve day.json --when 9-25", "expected all, peak" },
		{ "curve day.json --when 9-9", "no length" },
		{ "curve day.json --when peak,busiest", "give one of" },
		{ "curve day.json --range 7", "a time with a unit" },
		{ "curve day.json --end 2026-02-30", "no such day" },
		{ "curve day.json --end monday", "expected a date" },
		{ "record -o p --interval 10ms", "expected 1s to 1d" },
		{ "record -o p --max-size 1G", "goes with --interval" },
		{ "record -o p --interval 1h --cpu", "not --cpu" },
	};
	static const char *const input[][3] = {
		{ "cat", "--when Tue", "no window lies within Tue. It has 24" },
		{ "cat", "--end 2025-01-01", "within --range and --end" },
		{ "cat", "--unit 8K", "--unit cannot change" },
		{ "head -c 200", "", "no whole window" },
		{ "sed 3s/,/,,/", "", "standard input:3:35: this window is" },
		{ "sed 4s/end_s/x/", "", "standard input:4: \"window\"" },
		{ "sed '5s/reads\":/&-1/'", "", "standard input:5: subject 1" },
		{ "cat \"$TOP\"/tests/fixtures/profile-v1.json", "--when peak",
		  "has no windows" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(usage); i++)
		EXPECT_REFUSED(2, usage[i][1], "cachefit %s", usage[i][0]);
	for (i = 0; i < ARRAY_SIZE(input); i++)
		EXPECT_REFUSED(1, input[i][2],
			       "%s <day.json | cachefit curve - %s",
			       input[i][0], input[i][1]);
	EXPECT_REFUSED(1, "would replace",
		       "cachefit merge day.json -o day.json");
}

TEST(a_counter_that_one_window_lacks_is_not_measured)
{
	double references, misses;

	EXPECT_RUNS("cachefit curve day.json --sizes 8M --json");
	references = result("references");
	misses = result("points.0.misses");
	EXPECT_IS(references, result("reads"));
	EXPECT_RUNS(
		"sed 5s/reads/x/ day.json | cachefit curve - --sizes 8M --json");
	EXPECT_TRUE(json_is_null(result_at("reads")));
	EXPECT_IS(references, result("references"));
	EXPECT_IS(misses, result("points.0.misses"));
}

TEST(a_released_file_of_windows_opens_whole)
{
	EXPECT_RUNS(
		"cachefit curve \"$TOP\"/tests/fixtures/profile-windows.json --windows --json");
	EXPECT_IS(3, result("periods.0.count"));
	EXPECT_IS(84 + 1470, result("periods.0.windows.0.references"));
	EXPECT_IS(3458, result("references"));
	EXPECT_IS(741, result("distinct"));
}

int main(int argc, char **argv)
{
	enter_scratch_folder();
	must(!setenv("TZ", "UTC", 1));
	record_the_day();
	return test_harness_run(argc, argv);
}

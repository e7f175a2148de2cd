// SPDX-License-Identifier: GPL-2.0-or-later
/* The HTML report, as a file and in Chromium. */
#include "lib/harness.h"

#include "lib/made_profile.h"
#include "lib/oracle.h"
#include "lib/replay.h"
#include "util/alloc.h"
#include "util/units.h"

#define NR_CGROUPS 3
#define LENGTH 150000
#define ALL_PAGES 65536
#define ONE_IN 8
#define HOSTILE "</script><script>x()</script><img src=x onerror=x()>&lt;\"'"
#define GOAL "--devices devices.csv --data 1TB --budget 400"

/* The test leaves its picture and its printed pages in build/, to be looked at. */
#define BROWSE                                                                      \
	"{ echo '<script>'; cat \"$TOP\"/tests/unit/report_driver.js;"              \
	" echo '</script>'; } >driver; sed '/^<head>$/r driver' r.html >d.html &&"  \
	" HOME=$PWD ${CHROMIUM:-chromium} --headless --disable-gpu --disable-quic"  \
	" --no-first-run --disable-background-networking --disable-sync"            \
	" --disable-component-update --user-data-dir=browser"                       \
	" $([ $(id -u) = 0 ] && echo --no-sandbox) --window-size=1100,4800"         \
	" --screenshot=\"$TOP\"/build/report.png --no-pdf-header-footer"            \
	" --print-to-pdf=\"$TOP\"/build/report.pdf --dump-dom file://$PWD/d.html |" \
	" sed -n 's/.*id=\"seen\" data-json=\"\\([^\"]*\\).*/\\1/p' | base64 -d"

static void describe(struct subject *subject, const char *name, u64 cache_mib,
		     u64 anonymous_mib)
{
	subject->kind = name[1] ? SUBJECT_CGROUP : SUBJECT_HOST;
	subject->name = xstrdup(name);
	subject->seconds = 86400;
	subject->memory[MEMORY_HOST_TOTAL] = 64 << 20;
	subject->memory[MEMORY_CACHE] = cache_mib << 20;
	subject->memory[MEMORY_ANONYMOUS] = anonymous_mib << 20;
}

/* Saves a sampled host with three cgroups, and returns the host's stream. */
static u32 *save_host(const char *last_name)
{
	static const enum pattern patterns[] = { PATTERN_80_20, PATTERN_LOOP,
						 PATTERN_UNIFORM };
	static const u32 pages[] = { 16384, 4096, 16384 };
	const char *names[] = { "/db.service", "/web.service", last_name };
	struct profile profile = made_profile(PATTERN_LOOP, 1, 0, 1);
	u32 *host = xcalloc(NR_CGROUPS * LENGTH, sizeof(*host));
	struct replay *replay = replay_new(8 << 20, ONE_IN, 1);
	int i, j;

	for (i = 0; i < NR_CGROUPS; i++) {
		autofree u32 *own =
			pattern_stream(patterns[i], pages[i], LENGTH, i + 1);
		struct subject *subject =
			append(profile.subjects, profile.nr_subjects);

		for (j = 0; j < LENGTH; j++)
			host[NR_CGROUPS * j + i] = own[j] + i * ALL_PAGES / 4;
		replay_stream(replay, i + 1, own, LENGTH);
		replay_result(replay, i + 1, subject);
		describe(subject, names[i], 12 + 2 * i, 4);
	}
	replay_stream(replay, 0, host, NR_CGROUPS * LENGTH);
	subject_free(profile.subjects);
	replay_result(replay, 0, profile.subjects);
	describe(profile.subjects, "/", 46, 16);
	replay_free(replay);
	save_and_free(&profile, "host.json");
	return host;
}

static void write_devices(void)
{
	write_text("devices.csv", "name,price,capacity,latency,max,owned\n"
				  "RAM,$80,16MiB,1us,12,4\n"
				  "<i>SSD,$45,64MiB,90us,4,\n"
				  "Disk,$180,8TB,8ms,,\n");
}

/* What 'plan' buys for each budget, and its access time, are on that step. */
static void check_steps(struct __test_metadata *_metadata, const json_t *steps)
{
	const json_t *step;
	size_t i;

	EXPECT_LT(4, json_array_size(steps));
	json_array_foreach(steps, i, step) {
		const char *budget, *text, *row, *marks;
		autofree char *ram = NULL;
		struct figure time;

		must(!json_unpack((json_t *)step, "{s:s, s:s, s:s, s:s}",
				  "budget", &budget, "text", &text, "row", &row,
				  "marks", &marks));
		EXPECT_RUNS("cachefit plan host.json " GOAL
			    " --budget %s --json",
			    budget + 1);
		EXPECT_IS(strtod(budget + 1, NULL), result("cost"));
		time = format_time(result("access_time_s"));
		*strchr(time.text, ' ') = '\0';
		ram = xasprintf("RAM: %.0f MiB",
				result("levels.0.bytes") / MIB);
		EXPECT_SAYS(text, budget);
		EXPECT_SAYS(text, time.text);
		EXPECT_EQ(result("levels.1.bytes") > 0, says(text, "<i>SSD"));
		EXPECT_SAYS(row, budget);
		EXPECT_SAYS(marks, ram);
		EXPECT_SAYS(marks, time.text);
	}
}

TEST(a_browser_shows_it_and_prints_it)
{
	autofree u32 *stream = save_host("/" HOSTILE);
	double truth = (double)oracle_misses(stream, NR_CGROUPS * LENGTH,
					     ALL_PAGES, 4096) /
		       (NR_CGROUPS * LENGTH);
	autofree char *tip = NULL;
	json_auto_t *steps = NULL;

	write_devices();
	EXPECT_RUNS("cachefit report host.json " GOAL
		    " --title '</title><b>=1+1' -o r.html");
	EXPECT_RUNS(BROWSE);
	ASSERT_NE(NULL, ran.json) TH_LOG("it said:\n%s", ran.err);
	EXPECT_EQ(0, json_array_size(result_at("faults")));
	EXPECT_STREQ(
		"recommendation curves budgets splits assumptions warnings",
		result_text("sections"));
	EXPECT_STREQ("</title><b>=1+1", result_text("title"));
	EXPECT_SAYS(result_text("shares"), "/" HOSTILE);
	EXPECT_IS(2, result("scripts"));
	EXPECT_IS(0, result("foreign"));
	EXPECT_IS(false, result("overflow"));

	/* The 180 of the disk and three SSDs hold all 144 MiB that are used. */
	EXPECT_SAYS(result_text("recommendation"), "3 \u00d7 64 MiB <i>SSD");
	EXPECT_SAYS(result_text("recommendation"), "<i>SSD 3 64 MiB $45 $135");
	EXPECT_SAYS(result_text("recommendation"), "Total $395");
	EXPECT_SAYS(result_text("recommendation"), "Leave $5 unspent");
	EXPECT_SAYS(result_text("recommendation"),
		    "Most of the gain, for less. At a total cost of $270");

	EXPECT_NEAR(truth, result("line.0"), 0.03);
	EXPECT_TRUE(result("band.1") < truth && truth < result("band.0"));
	EXPECT_TRUE(result("band.0") - result("band.1") < 0.15);
	tip = xstrdup(result_text("tip"));
	EXPECT_SAYS(tip, "Cache of 16 MiB");
	EXPECT_NEAR(100 * result("line.0"), strtod(strchrnul(tip, '\n'), NULL),
		    0.1);
	EXPECT_IS(0, result("tipsLeft"));
	steps = json_incref(result_at("steps"));
	check_steps(_metadata, steps);

	EXPECT_RUNS("pdftotext -l 1 \"$TOP\"/build/report.pdf -");
	EXPECT_SAYS(ran.out, "$395");
	EXPECT_SAYS(ran.out, "Approved by");
	EXPECT_RUNS("pdftotext -f 2 \"$TOP\"/build/report.pdf -");
	EXPECT_SAYS(ran.out, "Access time against cost");
	EXPECT_FALSE(says(ran.out, "Try a budget"));
}

/* The text of the report, which must have no figure that is not a number. */
#define TEXT \
	" -o r.html && ! grep -qiwE 'nan|inf' r.html && sed 's/<[^>]*>/ /g' r.html"
#define LOOPS                                           \
	"for i in $(seq 10); do seq 1024; done >small;" \
	" for i in $(seq 10); do seq 3072; done >large"

TEST(with_no_goal_it_stops_where_money_saves_little)
{
	must_run(LOOPS);
	write_text("devices.csv", "name,price,capacity,latency\n"
				  "RAM,900 EUR,16MiB,1us\n"
				  "SSD,50 EUR,1TB,100us\n"
				  "Disk,100 EUR,8TB,10ms\n");
	/* An SSD takes 10 ms to 1.1, and RAM would take it only to 1.001. */
	EXPECT_RUNS(
		"cachefit report large --unit 4K --devices devices.csv" TEXT);
	EXPECT_SAYS(ran.out, "Buy 1 \u00d7 1 TB SSD, at a cost of 50 EUR.");
	EXPECT_SAYS(ran.out, "from 10 ms to 1.1 ms, about 9.1 times as fast");
	EXPECT_SAYS(ran.out, "RAM from 900 EUR");

	EXPECT_RUNS("seq 1000 | cachefit report - --unit 4K" TEXT);
	EXPECT_SAYS(ran.out, "Buy nothing.");
	EXPECT_SAYS(ran.out, "illustrative, not a quote");
	EXPECT_SAYS(ran.out, "the trace may be too short");
}

TEST(several_inputs_get_a_plan_each_and_a_split)
{
	must_run(LOOPS);
	EXPECT_RUNS(
		"cachefit report small large --unit 4K --budget 80 --json -o r.html");
	EXPECT_IS(80, result("plans.1.cost"));
	/* Only the larger loop is worth holding, and the other then cannot be. */
	EXPECT_RUNS("cachefit report small large --unit 4K --memory 15M" TEXT);
	EXPECT_SAYS(ran.out, "This divides 15 MiB");
	EXPECT_SAYS(ran.out, "MiB 10.0% 100.0% 100.0%");
	EXPECT_RUNS(
		"cachefit report small large --unit 64 --cache 256K --ways 16" TEXT);
	EXPECT_SAYS(ran.out, "small 4 64 KiB 10.0%");
	EXPECT_SAYS(ran.out, "large 12 192 KiB 10.0% 100.0%");
	EXPECT_SAYS(ran.out, "About sharing the processor");
}

TEST(objects_get_a_size_but_no_prices)
{
	must_run(LOOPS);
	EXPECT_RUNS("cachefit report small" TEXT);
	EXPECT_SAYS(ran.out, "A cache of 1,024 objects gets 90%");
	EXPECT_RUNS("echo 7 | cachefit report -" TEXT);
	EXPECT_SAYS(ran.out, "No cache would help");
}

TEST(a_failure_keeps_the_old_file)
{
	static const struct {
		int status;
		const char *arguments, *phrase;
	} cases[] = {
		{ 1, "absent", "absent: cannot read" },
		{ 1, "small --budget 5", "objects have no size" },
		{ 1, "small --unit 4K --data 1TB --budget 5", "too small" },
		{ 1, "host.json --memory 1M", "the workloads need" },
		{ 1, "small --unit 4K --cache 1M --ways 8", "not cache lines" },
		{ 2, "small --budget 5 --target-latency 1ms", "give one of" },
		{ 2, "small --cache 1M", "go together" },
		{ 2, "r.html", "would be lost" },
		{ 2, "$(seq 33)", "at most 32 inputs" },
	};
	size_t i;

	free(save_host("/batch"));
	must_run(LOOPS "; printf precious >r.html");
	for (i = 0; i < ARRAY_SIZE(cases); i++)
		EXPECT_REFUSED(cases[i].status, cases[i].phrase,
			       "cachefit report %s -o r.html",
			       cases[i].arguments);
	EXPECT_RUNS("cat r.html*");
	EXPECT_STREQ("precious", ran.out);
	EXPECT_REFUSED(
		1, "no plan reaches",
		"cachefit report small --unit 4K --target-latency 1ns -o r.html");
	EXPECT_RUNS("grep 'is out of reach' r.html");
}

TEST_MAIN

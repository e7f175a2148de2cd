// SPDX-License-Identifier: GPL-2.0-or-later
/* Curves and plans from a real Prometheus, against plain LRU. */
#include "lib/harness.h"

#include "lib/made_day.h"
#include "lib/servers.h"
#include "util/alloc.h"
#include "util/calendar.h"

#define STEPS_PER_HOUR 4
#define HOURS 6
#define STEPS (HOURS * STEPS_PER_HOUR)
#define STEP_S (HOUR_S / STEPS_PER_HOUR)
#define PEAK_HOUR 3
#define QUIET 1000
#define BUSY 8000
#define PAGES 7000
#define LOOP_PAGES 4500
#define ODD_CGROUP "/a\"b\\c,d} =1"

#define FROM "--prometheus $URL --range 6h --end 2026-01-05T06:00Z "
#define SIZES " --sizes 256,2048,4096,5120,6144,8192 --json"

static const u32 sizes[] = { 256, 2048, 4096, 5120, 6144, 8192 };

/* A module's time from load to unload. Its scrapes are @late_s after each step. */
static struct life {
	const char *labels;
	size_t first_step;
	size_t end_step;
	enum pattern pattern;
	double late_s;
	struct made_day day;
} lives[] = {
	{ "job=\"db\",instance=\"steady\"", 0, STEPS,
	  .pattern = PATTERN_UNIFORM },
	{ "job=\"db\",instance=\"rebooted\"", 0, 10, .pattern = PATTERN_80_20 },
	{ "job=\"db\",instance=\"rebooted\"", 10, STEPS,
	  .pattern = PATTERN_ZIPF },
	{ "job=\"db\",instance=\"retired\"", 0, 8, .pattern = PATTERN_ZIPF },
	{ "job=\"web\",instance=\"late\"", 0, STEPS, PATTERN_UNIFORM,
	  .late_s = 77 },
	{ "job=\"batch\",instance=\"loop\"", 0, STEPS,
	  .pattern = PATTERN_LOOP },
};

#define NR_DB_LIVES 4
static const struct life *const late = &lives[4];

static void scrape(FILE *file, const struct life *life, double time_s)
{
	struct profile totals = made_day_totals(
		&life->day, (double)life->day.nr_steps * STEP_S);

	if (life == lives) {
		(void)append(totals.subjects, totals.nr_subjects);
		totals.subjects[1] = totals.subjects[0];
		totals.subjects[1].name = xstrdup(ODD_CGROUP);
		totals.subjects[1].counts[CACHEFIT_EVICTED] =
			life->day.nr_steps;
	}
	if (life == late)
		totals.subjects->memory[MEMORY_HOST_TOTAL] *= 2;
	if (life == &lives[2]) {
		totals.subjects->memory[MEMORY_CACHE] = 4 << 20;
		totals.subjects->memory[MEMORY_SHMEM] =
			life->day.nr_steps == 3 ? 1 << 20 : 0;
	}
	write_scrape(file, &totals, life->labels, time_s);
	profile_free(&totals);
}

static void live(FILE *file, struct life *life)
{
	double start_s = MONDAY_S + life->late_s;
	size_t step = life->first_step;

	made_day_init(&life->day, 1, 1);
	scrape(file, life, start_s + (double)step * STEP_S + !!step);
	while (step < life->end_step) {
		if (life->pattern == PATTERN_LOOP)
			made_day_step(&life->day, PATTERN_LOOP, 0, LOOP_PAGES,
				      LOOP_PAGES);
		else if (step / STEPS_PER_HOUR == PEAK_HOUR && life != late)
			made_day_step(&life->day, life->pattern, 0, PAGES,
				      BUSY);
		else
			made_day_step(&life->day, life->pattern, 0,
				      life == late ? PAGES : PAGES / 8, QUIET);
		scrape(file, life, start_s + (double)++step * STEP_S);
	}
}

/* Hosts that give no curve: one stands still, and one has larger pages. */
static void add_misfits(FILE *file)
{
	struct profile totals = made_day_totals(&lives->day, 1);
	int i;

	for (i = 0; i < 3; i++) {
		double time_s = MONDAY_S + i * STEP_S;

		totals.unit_bytes = 4096;
		write_scrape(file, &totals, "job=\"stale\"", time_s);
		totals.unit_bytes = 65536;
		write_scrape(file, &totals, "job=\"arm\"", time_s);
		fprintf(file,
			"up{job=\"db\",instance=\"dead\"} 0 %.0f\n"
			"up{job=\"other\",instance=\"dead\"} 0 %.0f\n"
			"cachefit_page_size_bytes{job=\"pruned\"} 4096 %.0f\n"
			"cachefit_watched_seconds_total{job=\"pruned\",cgroup=\"/\"} %.0f %.0f\n",
			time_s, time_s, time_s, i * STEP_S, time_s);
	}
	profile_free(&totals);
}

static void fill_prometheus(void)
{
	FILE *file = fopen("scrapes", "we");
	size_t i;

	must(file);
	for (i = 0; i < ARRAY_SIZE(lives); i++)
		live(file, &lives[i]);
	add_misfits(file);
	must(!fflush(file));
	/* A copy of one host, but for its histogram. */
	must_run("grep steady scrapes | grep -v _bucket |"
		 " sed 's/\"db\"/\"half\"/; s/steady/half/' >half");
	/* One with edges as Prometheus 3 spells them, and both less an edge. */
	must_run(
		"grep steady scrapes | sed 's/\"db\"/\"three\"/; s/steady/new/;"
		" s/\\(le=\"[0-9]*\\)\"/\\1.0\"/' >new");
	must_run(
		"grep -h -e steady -e new scrapes new | grep -v 'le=\"131072[.\"]' |"
		" sed 's/job=\"[a-z]*/job=\"holed/; s/instance=\"/&holed-/' >holed");
	must_run("cat half new holed >>scrapes");
	must(!fseek(file, 0, SEEK_END));
	backfill(file, "scrapes");
}

static double true_misses(const struct life *life, size_t count,
			  size_t first_hour, size_t end_hour, u32 size)
{
	double misses = 0;

	for (; count--; life++) {
		size_t first = first_hour * STEPS_PER_HOUR;
		size_t end = end_hour * STEPS_PER_HOUR;

		first = first > life->first_step ? first : life->first_step;
		end = end < life->end_step ? end : life->end_step;
		if (first < end)
			misses += made_day_misses(&life->day,
						  first - life->first_step,
						  end - life->first_step, size);
	}
	return misses;
}

/* How far the last result is from the oracle, in misses, at worst. */
static double worst_gap(const struct life *life, size_t count,
			size_t first_hour, size_t end_hour)
{
	double worst = fabs(result("references") -
			    true_misses(life, count, first_hour, end_hour, 0));
	size_t i;

	for (i = 0; i < ARRAY_SIZE(sizes); i++) {
		autofree char *path = xasprintf("points.%zu.misses", i);
		double gap =
			fabs(result(path) - true_misses(life, count, first_hour,
							end_hour, sizes[i]));

		if (!(gap <= worst))
			worst = gap;
	}
	return worst;
}

TEST(one_host_has_the_misses_of_plain_lru)
{
	EXPECT_RUNS("cachefit curve " FROM
		    "--selector '{instance=\"steady\"}'" SIZES);
	EXPECT_IS(0, worst_gap(lives, 1, 0, HOURS));
	EXPECT_IS(HOURS * HOUR_S, result("seconds"));
	EXPECT_FALSE(says(ran.err, "several hosts"));
	EXPECT_FALSE(says(ran.err, "part of the time"));
}

TEST(both_spellings_of_an_edge_add_up)
{
	EXPECT_RUNS("cachefit curve " FROM
		    "--selector 'instance=~steady|new'" SIZES);
	EXPECT_IS(2 * true_misses(lives, 1, 0, HOURS, sizes[1]),
		  result("points.1.misses"));
}

TEST(a_class_adds_up_across_a_reboot_and_a_missing_host)
{
	EXPECT_RUNS("cachefit curve " FROM "--selector job=db --windows" SIZES);
	EXPECT_IS(0, worst_gap(lives, NR_DB_LIVES, 0, HOURS));
	EXPECT_IS(3, result("periods.0.windows.1.hosts"));
	EXPECT_IS(2, result("periods.0.windows.2.hosts"));
	EXPECT_SAYS(ran.err, "1 of 3 hosts reported for only a part of the time"
			     " (retired for 33%)");
	EXPECT_SAYS(ran.err, "never reach 1 more");
	EXPECT_SAYS(ran.err, "several hosts");
	EXPECT_IS(4 << 20, result("today.bytes"));
	EXPECT_NEAR(PAGES, result("distinct"), 0.25 * PAGES);
	EXPECT_FALSE(says(ran.err, "disagree"));
}

TEST(the_peak_hour_and_a_time_of_day_can_be_chosen)
{
	EXPECT_RUNS("cachefit curve " FROM
		    "--selector job=db --when peak" SIZES);
	EXPECT_IS(0, worst_gap(lives, NR_DB_LIVES, PEAK_HOUR, PEAK_HOUR + 1));
	EXPECT_SAYS(ran.out, "\"start\": \"2026-01-05T03:00:00Z\"");

	EXPECT_RUNS("TZ=EST5 cachefit curve " FROM
		    "--selector job=db --when Sun,20:00-22:00" SIZES);
	EXPECT_IS(0, worst_gap(lives, NR_DB_LIVES, 1, 3));

	/* India's hours begin at half past. */
	EXPECT_RUNS("TZ=IST-5:30 cachefit curve " FROM
		    "--selector instance=steady --windows" SIZES);
	EXPECT_IS(0, worst_gap(lives, 1, 0, HOURS));
	EXPECT_SAYS(ran.out, "\"start\": \"2026-01-05T02:30:00Z\"");
}

TEST(scrapes_between_the_edges_give_nearly_the_same)
{
	EXPECT_RUNS("cachefit curve " FROM "--selector job=web" SIZES);
	EXPECT_NEAR(0, worst_gap(late, 1, 0, HOURS), 0.04 * STEPS * QUIET);
}

TEST(the_error_allows_for_a_cliff_within_a_bucket)
{
	EXPECT_RUNS("cachefit curve " FROM
		    "--selector job=batch --when 01:00-06:00"
		    " --sizes 4096,4400,4600,5120 --json");
	EXPECT_IS(1, result("points.0.miss_ratio"));
	EXPECT_NEAR(1, result("points.1.miss_ratio"), result("points.1.error"));
	EXPECT_NEAR(0, result("points.2.miss_ratio"), result("points.2.error"));
	EXPECT_IS(0, result("points.3.miss_ratio"));
}

TEST(a_plan_is_made_for_the_mean_and_for_the_peak)
{
	const char *plan = "cachefit plan " FROM "--selector instance=steady"
			   " --devices devices.csv --target-latency 300us";
	double references = true_misses(lives, 1, PEAK_HOUR, PEAK_HOUR + 1, 0);
	double mean_bytes, peak_bytes;

	write_text("devices.csv", "name,price,capacity,latency\n"
				  "RAM,10,8MiB,100ns\ndisk,1,1TB,1ms\n");
	EXPECT_RUNS("%s --json", plan);
	mean_bytes = result("memory.page_cache_bytes");
	peak_bytes = result("peak.levels.0.bytes");
	EXPECT_NEAR(1e-7 + 1e-3 *
				    true_misses(lives, 1, PEAK_HOUR,
						PEAK_HOUR + 1,
						(u32)(mean_bytes / 4096)) /
				    references,
		    result("peak.mean_plan_access_time_s"), 1e-9);
	EXPECT_TRUE(peak_bytes > result("levels.0.bytes"));
	EXPECT_RUNS("%s --when peak --json", plan);
	EXPECT_IS(peak_bytes, result("levels.0.bytes"));
	EXPECT_RUNS("%s", plan);
	EXPECT_SAYS(ran.out, "At the peak (the 1 h from Mon 2026-01-05 03:00)");

	EXPECT_RUNS("cachefit plan " FROM
		    "--selector job=db --budget 500 --policy random --json");
	EXPECT_IS(1 << 20, result("memory.shmem_bytes"));
	EXPECT_RUNS("cachefit plan " FROM
		    "--selector 'job=~db|web' --budget 9");
	EXPECT_SAYS(ran.out, "each of 4 hosts");
	EXPECT_SAYS(ran.err, "from 16 MiB to 32 MiB of RAM");

	EXPECT_RUNS(
		"cachefit report " FROM "--selector 'job=~db|web' --budget 70"
		" --devices devices.csv -o r.html && sed 's/<[^>]*>/ /g' r.html");
	EXPECT_SAYS(ran.out, "for each of 4 hosts, at a cost of");
	EXPECT_SAYS(ran.out, "Total for 4 hosts");
	EXPECT_SAYS(ran.out, "At the peak. In the 1 h from Mon 2026-01-05");
}

TEST(a_report_has_the_class_its_peak_and_its_gaps)
{
	EXPECT_RUNS("cachefit report " FROM "--selector job=db --budget 500"
		    " -o fleet.html && cat fleet.html");
	EXPECT_SAYS(ran.out, "each of 3 hosts");
	EXPECT_SAYS(ran.out, "Mon 2026-01-05 03:00");
	EXPECT_SAYS(ran.out, "retired for 33%");
	/* Prometheus does not know the kernel's release. */
	EXPECT_SAYS(ran.out, "recorded until 2026-01-05T06:00:00Z. It made");

	EXPECT_REFUSED(1, ": its units are 4 KiB",
		       "cachefit report " FROM "--selector job=db -o fleet.html"
		       " --cache 1M --ways 8");
}

TEST(a_cgroups_name_finds_its_series)
{
	EXPECT_RUNS("cachefit curve " FROM
		    "--selector job=db --cgroup '" ODD_CGROUP "'" SIZES);
	EXPECT_IS(0, worst_gap(lives, 1, 0, HOURS));
	EXPECT_IS(STEPS, result("evicted"));
}

TEST(gaps_are_told_and_no_data_is_an_error)
{
	static const char *const cases[][2] = {
		{ "--selector job=none", "no metrics of cachefit for that" },
		{ "--end 2025-01-01", "no metrics of cachefit in the 6 h" },
		{ "--selector job=db --cgroup none", "the cgroup /none" },
		{ "--selector job=web --interval 1m", "no two scrapes" },
		{ "--selector job=db --when 12:00-13:00", "no window lies" },
		{ "--selector job=stale", "never change" },
		{ "--selector job=pruned", "lacks 1 of the 1 series" },
		{ "--selector job=holed", "lacks 2 of the 162 series" },
		{ "--selector 'job=~\"(\"'", "the query failed" },
		{ "", "pages of 4 KiB to 64 KiB" },
		{ "--prometheus $URL/graph", "without /api/v1" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++)
		EXPECT_REFUSED(1, cases[i][1], "cachefit curve " FROM "%s",
			       cases[i][0]);
	EXPECT_RUNS("cachefit curve " FROM
		    "--selector instance=steady --range 1w" SIZES);
	EXPECT_IS(0, worst_gap(lives, 1, 0, HOURS));
	EXPECT_SAYS(ran.err, "data for only 6 h of the 7 d");
	EXPECT_RUNS("cachefit curve " FROM
		    "--selector 'instance=~steady|half'");
	EXPECT_SAYS(ran.err, "the series disagree");
}

TEST(a_query_that_is_too_large_is_asked_in_parts)
{
	struct server server;

	must_run("mkdir small && cp -r data small");
	must(!chdir("small"));
	server = start_prometheus("--query.max-samples=1500");
	EXPECT_RUNS("cachefit curve " FROM "--prometheus localhost:%d/"
		    " --selector job=db" SIZES,
		    server.port);
	EXPECT_IS(0, worst_gap(lives, NR_DB_LIVES, 0, HOURS));
	stop_server(server);

	server = start_prometheus("--query.max-samples=100");
	EXPECT_REFUSED(1, "too many samples",
		       "cachefit curve " FROM
		       "--prometheus localhost:%d --selector job=db",
		       server.port);
	stop_server(server);
}

int main(int argc, char **argv)
{
	autofree char *url = NULL;
	struct server server;
	int status;

	enter_scratch_folder();
	need_prometheus();
	fill_prometheus();
	server = start_prometheus("");
	url = xasprintf("http://127.0.0.1:%d", server.port);
	must(!setenv("URL", url, 1) && !setenv("TZ", "UTC", 1));
	status = test_harness_run(argc, argv);
	stop_server(server);
	return status;
}

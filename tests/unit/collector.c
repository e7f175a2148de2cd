// SPDX-License-Identifier: GPL-2.0-or-later
/* record, top and export on saved readings, against a plain LRU cache. */
#include "lib/harness.h"

#include "lib/made_day.h"
#include "lib/servers.h"
#include "profile/rows.h"

#define REPLAY " --collector replay:readings "
#define STEP_S 600
#define NR_STEPS 6
#define PAGES 3000
#define LENGTH 20000
#define CACHE_PAGES 1024

static struct made_day day;

static void put_record(FILE *file, const char *heading, int step)
{
	struct profile totals = made_day_totals(&day, 0);
	const struct field *field;
	struct row row;
	size_t i, j;

	fprintf(file,
		"%s\nhost_total_bytes %d\ncache_bytes %d\nanonymous_bytes %d\n",
		heading, MADE_RAM_BYTES, CACHE_PAGES * 4096,
		step == 2 ? 9000 : 7000);
	for_each_field(field) {
		for (i = 0; i < field_nr_rows(field); i++) {
			if (!row_fetch(totals.subjects, field, i, &row))
				continue;
			fputs(field->name, file);
			for (j = 0; j < row.nr_values; j++)
				fprintf(file, " %llu", row.values[j]);
			fputc('\n', file);
		}
	}
	fputs("end\n", file);
	profile_free(&totals);
}

/* An hour of a host that was busy before. /batch does it all until it goes. */
static void save_readings(void)
{
	FILE *file = fopen("readings", "w");
	int step;

	must(file);
	made_day_init(&day, 1, 1);
	for (step = 0; step <= NR_STEPS; step++) {
		made_day_step(&day, step < 4 ? PATTERN_ZIPF : PATTERN_UNIFORM,
			      0, PAGES, LENGTH);
		fprintf(file, "reading %.0f\n", MONDAY_S + step * STEP_S);
		put_record(file, "host 1 /", step);
		if (step <= 2)
			put_record(file, "cgroup 7 /batch", step);
	}
	must(!fclose(file));
}

/* Of the steps that end at the readings from @first to @last. */
static double truth(size_t first, size_t last, u32 size)
{
	return made_day_misses(&day, first, last + 1, size) /
	       ((double)(last + 1 - first) * LENGTH);
}

TEST(a_recording_is_the_difference_of_its_readings)
{
	EXPECT_RUNS("cachefit record" REPLAY "-o all.json --json");
	EXPECT_IS(NR_STEPS * LENGTH, result("subjects.0.references"));
	EXPECT_NEAR(NR_STEPS * STEP_S, result("subjects.0.seconds"), 1e-3);
	EXPECT_STREQ("/batch", result_text("subjects.1.name"));
	EXPECT_IS(2 * LENGTH, result("subjects.1.references"));
	EXPECT_RUNS("cachefit curve all.json --sizes 256,2048 --json");
	EXPECT_NEAR(truth(1, 6, 256), result("points.0.miss_ratio"), 1e-9);
	EXPECT_NEAR(truth(1, 6, 2048), result("points.1.miss_ratio"), 1e-9);
	EXPECT_RUNS("cat all.json");
	EXPECT_IS(9000, result("subjects.0.memory.anonymous_bytes"));
	EXPECT_STREQ("2026-01-05T01:00:00Z", result_text("recorded_at"));

	EXPECT_RUNS("cachefit record" REPLAY "-o part.json --duration 30m");
	EXPECT_RUNS("cachefit curve part.json --sizes 256 --json");
	EXPECT_NEAR(truth(1, 3, 256), result("points.0.miss_ratio"), 1e-9);
}

TEST(a_chosen_cgroup_that_goes_keeps_its_counts)
{
	EXPECT_RUNS("cachefit record" REPLAY
		    "-o one.json --cgroup batch --json");
	EXPECT_IS(1, json_array_size(result_at("subjects")));
	EXPECT_IS(2 * LENGTH, result("subjects.0.references"));
	EXPECT_SAYS(ran.err, "/batch was removed during the recording");
	EXPECT_REFUSED(1, "no cgroup /web",
		       "cachefit record" REPLAY "-o no.json --cgroup web");
}

TEST(each_window_has_its_own_references)
{
	EXPECT_RUNS("TZ=UTC cachefit record" REPLAY
		    "-o day.json --interval 30m");
	EXPECT_SAYS(ran.err, "Added 2 windows");
	EXPECT_RUNS(
		"TZ=UTC cachefit curve day.json --when 00:30-01:00 --sizes 256 --json");
	EXPECT_IS(3 * LENGTH, result("references"));
	EXPECT_NEAR(truth(4, 6, 256), result("points.0.miss_ratio"), 1e-9);
}

TEST(top_shows_the_last_interval)
{
	EXPECT_RUNS("cachefit top" REPLAY "-d 10m --window 10m --json");
	EXPECT_IS(2, json_array_size(result_at("cgroups")));
	EXPECT_NEAR((double)LENGTH / STEP_S,
		    result("cgroups.0.references_per_s"), 1e-6);
	EXPECT_NEAR(truth(1, 1, CACHE_PAGES / 2),
		    result("cgroups.0.half_miss_ratio"), 1e-9);
	EXPECT_NEAR(truth(1, 1, CACHE_PAGES * 2),
		    result("cgroups.0.double_miss_ratio"), 1e-9);

	/* It ends with the readings. */
	EXPECT_RUNS(
		"cachefit top" REPLAY
		"-d 10m --window 10m -n 0 --csv | awk -F, 'NR > 1 { n++; last = $6 } END { print \"[\" n \",\" last \"]\" }'");
	EXPECT_IS(NR_STEPS + 2, result("0"));
	EXPECT_NEAR(truth(6, 6, CACHE_PAGES), result("1"), 1e-9);
}

#define SERIES(name)                     \
	" | awk -v want='cachefit_" name \
	"' '$1 == want { print \"[\" $2 \"]\" }'"

TEST(export_has_the_totals_and_leaves_out_what_was_not_measured)
{
	EXPECT_RUNS("cachefit export" REPLAY "-o -" SERIES(
		"references_total{cgroup=\"/\",access=\"read\"}"));
	EXPECT_IS((NR_STEPS + 1) * LENGTH, result("0"));
	EXPECT_RUNS("cachefit export" REPLAY "-o -" SERIES(
		"stack_distance_bytes_bucket{cgroup=\"/\",on_miss=\"fetch\",le=\"1048576\"}"));
	EXPECT_IS((NR_STEPS + 1) * LENGTH -
			  made_day_misses(&day, 0, NR_STEPS + 1, 256),
		  result("0"));

	EXPECT_RUNS("cachefit export" REPLAY
		    "-o - | grep -c 'event=\"direct\"'");
	EXPECT_RUNS(
		"sed '/^direct /d; s/^lost .*/&\\nlater a b/' readings | cachefit export --collector replay:- -o -");
	EXPECT_SAYS(ran.out, "event=\"added\"");
	EXPECT_FALSE(says(ran.out, "event=\"direct\""));
}

TEST(export_serves_them)
{
	const char *reply;
	long port, pid;

	EXPECT_RUNS(
		"cachefit export" REPLAY
		"--listen 127.0.0.1:0 >/dev/null 2>log & echo $!;"
		" until grep -qs Serving log; do kill -0 $! || exit; sleep 0.1; done;"
		" sed -n 's,.*:\\([0-9]*\\)/metrics,\\1,p' log");
	pid = strtol(ran.out, NULL, 10);
	port = strtol(strchr(ran.out, '\n'), NULL, 10);
	reply = http_exchange((int)port, "GET /metrics HTTP/1.0\r\n\r\n");
	EXPECT_SAYS(
		reply,
		"cachefit_references_total{cgroup=\"/\",access=\"read\"} 140000");
	EXPECT_RUNS("kill %ld", pid);
}

TEST(bad_readings_are_refused_with_their_line)
{
	static const char *const cases[][2] = {
		{ "head -c 0", "bad:1: the file is empty" },
		{ "head -n 5", "bad:5: the text is cut short" },
		{ "sed 1d", "bad:1: host: a reading is" },
		{ "sed '1s/ .*/ soon/'",
		  "bad:1: reading: expected the seconds" },
		{ "sed 's/^reading .*/reading 5/'", "host: a reading is" },
		{ "sed '1s/ .*/ 5/'", "more than a day" },
		{ "sed '2s,/,root,'",
		  "bad:2: host: expected an id and a path" },
		{ "sed '6s/ /&x/'", "bad:6: reads: expected" },
		{ "sed 's/^first_touches /&9/'",
		  "end: its distances do not add up" },
		{ "sed '6s/ /&99/'", "went down" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++)
		EXPECT_REFUSED(
			1, cases[i][1],
			"%s <readings >bad && cachefit record --collector replay:bad -o no.json",
			cases[i][0]);
	EXPECT_REFUSED(2, "expected module or replay:FILE",
		       "cachefit top --collector replay:");
	EXPECT_REFUSED(2, "do not go with",
		       "cachefit record" REPLAY "-o no.json -- true");
	EXPECT_EXIT(1, "test -e no.json");
}

TEST(readings_from_an_editor_are_the_same)
{
	EXPECT_RUNS(
		"cachefit export" REPLAY
		"-o plain && sed 's/^end$/&\\n/; s/$/\\r/' readings | iconv -t UTF-16 | cachefit export --collector replay:- -o - | cmp - plain");
}

int main(int argc, char **argv)
{
	enter_scratch_folder();
	save_readings();
	return test_harness_run(argc, argv);
}

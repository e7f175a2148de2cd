// SPDX-License-Identifier: GPL-2.0-or-later
/* The exported series: their form, and what their wide buckets cost. */
#include "lib/harness.h"

#include "lib/made_profile.h"
#include "lib/oracle.h"
#include "lib/servers.h"
#include "model/lru.h"
#include "profile/rows.h"
#include "prometheus/families.h"
#include "util/alloc.h"

#define SERIES_PER_SUBJECT 344

static void write_metrics(const char *path, const char *cgroup)
{
	struct profile totals = made_profile(PATTERN_ZIPF, 20000, 50000, 3);
	struct subject *subject = append(totals.subjects, totals.nr_subjects);
	autofree char *text = NULL;

	subject->name = xstrdup(cgroup);
	text = exposition_text(&totals, 0);
	write_text(path, text);
	profile_free(&totals);
}

TEST(promtool_passes_them_and_the_manual_has_each)
{
	write_metrics("odd.prom", "/a\"} 1\nevil{b=\"\\\xff\033");
	EXPECT_RUNS("promtool check metrics <odd.prom");
	EXPECT_RUNS("grep -c '^cachefit_' odd.prom");
	EXPECT_IS(2 * SERIES_PER_SUBJECT + 3, strtol(ran.out, NULL, 10));
	EXPECT_EXIT(1, "grep -v -e '^cachefit_' -e '^# ' odd.prom");
	EXPECT_RUNS(
		"for name in $(awk '$2 == \"TYPE\" { print $3 }' odd.prom) %d; do"
		" grep -qw $name \"$TOP\"/Documentation/commands/export.rst"
		" || echo $name; done",
		SERIES_PER_SUBJECT);
	EXPECT_STREQ("", ran.out);
}

TEST(the_node_exporter_serves_the_file_and_its_edges_are_understood)
{
	const struct axis edges = { "le", .count = METRICS_NR_EDGES };
	struct server server;
	const char *at;
	int count = 0;

	must_run("mkdir textfile");
	write_metrics("textfile/cachefit.prom", "/<script>");
	server = start_go_server(
		"prometheus-node-exporter --collector.disable-defaults"
		" --collector.textfile --collector.textfile.directory=textfile",
		"node.log");
	at = http_exchange(server.port, GET_METRICS);
	stop_server(server);
	EXPECT_SAYS(at, "node_textfile_scrape_error 0");
	while ((at = strstr(at + 1, ",le=\""))) {
		autofree char *edge =
			xasprintf("%.*s", (int)strcspn(at + 5, "\""), at + 5);

		EXPECT_IS(count++ % METRICS_NR_EDGES,
			  axis_index(&edges, edge, 4096));
	}
	EXPECT_IS(2 * CACHEFIT_NR_KINDS * METRICS_NR_EDGES, count);
}

TEST(a_sampled_curve_keeps_its_accuracy_and_an_honest_error)
{
	enum {
		PAGES = 60000,
		LENGTH = 400000
	};
	static const u32 sizes[] = { 3000, 8192, 15000, 32768, 45000 };
	double fine_error = 0, coarse_error = 0, outside = 0;
	enum pattern pattern;
	size_t i;

	for (pattern = 0; pattern < NR_PATTERNS; pattern++) {
		autofree u32 *stream =
			pattern_stream(pattern, PAGES, LENGTH, 1);
		struct profile profile =
			made_profile(pattern, PAGES, LENGTH, 20);
		struct subject subject = {};
		struct curve fine, coarse;
		struct metrics metrics;

		metrics_from_subject(&metrics, profile.subjects);
		metrics_to_subject(&metrics, &subject);
		EXPECT_EQ(NULL, rows_check(&subject));
		must(!lru_curve(&fine, profile.subjects) &&
		     !lru_curve(&coarse, &subject));
		for (i = 0; i < ARRAY_SIZE(sizes); i++) {
			struct curve_point point = curve_at(&coarse, sizes[i]);
			struct curve_point finer = curve_at(&fine, sizes[i]);
			double truth = (double)oracle_misses(stream, LENGTH,
							     PAGES, sizes[i]) /
				       LENGTH;

			fine_error += fabs(finer.misses - truth);
			coarse_error += fabs(point.misses - truth);
			outside += fabs(point.misses - truth) > point.error;
			EXPECT_TRUE(point.error >= 0.7 * finer.error);
		}
		curve_free(&fine);
		curve_free(&coarse);
		profile_free(&profile);
	}
	TH_LOG("mean error %.4f, and %.4f before export", coarse_error / 25,
	       fine_error / 25);
	EXPECT_NEAR(fine_error / 25, coarse_error / 25, 0.002);
	EXPECT_NEAR(0, outside, 1);
}

TEST(a_bucket_below_the_one_before_it_counts_as_empty)
{
	struct subject subject = {
		.counts = { 100 },
		.reuse = { .samples = 100, .sampled = 100, .first = { 20 } },
	};
	struct metrics metrics;
	struct curve curve;

	metrics_from_subject(&metrics, &subject);
	memcpy(metrics.within, (double[]){ 50, 48.5, 80 }, 3 * sizeof(double));
	subject = (struct subject){};

	metrics_to_subject(&metrics, &subject);
	ASSERT_EQ(0, lru_curve(&curve, &subject));
	EXPECT_NEAR(0.5, curve_at(&curve, 32).misses, 1e-9);
	EXPECT_NEAR(0.5, curve_at(&curve, 64).misses, 1e-9);
	EXPECT_NEAR(0.2, curve_at(&curve, 128).misses, 1e-9);
	curve_free(&curve);
}

TEST(overwrites_and_the_storage_come_through)
{
	struct metrics metrics;
	struct subject *subject = xcalloc(2, sizeof(*subject));
	struct curve curve;

	subject->counts[CACHEFIT_WRITES] = 100;
	subject->reuse.samples = subject->reuse.sampled = 100;
	subject->reuse.distance[CACHEFIT_FETCH][cachefit_bucket(5000)] = 30;
	subject->reuse.distance[CACHEFIT_OVERWRITE][CACHEFIT_NR_BUCKETS - 1] =
		70;
	metrics_from_subject(&metrics, subject);
	metrics.storage[MEDIUM_NVME][STORAGE_USED] = 5e9;
	metrics.storage[MEDIUM_NVME][STORAGE_SIZE] = 9e9;
	metrics_to_subject(&metrics, &subject[1]);
	ASSERT_EQ(0, lru_curve(&curve, &subject[1]));
	EXPECT_NEAR(0.3, curve_at(&curve, 4096).fetches, 1e-9);
	EXPECT_NEAR(0, curve_at(&curve, 5120).fetches, 1e-9);
	EXPECT_NEAR(0.7, curve_at(&curve, 0x1p33).misses, 1e-9);
	EXPECT_IS(MEDIUM_NVME, subject[1].filesystems->medium);
	EXPECT_IS(5e9, subject[1].filesystems->used_bytes);
	curve_free(&curve);
	subject_free(&subject[1]);
	free(subject);
}

int main(int argc, char **argv)
{
	enter_scratch_folder();
	need_prometheus();
	return test_harness_run(argc, argv);
}

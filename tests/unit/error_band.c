// SPDX-License-Identifier: GPL-2.0-or-later
/* How often a sampled curve's error covers plain LRU, where a few pages are hot. */
#include "cli/console.h"
#include "lib/harness.h"

#include "lib/oracle.h"
#include "lib/pattern.h"
#include "lib/random.h"
#include "lib/replay.h"
#include "model/lru.h"
#include "profile/tally.h"
#include "util/alloc.h"

#define NR_PARTS 3
#define PART_PAGES 8192
#define LENGTH 60000
#define BATCH 1000
#define ONE_IN 8
#define ROUNDS 60

/* Most samples miss the hottest pages of the first part. */
static u32 *mixed_stream(void)
{
	static const enum pattern patterns[] = { PATTERN_ZIPF, PATTERN_LOOP,
						 PATTERN_UNIFORM };
	u32 *stream = xcalloc(LENGTH, sizeof(*stream));
	int i, j;

	for (i = 0; i < NR_PARTS; i++) {
		autofree u32 *part = pattern_stream(patterns[i], PART_PAGES,
						    LENGTH / NR_PARTS, i + 1);

		for (j = 0; j < LENGTH / NR_PARTS; j++)
			stream[NR_PARTS * j + i] = part[j] + i * PART_PAGES;
	}
	return stream;
}

static void record(struct subject *subject, const u32 *stream, u32 seed)
{
	struct replay *replay = replay_new(512 << 10, ONE_IN, seed);

	replay_stream(replay, 0, stream, LENGTH);
	replay_result(replay, 0, subject);
	replay_free(replay);
}

/* A trace's hash is fixed, so the keys change in its place. */
static void import(struct subject *subject, const u32 *stream, u32 seed)
{
	struct trace_options options = { .rate = 1.0 / ONE_IN };
	struct tally *tally = sampled_tally_new(&options, &console);
	struct random random = random_seeded(seed);
	u64 factor = random_word(&random) | 1, keys[BATCH];
	int at, i;

	for (at = 0; at < LENGTH; at += BATCH) {
		for (i = 0; i < BATCH; i++)
			keys[i] = stream[at + i] * factor;
		must(!tally->add(tally, keys, BATCH));
	}
	*subject = (struct subject){ .counts[CACHEFIT_READS] = LENGTH };
	tally->finish(tally, subject);
}

static void check_coverage(struct __test_metadata *_metadata,
			   void (*sample)(struct subject *subject,
					  const u32 *stream, u32 seed))
{
	static const u32 sizes[] = { 256, 1024, 4096, 8192 };
	double truths[ARRAY_SIZE(sizes)], inside[ARRAY_SIZE(sizes)] = {};
	autofree u32 *stream = mixed_stream();
	static struct subject subject;
	double width = 0;
	size_t i;
	u32 seed;

	for (i = 0; i < ARRAY_SIZE(sizes); i++)
		truths[i] = (double)oracle_misses(stream, LENGTH,
						  NR_PARTS * PART_PAGES,
						  sizes[i]) /
			    LENGTH;
	for (seed = 0; seed < ROUNDS; seed++) {
		struct curve curve;

		sample(&subject, stream, seed);
		must(!lru_curve(&curve, &subject));
		for (i = 0; i < ARRAY_SIZE(sizes); i++) {
			struct curve_point at = curve_at(&curve, sizes[i]);

			inside[i] += fabs(at.misses - truths[i]) <= at.error;
			width += at.error;
		}
		curve_free(&curve);
	}
	/* Of 60 intervals at 95%, chance may put 9 outside. */
	for (i = 0; i < ARRAY_SIZE(sizes); i++)
		EXPECT_NEAR(ROUNDS, inside[i], 9);
	EXPECT_NEAR(0, width / ROUNDS / (double)i, 0.05);
}

TEST(a_recording_allows_for_hot_pages_that_it_missed)
{
	check_coverage(_metadata, record);
}

TEST(so_does_a_sampled_trace)
{
	check_coverage(_metadata, import);
}

TEST_MAIN

// SPDX-License-Identifier: GPL-2.0-or-later
/* The module's trackers and the curve made from them, against a plain LRU. */
#include "lib/harness.h"

#include "lib/oracle.h"
#include "lib/pattern.h"
#include "lib/random.h"
#include "lib/replay.h"
#include "lib/truth.h"
#include "model/lru.h"
#include "profile/rows.h"
#include "util/alloc.h"

#define ROOMY (4 << 20)
#define NR_SIZES 8

static struct subject subject;

static struct curve curve_of(struct replay *replay, int tracker)
{
	struct curve curve;

	replay_result(replay, tracker, &subject);
	must(!rows_check(&subject) && !lru_curve(&curve, &subject));
	return curve;
}

static double mean_error(struct replay *replay, int tracker,
			 const struct truth *truth)
{
	struct curve curve = curve_of(replay, tracker);
	double error = truth_error(truth, &curve);

	curve_free(&curve);
	return error;
}

TEST(unsampled_streams_give_exact_misses_with_deletions_too)
{
	u32 seed;

	for (seed = 0; seed < 60; seed++) {
		struct random random = random_seeded(seed);
		u32 pages = 5 + random_below(&random, 1500), bucket;
		size_t length = 1 + random_below(&random, 6000), i;
		autofree u32 *stream =
			pattern_stream(seed % NR_PATTERNS, pages, length, seed);
		struct replay *replay = replay_new(ROOMY / 8, 1, seed);
		struct curve curve;

		for (i = 1; i < length; i++) {
			if (random_share(&random) < 0.15 * (seed % 3))
				stream[i] = stream[random_below(&random, i)] |
					    ORACLE_DELETE;
		}
		replay_stream(replay, 0, stream, length);
		curve = curve_of(replay, 0);
		EXPECT_FALSE(curve.sampled);
		for (bucket = 0; bucket < cachefit_bucket(2ULL * pages);
		     bucket += 7) {
			u32 size = cachefit_bucket_high(bucket);

			EXPECT_NEAR(oracle_misses(stream, length, pages, size),
				    curve_at(&curve, size).misses *
					    curve.references,
				    1e-6);
		}
		curve_free(&curve);
		replay_free(replay);
	}
}

TEST(reuse_times_are_exact)
{
	enum {
		PAGES = 700,
		LENGTH = 20000
	};
	autofree u32 *stream = pattern_stream(PATTERN_ZIPF, PAGES, LENGTH, 1);
	struct replay *replay = replay_new(ROOMY, 1, 1);
	u64 last[PAGES] = {}, expected[CACHEFIT_NR_BUCKETS] = {}, now;

	for (now = 1; now <= LENGTH; now++) {
		u64 *then = &last[stream[now - 1]];

		if (*then)
			expected[cachefit_bucket(now - *then)]++;
		*then = now;
	}
	replay_stream(replay, 0, stream, LENGTH);
	replay_result(replay, 0, &subject);
	EXPECT_EQ(0, memcmp(expected, subject.reuse.time, sizeof(expected)));
	replay_free(replay);
}

TEST(sampled_curves_are_close_and_their_errors_honest)
{
	enum {
		PAGES = 16384,
		LENGTH = 100000,
		ROUNDS = 20
	};
	enum pattern pattern;

	for (pattern = 0; pattern < NR_PATTERNS; pattern++) {
		autofree u32 *stream =
			pattern_stream(pattern, PAGES, LENGTH, 1);
		struct truth truth = truth_of(stream, LENGTH, PAGES, NR_SIZES);
		double error = 0, width = 0;
		int seed, i, inside = 0;

		/* Far-apart pages lose the even spacing: the harder case. */
		for (i = 0; i < LENGTH; i++)
			stream[i] = stream[i] << 12 |
				    (stream[i] * stream[i] * 2654435761U) >> 20;
		for (seed = 0; seed < ROUNDS; seed++) {
			struct replay *replay = replay_new(ROOMY / 8, 10, seed);
			struct curve curve;

			replay_stream(replay, 0, stream, LENGTH);
			error += mean_error(replay, 0, &truth) / ROUNDS;
			curve = curve_of(replay, 0);
			for (i = 0; i < NR_SIZES; i++) {
				struct curve_point point =
					curve_at(&curve, truth.sizes[i]);

				inside +=
					fabs(point.misses - truth.misses[i]) <=
					point.error + 1e-9;
				width += point.error / (ROUNDS * NR_SIZES);
			}
			curve_free(&curve);
			replay_free(replay);
		}
		EXPECT_NEAR(0, error, 0.02);
		EXPECT_NEAR(1, (double)inside / (ROUNDS * NR_SIZES), 0.1);
		EXPECT_NEAR(0, width, 0.08);
	}
}

TEST(a_pool_far_smaller_than_the_working_sets_still_gives_the_curves)
{
	enum {
		PAGES = 65536,
		LENGTH = 300000,
		TURN = 100
	};
	struct replay *replay = replay_new(ROOMY / 8, 1, 1);
	u32 *streams[REPLAY_TRACKERS];
	int i, at;

	for (i = 0; i < REPLAY_TRACKERS; i++)
		streams[i] = pattern_stream(i, PAGES, LENGTH, i);
	for (at = 0; at < LENGTH; at += TURN) {
		for (i = 0; i < REPLAY_TRACKERS; i++)
			replay_stream(replay, i, streams[i] + at, TURN);
	}
	for (i = 0; i < REPLAY_TRACKERS; i++) {
		struct truth truth =
			truth_of(streams[i], LENGTH, PAGES, NR_SIZES);

		EXPECT_NEAR(0, mean_error(replay, i, &truth), 0.02);
		EXPECT_GT(subject.reuse.thinned, PAGES / 2);
		EXPECT_EQ(0, subject.reuse.lost);
		free(streams[i]);
	}
	replay_free(replay);
}

TEST(the_rate_may_fall_and_rise_during_a_recording)
{
	enum {
		PAGES = 32768,
		PART = 40000
	};
	static const u32 one_in[] = { 1, 8, 30, 15, 7, 20, 10, 5 };
	const size_t length = PART * ARRAY_SIZE(one_in);
	enum pattern pattern;
	size_t i;

	for (pattern = 0; pattern < NR_PATTERNS; pattern++) {
		autofree u32 *stream =
			pattern_stream(pattern, PAGES, length, 1);
		struct truth truth = truth_of(stream, length, PAGES, NR_SIZES);
		struct replay *replay = replay_new(ROOMY, 1, pattern);

		for (i = 0; i < ARRAY_SIZE(one_in); i++) {
			cachefit_tracker_set_period(
				replay->trackers,
				one_in[i] * CACHEFIT_PERIOD_ALL);
			replay_stream(replay, 0, stream + i * PART, PART);
		}
		EXPECT_NEAR(0, mean_error(replay, 0, &truth), 0.02);
		replay_free(replay);
	}
}

TEST(a_single_scan_shows_no_reuse_at_any_rate)
{
	enum {
		PAGES = 100000
	};
	autofree u32 *stream = pattern_stream(PATTERN_LOOP, PAGES, PAGES, 1);
	u32 seed;

	for (seed = 0; seed < 20; seed++) {
		struct replay *replay =
			replay_new(65536, 1 + seed * seed, seed);
		struct curve curve;

		replay_stream(replay, 0, stream, PAGES);
		curve = curve_of(replay, 0);
		EXPECT_NEAR(1, curve_floor(&curve)->misses, 1e-9);
		curve_free(&curve);
		replay_free(replay);
	}
}

TEST(any_sequence_of_events_gives_all_memory_back)
{
	u32 seed;

	for (seed = 0; seed < 20; seed++) {
		struct replay *replay = replay_new(8192 << seed % 5, 1, seed);
		const struct cachefit_pool *pool = &replay->set.pool;
		struct random random = random_seeded(seed);
		int step, i;

		for (step = 0; step < 30000; step++) {
			u32 page = random_below(&random, 1 << (4 + step % 11));

			i = (int)random_below(&random, REPLAY_TRACKERS);
			if (random_share(&random) < 0.2)
				page |= ORACLE_DELETE;
			if (random_share(&random) < 0.01)
				cachefit_tracker_set_period(
					&replay->trackers[i],
					CACHEFIT_PERIOD_ALL +
						random_below(&random, 1000));
			replay_stream(replay, i, &page, 1);
		}
		for (i = 0; i < REPLAY_TRACKERS; i++) {
			replay_result(replay, i, &subject);
			EXPECT_EQ(NULL, rows_check(&subject));
			cachefit_tracker_destroy(&replay->trackers[i]);
		}
		EXPECT_EQ(pool->nr_keys - 1, pool->nr_free_keys);
		EXPECT_EQ(pool->nr_blocks - 1, pool->nr_free_blocks);
		replay_free(replay);
	}
}

TEST_MAIN

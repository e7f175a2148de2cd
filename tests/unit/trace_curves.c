// SPDX-License-Identifier: GPL-2.0-or-later
/* The exact engine, sampling, import and merge, against plain LRU. */
#include "lib/harness.h"

#include <cachefit/sampling.h>

#include "lib/made_profile.h"
#include "lib/oracle.h"
#include "lib/random.h"
#include "lib/trace_files.h"
#include "profile/distinct.h"
#include "profile/lru_stack.h"
#include "trace/sample_hash.h"
#include "util/alloc.h"

static u32 *write_pattern(const char *path, enum pattern pattern, u32 pages,
			  size_t length)
{
	u32 *stream = pattern_stream(pattern, pages, length, pages);
	autofree u64 *keys = xcalloc(length, sizeof(*keys));
	size_t i;

	for (i = 0; i < length; i++)
		keys[i] = stream[i] * 0xd1342543de82ef95ULL;
	write_oracle_general(path, keys, length);
	return stream;
}

/* Counts the wrong distances and times, against a stack that is an array. */
static size_t mistakes(u32 seed, u32 period, enum vector_level widest)
{
	enum {
		KEYS = 300,
		LENGTH = 1200000
	};
	struct random random = random_seeded(seed);
	u64 order[KEYS], last[KEYS], keys[KEY_BATCH], now = 0;
	size_t depth = 0, wrong = 0, count, i, at;
	struct lru_stack stack;
	struct lru_batch reuses;

	lru_stack_init(&stack);
	while (now < LENGTH) {
		/* A new bitmap forgets it. */
		stack.bitmap.widest = widest;
		count = 1 + random_below(&random, KEY_BATCH);
		for (i = 0; i < count; i++)
			keys[i] = (u64)(KEYS * pow(random_share(&random), 12));
		lru_stack_touch(&stack, keys, count,
				period * CACHEFIT_PERIOD_ALL, &reuses);
		for (i = 0; i < count; last[keys[i++]] = now++) {
			for (at = 0; at < depth && order[at] != keys[i];)
				at++;
			wrong += reuses.distances[i] !=
				 (at < depth ? at + 1 : 0);
			wrong += at < depth &&
				 reuses.times[i] !=
					 (now - last[keys[i]]) * period;
			depth += at == depth;
			memmove(order + 1, order, at * sizeof(*order));
			order[0] = keys[i];
		}
	}
	lru_stack_free(&stack);
	return wrong;
}

TEST(each_distance_and_time_is_right_with_any_vectors)
{
	enum vector_level level;

	for (level = VECTORS_AVX512; level <= VECTORS_BASIC; level++)
		EXPECT_EQ(0, mistakes(VECTORS_BASIC - level, 1, level));
}

TEST(times_past_32_bits_are_right)
{
	EXPECT_EQ(0, mistakes(7, 1000003, VECTORS_AVX512));
}

TEST(a_trace_and_its_profile_give_exact_counts_at_any_size)
{
	enum pattern pattern;

	for (pattern = 0; pattern < NR_PATTERNS; pattern++) {
		struct random random = random_seeded(pattern);
		u32 pages = pattern ? 1000 + 7000 * pattern : 400000;
		size_t length = pattern ? 100000 : 2500000;
		autofree u32 *stream =
			write_pattern("t", pattern, pages, length);
		u32 size = 1 + random_below(&random, pages / 2);
		u64 misses = oracle_misses(stream, length, pages, size);

		EXPECT_RUNS("cachefit curve t --sizes %u,%u --json", size,
			    pages - 1);
		EXPECT_IS(misses, result("points.0.misses"));
		EXPECT_IS(oracle_misses(stream, length, pages, pages - 1),
			  result("points.1.misses"));
		EXPECT_IS(oracle_misses(stream, length, pages, pages),
			  result("distinct"));
		EXPECT_RUNS("cachefit import t -o p >/dev/null &&"
			    " cachefit curve p --sizes %u --json",
			    size);
		EXPECT_IS(misses, result("points.0.misses"));
		EXPECT_IS(0, result("points.0.error"));
	}
}

TEST(counts_of_one_distance_pass_16_bits)
{
	EXPECT_RUNS(
		"yes \"$(seq 3)\" | head -n 300000 | cachefit curve - --sizes 2,3 --json");
	EXPECT_IS(300000, result("points.0.misses"));
	EXPECT_IS(3, result("points.1.misses"));
}

TEST(samples_are_near_the_truth_and_say_how_near)
{
	static const char *const ways[] = { "--sample 0.05", "--max-keys 8192",
					    "--max-keys 40000",
					    "--sample 0.2 --max-keys 8192" };
	enum {
		PAGES = 200000,
		LENGTH = 1000000
	};
	autofree u32 *stream = write_pattern("t", PATTERN_ZIPF, PAGES, LENGTH);
	double distinct = (double)oracle_misses(stream, LENGTH, PAGES, PAGES);
	double truth =
		(double)oracle_misses(stream, LENGTH, PAGES, 50000) / LENGTH;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(ways); i++) {
		EXPECT_RUNS("cachefit import t %s -o p >/dev/null &&"
			    " cachefit curve p --sizes 50000 --json",
			    ways[i]);
		EXPECT_IS(true, result("sampled"));
		EXPECT_IS(LENGTH, result("references"));
		EXPECT_NEAR(distinct, result("distinct"), 0.02 * distinct);
		EXPECT_NEAR(truth, result("points.0.miss_ratio"),
			    result("points.0.error"));
		EXPECT_TRUE(result("points.0.error") < 0.03);
	}
	EXPECT_REFUSED(1, "none of its keys was sampled",
		       "seq 9 | cachefit curve - --sample 0.00001");
	EXPECT_REFUSED(
		1, "none of its keys was sampled",
		"seq 9 >few && cachefit import few few -o none --sample 0.00001");
}

/* One key, which every rate samples, ends each batch and starts the next. */
TEST(a_reuse_across_a_change_of_rate_has_a_time)
{
	const size_t length = 400UL * KEY_BATCH;
	autofree u64 *keys = xcalloc(length, sizeof(*keys));
	const struct cachefit_reuse *reuse;
	double reuses = 0, timed = 0;
	struct profile profile;
	u64 always = length;
	size_t i;

	while (!cachefit_sampled(sample_hash(always), sample_period(0.001)))
		always++;
	for (i = 0; i < length; i++)
		keys[i] = (i + 1) % KEY_BATCH < 2 ? always : i;
	write_oracle_general("t", keys, length);
	EXPECT_RUNS("cachefit import t --max-keys 33000 -o p");
	ASSERT_EQ(0, open_saved(&profile, "p"));
	reuse = &profile.subjects->reuse;
	for (i = 0; cachefit_bucket_low(i) <= length; i++) {
		reuses += (double)reuse->distance[CACHEFIT_FETCH][i];
		timed += (double)reuse->time[i];
	}
	EXPECT_NEAR(reuses, timed, 10);
	profile_free(&profile);
}

TEST(thinning_keeps_the_order_of_the_keys_that_stay)
{
	u64 keys[KEY_BATCH];
	struct lru_stack stack;
	struct lru_batch reuses;
	size_t kept = 0, i;

	lru_stack_init(&stack);
	for (i = 0; i < KEY_BATCH; i++)
		keys[i] = i;
	lru_stack_touch(&stack, keys, KEY_BATCH, CACHEFIT_PERIOD_ALL, &reuses);
	lru_stack_thin(&stack, sample_period(0.25));
	for (i = KEY_BATCH; i--;) {
		if (cachefit_sampled(sample_hash(i), sample_period(0.25)))
			keys[kept++] = i;
	}
	EXPECT_NEAR(KEY_BATCH / 4.0, stack.keys.count, 4);
	lru_stack_touch(&stack, keys, kept, CACHEFIT_PERIOD_ALL, &reuses);
	for (i = 0; i < kept; i++)
		EXPECT_EQ(i + 1, reuses.distances[i]);
	lru_stack_free(&stack);
}

TEST(distinct_keys_are_counted_at_every_scale)
{
	autofree struct distinct *distinct = xcalloc(1, sizeof(*distinct));
	u64 key = 0, count;

	for (count = 10; count <= 10000000; count *= 10) {
		while (key < count)
			distinct_add(distinct, sample_hash(key++));
		EXPECT_NEAR(1, distinct_estimate(distinct) / (double)count,
			    0.006);
	}
}

TEST(files_continue_a_trace_and_merged_profiles_add)
{
	EXPECT_RUNS(
		"seq 100 >a; (seq 70; seq 70) >b; cachefit import a b -o ab"
		" >/dev/null && cachefit curve ab --sizes 69,70,100 --json");
	EXPECT_IS(240, result("points.0.misses"));
	EXPECT_IS(170, result("points.1.misses"));
	EXPECT_IS(100, result("points.2.misses"));

	EXPECT_RUNS("cachefit merge ab b -o ab >/dev/null &&"
		    " cachefit curve ab --sizes 69,70,100 --json");
	EXPECT_IS(240 + 140, result("points.0.misses"));
	EXPECT_IS(170 + 70, result("points.1.misses"));
	EXPECT_IS(100 + 70, result("points.2.misses"));

	EXPECT_REFUSED(1, "give them all one --unit",
		       "echo ' L 0,1' | cachefit merge ab - -o c");
	write_text("keys", "time,key\n1,1\n");
	write_text("blocks", "offset,bytes\n4096,4096\n");
	EXPECT_REFUSED(1, "is not that of keys",
		       "cachefit import keys blocks --unit 4K -o c");
	EXPECT_REFUSED(2, "would be lost", "cachefit import a -o ./a");
	EXPECT_REFUSED(1, "which the result would replace",
		       "cachefit merge a b -o a");
}

TEST(a_trace_with_no_times_leaves_the_sum_with_none)
{
	write_text("timed", "0,8,512,R,1\n0,16,512,R,11\n");
	write_text("untimed", "offset,bytes\n0,4096\n");
	EXPECT_RUNS("cachefit merge timed timed -o sum --json");
	EXPECT_IS(20, result("subjects.0.seconds"));
	EXPECT_RUNS("cachefit merge timed untimed timed -o sum --json");
	EXPECT_IS(0, result("subjects.0.seconds"));
	EXPECT_IS(5, result("subjects.0.references"));
}

TEST(recordings_merge_in_time_or_side_by_side)
{
	struct profile profile = made_profile(PATTERN_ZIPF, 5000, 90000, 3.3);
	double misses;

	save_and_free(&profile, "zipf");
	profile = made_profile(PATTERN_LOOP, 3000, 30000, 1);
	profile.subjects->memory[MEMORY_CACHE] = 40 << 20;
	save_and_free(&profile, "loop");
	EXPECT_RUNS("cachefit curve zipf --sizes 2048 --json");
	misses = result("points.0.misses") + 30000;

	EXPECT_RUNS("cachefit merge zipf loop -o sum >/dev/null &&"
		    " cachefit curve sum --sizes 2048 --json");
	EXPECT_NEAR(misses, result("points.0.misses"), 0.005 * 120000);
	EXPECT_IS(7200, result("seconds"));
	EXPECT_IS(40 << 20, result("today.bytes"));

	EXPECT_RUNS("cachefit merge --hosts $(yes zipf loop | head -100) -o sum"
		    " >/dev/null && cachefit curve sum --sizes 2048 --json");
	EXPECT_NEAR(misses / 120000, result("points.0.miss_ratio"), 0.005);
	EXPECT_IS(3600, result("seconds"));
	EXPECT_IS(32 << 20, result("today.bytes"));
	EXPECT_SAYS(ran.err, "each with a cache of its own");
	EXPECT_REFUSED(1, "its source is trace",
		       "seq 9 | cachefit merge zipf - -o sum");
}

static void save_points(const char *path, u64 references, double size)
{
	struct profile profile;
	struct subject *subject;

	profile_init(&profile, SOURCE_LOOPS, 64);
	subject = append(profile.subjects, profile.nr_subjects);
	*subject = (struct subject){ .kind = SUBJECT_LOOPS,
				     .name = xstrdup(path) };
	subject->counts[CACHEFIT_READS] = references;
	*append(subject->points, subject->nr_points) =
		(struct point){ size - 1, 1, 0 };
	*append(subject->points, subject->nr_points) =
		(struct point){ size, 0.1, 0 };
	save_and_free(&profile, path);
}

TEST(curves_of_points_merge_by_their_references)
{
	save_points("a", 3000, 10);
	save_points("b", 1000, 100);
	EXPECT_RUNS("cachefit merge a b -o sum >/dev/null &&"
		    " cachefit curve sum --sizes 9,50,100 --json");
	EXPECT_IS(4000, result("points.0.misses"));
	EXPECT_IS(1300, result("points.1.misses"));
	EXPECT_IS(400, result("points.2.misses"));
}

/* Pages 0 to 99 in turn, three times, with a write to page 7 after each. */
TEST(version_2_opens_whole)
{
	struct profile profile;

	EXPECT_RUNS("cp \"$TOP\"/tests/fixtures/profile-v2.json old.json");
	ASSERT_EQ(0, open_saved(&profile, "old.json"));
	save_and_free(&profile, "new.json");
	EXPECT_RUNS("cmp old.json new.json");
	EXPECT_RUNS("cachefit curve old.json --sizes 99,100 --json");
	EXPECT_IS(303, result("references"));
	EXPECT_IS(298, result("points.0.misses"));
	EXPECT_IS(100, result("points.1.misses"));
	EXPECT_REFUSED(1, "\"hits\": it does not agree",
		       "sed 's/\"hits\":\"/&1 /' old.json | cachefit curve -");
	EXPECT_REFUSED(
		1, "too many distances",
		"sed 's/\"hits\":\"/&*99999999999 /' old.json | cachefit curve -");
}

TEST_MAIN

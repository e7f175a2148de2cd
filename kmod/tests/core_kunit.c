// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The core, as the kernel's compiler flags and sanitizers see it. It exports
 * nothing, so this module has a copy of its own.
 */
#include <kunit/test.h>
#include <linux/prandom.h>
#include <linux/sizes.h>
#include <linux/vmalloc.h>

#include "../core/identity.c"
#include "../core/pool.c"
#include "../core/stack.c"
#include "../core/tracker.c"

#define NR_TRACKERS 3

struct fixture {
	struct rnd_state random;
	struct cachefit_secret secret;
	struct cachefit_tracker_set set;
	struct cachefit_tracker trackers[NR_TRACKERS];
	u64 file;
	u64 memory[];
};

static struct fixture *make_fixture(struct kunit *test, size_t pool_bytes)
{
	struct fixture *f = vzalloc(sizeof(*f) + pool_bytes);
	u64 seed[CACHEFIT_SEED_WORDS];
	int i;

	KUNIT_ASSERT_NOT_NULL(test, f);
	test->priv = f;
	prandom_seed_state(&f->random, 1);
	prandom_bytes_state(&f->random, seed, sizeof(seed));
	cachefit_secret_init(&f->secret, seed);
	f->file = cachefit_file_hash(&f->secret, 1, 2, 3);
	cachefit_pool_init(&f->set.pool, f->memory, pool_bytes);
	for (i = 0; i < NR_TRACKERS; i++)
		cachefit_tracker_init(&f->trackers[i], &f->set,
				      CACHEFIT_PERIOD_ALL);
	return f;
}

static void free_fixture(struct kunit *test)
{
	vfree(test->priv);
}

static void touch(struct fixture *f, struct cachefit_tracker *tracker, u64 page)
{
	const struct cachefit_reference reference = {
		.file = f->file,
		.index = page,
		.hash = cachefit_page_hash(&f->secret, f->file, page),
	};

	if (cachefit_sampled(reference.hash, tracker->period))
		cachefit_tracker_observe(tracker, &reference);
}

static void scan(struct fixture *f, struct cachefit_tracker *tracker, u64 pages)
{
	u64 page;

	for (page = 0; page < pages; page++)
		touch(f, tracker, page);
}

static void forget(struct fixture *f, u64 first, u64 last)
{
	const struct cachefit_extent extent = { f->file, first, last };
	unsigned int step;

	for (step = 0; step < cachefit_extent_steps(&extent); step++)
		cachefit_trackers_forget(&f->set, &f->secret, &extent, step);
}

static u64 fetches_between(const struct cachefit_tracker *tracker, u64 low,
			   u64 high)
{
	unsigned int bucket;
	u64 sum = 0;

	for (bucket = cachefit_bucket(low); bucket <= cachefit_bucket(high);
	     bucket++)
		sum += tracker->reuse.distance[CACHEFIT_FETCH][bucket];
	return cachefit_whole(sum);
}

static u64 first_touches(const struct cachefit_tracker *tracker)
{
	return cachefit_whole(tracker->reuse.first[CACHEFIT_FETCH]);
}

static void buckets_cover_every_value(struct kunit *test)
{
	unsigned int i;

	KUNIT_EXPECT_EQ(test, cachefit_bucket_low(0), 1);
	for (i = 0; i < CACHEFIT_NR_BUCKETS; i++) {
		KUNIT_ASSERT_EQ(test, cachefit_bucket(cachefit_bucket_low(i)),
				i);
		KUNIT_ASSERT_EQ(test, cachefit_bucket(cachefit_bucket_high(i)),
				i);
	}
	KUNIT_EXPECT_EQ(test, cachefit_bucket(U64_MAX), i - 1);
}

static void the_gate_is_the_last_sampled_hash(struct kunit *test)
{
	u64 period;

	KUNIT_EXPECT_EQ(test, cachefit_gate(CACHEFIT_PERIOD_ALL), U64_MAX);
	for (period = CACHEFIT_PERIOD_ALL + 1; period <= CACHEFIT_PERIOD_MAX;
	     period += period / 3) {
		u64 gate = cachefit_gate(period);

		KUNIT_ASSERT_TRUE(test, cachefit_sampled(gate, period));
		KUNIT_ASSERT_FALSE(test, cachefit_sampled(gate + 1, period));
	}
}

/* The oracle is an array in LRU order. A page's place there is its distance. */
static void distances_are_those_of_a_plain_stack(struct kunit *test)
{
	enum {
		PAGES = 300,
		LENGTH = 20000
	};
	struct fixture *f = make_fixture(test, SZ_1M);
	u64 *expected = kunit_kcalloc(test, CACHEFIT_NR_BUCKETS,
				      sizeof(*expected), GFP_KERNEL);
	u16 *order = kunit_kcalloc(test, PAGES, sizeof(*order), GFP_KERNEL);
	unsigned int depth = 0, place, i;

	KUNIT_ASSERT_TRUE(test, expected && order);
	for (i = 0; i < LENGTH; i++) {
		u16 page = prandom_u32_state(&f->random) % (1 + i % PAGES);

		for (place = 0; place < depth && order[place] != page; place++)
			;
		if (place == depth)
			depth++;
		else
			expected[cachefit_bucket(place + 1)] +=
				CACHEFIT_PERIOD_ALL;
		memmove(order + 1, order, place * sizeof(*order));
		order[0] = page;
		touch(f, f->trackers, page);
	}
	KUNIT_EXPECT_EQ(test, first_touches(f->trackers), depth);
	KUNIT_EXPECT_MEMEQ(test, f->trackers->reuse.distance[CACHEFIT_FETCH],
			   expected, CACHEFIT_NR_BUCKETS * sizeof(*expected));
}

static void an_extent_is_forgotten_and_no_more(struct kunit *test)
{
	/* Within a run, across a lap of the stripes, and longer than a lap. */
	static const u64 extents[][2] = { { 5, 9 },
					  { 8100, 8300 },
					  { 3, 9000 } };
	enum {
		PAGES = 10000
	};
	struct fixture *f = make_fixture(test, SZ_4M);
	u64 expected = PAGES;
	int i;

	scan(f, f->trackers, PAGES);
	for (i = 0; i < ARRAY_SIZE(extents); i++) {
		forget(f, extents[i][0], extents[i][1]);
		scan(f, f->trackers, PAGES);
		expected += extents[i][1] - extents[i][0] + 1;
		KUNIT_EXPECT_EQ(test, first_touches(f->trackers), expected);
	}
}

static void a_loop_past_the_pool_is_thinned_and_found(struct kunit *test)
{
	enum {
		PAGES = 100000
	};
	struct fixture *f = make_fixture(test, SZ_256K);
	u64 found;

	scan(f, f->trackers, PAGES);
	scan(f, f->trackers, PAGES);
	found = fetches_between(f->trackers, PAGES * 9 / 10, PAGES * 11 / 10);
	KUNIT_EXPECT_LT(test, f->set.pool.nr_keys, PAGES / 20);
	KUNIT_EXPECT_GT(test, found, PAGES * 95 / 100);
	KUNIT_EXPECT_LT(test, found, PAGES * 105 / 100);
	KUNIT_EXPECT_EQ(test, f->trackers->reuse.lost, 0);
}

static void any_history_gives_all_its_memory_back(struct kunit *test)
{
	struct fixture *f = make_fixture(test, SZ_64K);
	struct cachefit_pool *pool = &f->set.pool;
	int i;

	for (i = 0; i < 100000; i++) {
		struct cachefit_tracker *tracker =
			&f->trackers[i % NR_TRACKERS];
		u32 choice = prandom_u32_state(&f->random) % 1000;
		u64 page = prandom_u32_state(&f->random) % 5000;

		if (!choice)
			cachefit_tracker_set_period(tracker,
						    CACHEFIT_PERIOD_ALL + page);
		else if (choice < 10)
			forget(f, page, page + choice * choice);
		else
			touch(f, tracker, page);
	}
	KUNIT_EXPECT_GT(test, f->trackers->stack.nr_thinned, 0);
	for (i = 0; i < NR_TRACKERS; i++)
		cachefit_tracker_destroy(&f->trackers[i]);
	KUNIT_EXPECT_EQ(test, pool->nr_free_keys, pool->nr_keys - 1);
	KUNIT_EXPECT_EQ(test, pool->nr_free_blocks, pool->nr_blocks - 1);
	KUNIT_EXPECT_NULL(test, f->set.first);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(buckets_cover_every_value),
	KUNIT_CASE(the_gate_is_the_last_sampled_hash),
	KUNIT_CASE(distances_are_those_of_a_plain_stack),
	KUNIT_CASE(an_extent_is_forgotten_and_no_more),
	KUNIT_CASE(a_loop_past_the_pool_is_thinned_and_found),
	KUNIT_CASE(any_history_gives_all_its_memory_back),
	{}
};

static struct kunit_suite suite = {
	.name = "cachefit_core",
	.exit = free_fixture,
	.test_cases = cases,
};
kunit_test_suite(suite);

MODULE_DESCRIPTION("KUnit tests of the core of cachefit");
MODULE_LICENSE("GPL");

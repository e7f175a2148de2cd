// SPDX-License-Identifier: GPL-2.0-or-later
/* The arithmetic that the module shares with the tool. */
#include "lib/harness.h"

#include "lib/random.h"
#include "lib/replay.h"

TEST(buckets_tile_the_values_and_are_narrow)
{
	unsigned int bucket;
	u64 next = 1;

	for (bucket = 0; bucket < CACHEFIT_NR_BUCKETS; bucket++) {
		u64 low = cachefit_bucket_low(bucket),
		    high = cachefit_bucket_high(bucket);

		ASSERT_EQ(next, low);
		ASSERT_EQ(bucket, cachefit_bucket(low));
		ASSERT_EQ(bucket, cachefit_bucket(high));
		ASSERT_LE((high - low) * 32, low);
		next = high + 1;
	}
	EXPECT_EQ(CACHEFIT_NR_BUCKETS - 1, cachefit_bucket(UINT64_MAX));
}

TEST(powers_of_two_end_a_bucket)
{
	u64 size;

	for (size = 1; size <= CACHEFIT_MAX_VALUE; size *= 2)
		EXPECT_EQ(size, cachefit_bucket_high(cachefit_bucket(size)));
}

TEST(the_gate_is_the_last_sampled_hash)
{
	struct random random = random_seeded(1);
	int round;

	EXPECT_EQ(UINT64_MAX, cachefit_gate(CACHEFIT_PERIOD_ALL));
	for (round = 0; round < 10000; round++) {
		u32 period = CACHEFIT_PERIOD_ALL + 1 +
			     random_below(&random,
					  CACHEFIT_PERIOD_MAX >> round % 30);

		ASSERT_TRUE(cachefit_sampled(cachefit_gate(period), period));
		ASSERT_FALSE(
			cachefit_sampled(cachefit_gate(period) + 1, period));
	}
}

TEST(the_share_sampled_is_the_rate)
{
	const u32 count = 100000, period = 100 * CACHEFIT_PERIOD_ALL;
	u32 seed, i;

	for (seed = 0; seed < 20; seed++) {
		struct replay *replay = replay_new(65536, 1, seed);
		const struct cachefit_secret *secret = &replay->secret;
		u64 file = cachefit_file_hash(secret, 8, 12, 0);
		u32 pages = 0, files = 0;

		for (i = 0; i < count; i++) {
			u64 hash = cachefit_page_hash(secret, file, i);

			ASSERT_EQ(i, cachefit_page_index(secret, file, hash));
			pages += cachefit_sampled(hash, period);
			files += cachefit_sampled(
				cachefit_file_hash(secret, 8, i, 0), period);
		}
		/* Evenly within a file; across files, four deviations. */
		EXPECT_NEAR(1000, pages, 10);
		EXPECT_NEAR(1000, files, 126);
		replay_free(replay);
	}
}

TEST_MAIN

// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "sim/lifetimes.h"

/* Returns its bucket. The younger buckets get their share at the finish. */
static unsigned int end_lifetime(struct lifetimes *lifetimes, u64 age)
{
	unsigned int bucket = cachefit_bucket(age);

	lifetimes->ended[bucket]++;
	lifetimes->ages[bucket] +=
		(double)(age - cachefit_bucket_low(bucket) + 1);
	return bucket;
}

void lifetimes_add(struct lifetimes *lifetimes, const struct batch *batch,
		   const u32 *outcomes)
{
	u64 *born_at = grow_by_id(lifetimes->born_at, &lifetimes->room,
				  batch->nr_keys, sizeof(*born_at));
	size_t i;

	lifetimes->born_at = born_at;
	for (i = 0; i < batch->count; i++) {
		u32 id = batch->ids[i], victim = outcomes[i];
		u64 now = batch->start + i + 1;

		if (victim == OUTCOME_HIT) {
			lifetimes->hits[end_lifetime(lifetimes,
						     now - born_at[id])]++;
		} else if (victim != OUTCOME_FILLED) {
			lifetimes->evictions[end_lifetime(
				lifetimes, now - born_at[victim])]++;
			born_at[victim] = 0;
		}
		born_at[id] = now;
	}
}

void lifetimes_finish(struct lifetimes *lifetimes, u64 references)
{
	unsigned int bucket = CACHEFIT_NR_BUCKETS;
	u64 longer = 0;
	u32 id;

	for (id = 0; id < lifetimes->room; id++) {
		u64 born_at = lifetimes->born_at[id];

		if (born_at && born_at < references)
			end_lifetime(lifetimes, references - born_at);
	}
	while (bucket--) {
		u64 width = cachefit_bucket_high(bucket) -
			    cachefit_bucket_low(bucket) + 1;

		lifetimes->ages[bucket] += (double)longer * (double)width;
		longer += lifetimes->ended[bucket];
		lifetimes->all_ages += lifetimes->ages[bucket];
	}
	lifetimes->references = references;
	free(lifetimes->born_at);
	lifetimes->born_at = NULL;
	lifetimes->room = 0;
}

unsigned int lifetimes_nr_buckets(const struct lifetimes *lifetimes)
{
	unsigned int count = CACHEFIT_NR_BUCKETS;

	while (count && !lifetimes->ended[count - 1])
		count--;
	return count;
}

struct age_row lifetimes_shares(const struct lifetimes *lifetimes,
				unsigned int from, unsigned int to)
{
	struct age_row shares = {
		.first = (double)cachefit_bucket_low(from),
		.last = (double)cachefit_bucket_high(to - 1),
	};

	for (; from < to; from++) {
		shares.hits += (double)lifetimes->hits[from];
		shares.evictions += (double)lifetimes->evictions[from];
		shares.ages += lifetimes->ages[from];
	}
	shares.hits /= (double)lifetimes->references;
	shares.evictions /= (double)lifetimes->references;
	shares.ages /= lifetimes->all_ages;
	return shares;
}

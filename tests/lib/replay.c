// SPDX-License-Identifier: GPL-2.0-or-later
#include "lib/oracle.h"
#include "lib/random.h"
#include "lib/replay.h"
#include "util/alloc.h"

struct replay *replay_new(size_t bytes, double one_in, u32 seed)
{
	struct replay *replay = xcalloc(1, sizeof(*replay));
	struct random random = random_seeded(~seed);
	u64 words[CACHEFIT_SEED_WORDS];
	int i;

	for (i = 0; i < CACHEFIT_SEED_WORDS; i++)
		words[i] = random_word(&random);
	cachefit_secret_init(&replay->secret, words);
	replay->memory = xcalloc(bytes, 1);
	cachefit_pool_init(&replay->set.pool, replay->memory, bytes);
	for (i = 0; i < REPLAY_TRACKERS; i++)
		cachefit_tracker_init(&replay->trackers[i], &replay->set,
				      (u32)(one_in * CACHEFIT_PERIOD_ALL));
	return replay;
}

void replay_free(struct replay *replay)
{
	free(replay->memory);
	free(replay);
}

void replay_stream(struct replay *replay, int tracker, const u32 *stream,
		   size_t length)
{
	struct cachefit_reference reference = {
		.file = cachefit_file_hash(&replay->secret, 1, 2, 3),
	};

	for (; length--; stream++) {
		u32 index = *stream & ~ORACLE_DELETE;
		struct cachefit_extent page = { reference.file, index, index };

		if (*stream & ORACLE_DELETE) {
			cachefit_trackers_forget(&replay->set, &replay->secret,
						 &page, 0);
			continue;
		}
		replay->references[tracker]++;
		reference.index = index;
		reference.hash = cachefit_page_hash(&replay->secret,
						    reference.file, index);
		if (cachefit_sampled(reference.hash,
				     replay->trackers[tracker].period))
			cachefit_tracker_observe(&replay->trackers[tracker],
						 &reference);
	}
}

void replay_result(const struct replay *replay, int tracker,
		   struct subject *subject)
{
	*subject = (struct subject){ .kind = SUBJECT_HOST, .name = "/" };
	subject->counts[CACHEFIT_READS] = replay->references[tracker];
	cachefit_tracker_read(&replay->trackers[tracker], &subject->reuse);
	cachefit_reuse_round(&subject->reuse);
}

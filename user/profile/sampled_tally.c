// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Follows the keys that are sampled by hash. A small allowance goes to the
 * module's own tracker, which thins old keys first and so keeps small sizes
 * sharp. Anything larger than that can hold is thinned evenly.
 */
#include <math.h>
#include <stdlib.h>

#include "core/tracker.h"
#include "profile/bands.h"
#include "profile/distinct.h"
#include "profile/lru_stack.h"
#include "profile/tally.h"
#include "trace/sample_hash.h"
#include "util/alloc.h"

/* The tracker's newest keys are sampled this much more densely than its oldest, */
#define DENSER_ON_TOP 16
/* but once it is well over its allowance, no more densely than this. */
#define TOP_PERIOD (4 * CACHEFIT_PERIOD_ALL)

struct sampled_tally {
	struct tally tally;
	u32 period;
	u64 max_keys;
	u64 references;
	struct distinct distinct;
	struct cachefit_tracker_set set;
	/* Its results are used for @stack too. */
	struct cachefit_tracker tracker;
	void *pool_memory;
	struct lru_stack stack;
};

static size_t select_keys(struct sampled_tally *sampled, const u64 *keys,
			  size_t count, u64 *chosen)
{
	u64 gate = cachefit_gate(sampled->period);
	size_t nr_chosen = 0, i;

	for (i = 0; i < count; i++) {
		u64 hash = sample_hash(keys[i]);

		distinct_add(&sampled->distinct, hash);
		chosen[nr_chosen] = keys[i];
		nr_chosen += hash <= gate;
	}
	sampled->references += count;
	return nr_chosen;
}

static int add_to_tracker(struct tally *tally, const u64 *keys, size_t count)
{
	struct sampled_tally *sampled = (struct sampled_tally *)tally;
	u64 chosen[KEY_BATCH];
	size_t i;
	u32 period;

	count = select_keys(sampled, keys, count, chosen);
	for (i = 0; i < count; i++) {
		u64 hash = sample_hash(chosen[i]);

		cachefit_tracker_observe(&sampled->tracker,
					 &(struct cachefit_reference){
						 .file = hash, .hash = hash });
	}
	period = sampled->tracker.stack.longest_period / DENSER_ON_TOP;
	period = MIN(period, TOP_PERIOD);
	if (period > sampled->period) {
		sampled->period = period;
		cachefit_tracker_set_period(&sampled->tracker, period);
	}
	return 0;
}

static void count_sample(struct cachefit_reuse *reuse, u32 period, u64 key,
			 u64 distance, u64 time)
{
	unsigned int band = CACHEFIT_FIRST_BAND, bucket;
	u64 own = period >> CACHEFIT_WEIGHT_SHIFT;

	if (distance) {
		bucket = cachefit_bucket(
			cachefit_whole((distance - 1) * period) + 1);
		band = cachefit_band(bucket);
		reuse->distance[CACHEFIT_FETCH][bucket] += period;
		/* The key stands for no others. Its period may have been less. */
		bucket = cachefit_bucket(time > own ? time - own + 1 : 1);
		reuse->time[bucket] += period;
	} else {
		reuse->first[CACHEFIT_FETCH] += period;
	}
	reuse->bands[band].samples++;
	reuse->bands[band].groups[cachefit_group(sample_hash(key))] += period;
	reuse->samples++;
	reuse->sampled += period;
}

static int add_to_stack(struct tally *tally, const u64 *keys, size_t count)
{
	struct sampled_tally *sampled = (struct sampled_tally *)tally;
	u64 chosen[KEY_BATCH];
	struct lru_batch reuses;
	size_t i;

	while (sampled->stack.keys.count + count > sampled->max_keys) {
		if (sampled->period >= CACHEFIT_PERIOD_MAX)
			return fail(tally->diag,
				    "too many distinct keys to sample");
		sampled->period += sampled->period / 4;
		lru_stack_thin(&sampled->stack, sampled->period);
	}
	count = select_keys(sampled, keys, count, chosen);
	lru_stack_touch(&sampled->stack, chosen, count, sampled->period,
			&reuses);
	for (i = 0; i < count; i++)
		count_sample(&sampled->tracker.reuse, sampled->period,
			     chosen[i], reuses.distances[i], reuses.times[i]);
	return 0;
}

/* All keys were counted, which tells far more than the sampled ones can. */
static void correct_first_touches(struct cachefit_reuse *reuse, double distinct)
{
	struct cachefit_band *band = &reuse->bands[CACHEFIT_FIRST_BAND];
	u64 *first = &reuse->first[CACHEFIT_FETCH];

	if (!band->samples || *first < 2 * band->samples)
		return;
	if (!band->extrapolated)
		reuse->sampled += (u64)distinct - *first;
	*first = (u64)distinct;
	band->extrapolated = 0;
	band_spread_evenly(band, *first);
}

static void finish(struct tally *tally, struct subject *subject)
{
	struct sampled_tally *sampled = (struct sampled_tally *)tally;

	if (subject) {
		subject->reuse = sampled->tracker.reuse;
		cachefit_reuse_round(&subject->reuse);
		correct_first_touches(
			&subject->reuse,
			fmin(round(distinct_estimate(&sampled->distinct)),
			     (double)sampled->references));
		subject_regroup(subject);
	}
	if (!sampled->pool_memory)
		lru_stack_free(&sampled->stack);
	free(sampled->pool_memory);
	free(sampled);
}

struct tally *sampled_tally_new(const struct trace_options *options,
				struct diag *diag)
{
	struct sampled_tally *sampled = xcalloc(1, sizeof(*sampled));
	size_t bytes;

	sampled->tally = (struct tally){ add_to_stack, finish, diag };
	sampled->period = sample_period(options->rate ?: 1);
	sampled->max_keys = lru_stack_most_keys();
	if (options->max_keys && options->max_keys < sampled->max_keys)
		sampled->max_keys = options->max_keys;
	if (sampled->max_keys > CACHEFIT_STACK_SLOTS) {
		lru_stack_init(&sampled->stack);
		return &sampled->tally;
	}
	sampled->tally.add = add_to_tracker;
	bytes = cachefit_pool_bytes(sampled->max_keys);
	sampled->pool_memory = xcalloc(bytes, 1);
	cachefit_pool_init(&sampled->set.pool, sampled->pool_memory, bytes);
	cachefit_tracker_init(&sampled->tracker, &sampled->set,
			      sampled->period);
	return &sampled->tally;
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include "model/lru.h"
#include "profile/lru_stack.h"
#include "profile/tally.h"
#include "sim/fitting.h"

bool policy_needs_fitting(const struct policy *policy)
{
	return policy->kind == POLICY_IRGD || policy->kind == POLICY_PRP ||
	       (policy->kind == POLICY_PDP && !policy->protect);
}

static int tally_batch(struct tally *tally, const struct feed *feed,
		       const struct batch *batch)
{
	double bytes =
		batch->nr_keys * (FEED_BYTES_PER_KEY + LRU_STACK_BYTES_PER_KEY);
	size_t done, i;
	u64 keys[KEY_BATCH];

	if (check_memory_limit(
		    feed->simulation, bytes,
		    "irgd, prp, and pdp with no --protect take the most"))
		return -1;
	for (done = 0; done < batch->count; done += i) {
		for (i = 0; i < KEY_BATCH && done + i < batch->count; i++)
			keys[i] = batch->ids[done + i];
		if (tally->add(tally, keys, i))
			return -1;
	}
	return 0;
}

int fitting_init(struct fitting *fitting, struct feed *feed)
{
	struct subject *subject = &fitting->subject;
	struct tally *tally = exact_tally_new(
		trace_facts(feed->simulation->trace)->name, feed->diag);
	struct batch batch = {};
	int err;

	feed->rereads = true;
	do {
		err = feed_next(feed, &batch) ?:
						tally_batch(tally, feed, &batch);
	} while (!err && batch.count);
	batch_free(&batch);
	tally->finish(tally, err ? NULL : subject);
	subject->counts[CACHEFIT_READS] = feed->position;
	feed->position = 0;

	err = err ?: lru_curve(&fitting->lru, subject);
	if (!err)
		reuses_init(&fitting->reuses, subject, &fitting->lru);
	return err;
}

void fitting_free(struct fitting *fitting)
{
	reuses_free(&fitting->reuses);
	curve_free(&fitting->lru);
	subject_free(&fitting->subject);
}

// SPDX-License-Identifier: GPL-2.0-or-later

#include "sim/replay.h"
#include "sys/workers.h"
#include "util/units.h"

/* This many share a pass. More would only multiply the memory. */
#define PASS_HIERARCHIES 16
/* A slice's outcomes stay in the CPU's cache. */
#define SLICE 4096

/**
 * struct pass - the hierarchies that share one reading of the feed
 * @feed: the trace
 * @runs: the first of them
 * @count: of hierarchies
 * @depth: of each
 * @now: the batch being replayed
 * @next: the batch being read meanwhile
 * @err: from that
 */
struct pass {
	struct feed *feed;
	struct cache_run *runs;
	size_t count;
	size_t depth;
	struct batch now;
	struct batch next;
	int err;
};

static void replay_slice(struct cache_run *run, const struct batch *slice,
			 bool *missed)
{
	const u32 *groups = run->cache.nr_sets == 1 ? slice->parts : NULL;
	u32 outcomes[SLICE], misses = 0;
	size_t i;

	if (!run->cache.ways) {
		memset(missed, true, slice->count);
	} else {
		cache_replay(&run->cache, slice, outcomes);
		if (run->lifetimes)
			lifetimes_add(run->lifetimes, slice, outcomes);
		for (i = 0; i < slice->count; i++)
			missed[i] |= outcomes[i] != OUTCOME_HIT;
	}
	for (i = 0; groups && i < slice->count; i++)
		run->misses[groups[i]] += missed[i];
	for (i = 0; !groups && i < slice->count; i++)
		misses += missed[i];
	run->misses[0] += misses;
}

static void replay_batch(struct cache_run *levels, size_t depth,
			 const struct batch *batch)
{
	size_t done, level;

	for (done = 0; done < batch->count; done += SLICE) {
		bool missed[SLICE] = {};
		struct batch slice = {
			.ids = batch->ids + done,
			.parts = batch->parts ? batch->parts + done : NULL,
			.next_uses = batch->next_uses ?
					     batch->next_uses + done :
					     NULL,
			.count = MIN(batch->count - done, SLICE),
			.start = batch->start + done,
			.nr_keys = batch->nr_keys,
		};

		for (level = depth; level--;)
			replay_slice(&levels[level], &slice, missed);
	}
}

static void read_or_replay(size_t task, void *data)
{
	struct pass *pass = data;

	if (!task)
		pass->err = feed_next(pass->feed, &pass->next);
	else
		replay_batch(&pass->runs[(task - 1) * pass->depth], pass->depth,
			     &pass->now);
}

static double pass_bytes(const struct pass *pass, u32 nr_keys)
{
	double bytes = nr_keys * FEED_BYTES_PER_KEY;
	size_t i;

	for (i = 0; i < pass->count * pass->depth; i++) {
		bytes += cache_bytes(&pass->runs[i].cache, nr_keys);
		if (pass->runs[i].lifetimes)
			bytes += (double)nr_keys * sizeof(u64);
	}
	return bytes;
}

static int run_pass(struct pass *pass, size_t done, size_t total)
{
	size_t i;

	pass->err = feed_next(pass->feed, &pass->next);
	while (!pass->err && pass->next.count) {
		struct batch spent = pass->now;

		pass->now = pass->next;
		pass->next = spent;
		pass->err = check_memory_limit(
			pass->feed->simulation,
			pass_bytes(pass, pass->now.nr_keys),
			"use --sample, or fewer or smaller sizes");
		if (pass->err)
			break;
		progress(pass->feed->diag,
			 "Replayed %s references through %zu of %zu caches",
			 format_count((double)pass->now.start).text,
			 done + pass->count * pass->depth, total);
		workers_run(pass->count + 1, read_or_replay, pass);
	}
	for (i = 0; i < pass->count * pass->depth; i++) {
		struct cache_run *run = &pass->runs[i];

		cache_free(&run->cache);
		if (run->lifetimes)
			lifetimes_finish(run->lifetimes, pass->feed->position);
	}
	return pass->err;
}

int replay_caches(struct feed *feed, struct cache_run *runs, size_t count,
		  size_t depth)
{
	size_t widest = MAX(workers_count(), PASS_HIERARCHIES);
	struct pass pass = { .feed = feed, .depth = depth };
	size_t done = 0;
	int err;

	feed->rereads |= count > widest * depth;
	do {
		pass.runs = runs + done;
		pass.count = MIN((count - done) / depth, widest);
		/* After the first pass, the number of keys is known. */
		while (feed->rereads && pass.count > 1 &&
		       pass_bytes(&pass, feed->nr_keys) >
			       feed->simulation->memory_bytes)
			pass.count--;
		feed->position = 0;
		err = run_pass(&pass, done, count);
		done += pass.count * depth;
	} while (!err && done < count);
	progress_end(feed->diag);
	batch_free(&pass.now);
	batch_free(&pass.next);
	return err;
}

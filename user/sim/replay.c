// SPDX-License-Identifier: GPL-2.0-or-later
#include <sys/param.h>

#include "sim/replay.h"
#include "sys/workers.h"
#include "util/units.h"

/* This many share a pass. More would only multiply the memory. */
#define WAVE_HIERARCHIES 16
/* A slice's outcomes stay in the CPU's cache. */
#define SLICE 4096

/**
 * struct wave - the hierarchies of one pass
 * @feed: the trace
 * @runs: the first of them
 * @count: of hierarchies
 * @depth: of each
 * @now: the batch being replayed
 * @next: the batch being read meanwhile
 * @err: from that
 */
struct wave {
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
	struct wave *wave = data;

	if (!task)
		wave->err = feed_next(wave->feed, &wave->next);
	else
		replay_batch(&wave->runs[(task - 1) * wave->depth], wave->depth,
			     &wave->now);
}

static double wave_bytes(const struct wave *wave, u32 nr_keys)
{
	double bytes = nr_keys * FEED_BYTES_PER_KEY;
	size_t i;

	for (i = 0; i < wave->count * wave->depth; i++) {
		bytes += cache_bytes(&wave->runs[i].cache, nr_keys);
		if (wave->runs[i].lifetimes)
			bytes += (double)nr_keys * sizeof(u64);
	}
	return bytes;
}

static int run_wave(struct wave *wave, size_t done, size_t total)
{
	size_t i;

	wave->err = feed_next(wave->feed, &wave->next);
	while (!wave->err && wave->next.count) {
		struct batch spent = wave->now;

		wave->now = wave->next;
		wave->next = spent;
		wave->err = check_memory_limit(
			wave->feed->simulation,
			wave_bytes(wave, wave->now.nr_keys),
			"use --sample, or fewer or smaller sizes");
		if (wave->err)
			break;
		progress(wave->feed->diag,
			 "Replayed %s references through %zu of %zu caches",
			 format_count((double)wave->now.start).text,
			 done + wave->count * wave->depth, total);
		workers_run(wave->count + 1, read_or_replay, wave);
	}
	for (i = 0; i < wave->count * wave->depth; i++) {
		struct cache_run *run = &wave->runs[i];

		cache_free(&run->cache);
		if (run->lifetimes)
			lifetimes_finish(run->lifetimes, wave->feed->position);
	}
	return wave->err;
}

int replay_caches(struct feed *feed, struct cache_run *runs, size_t count,
		  size_t depth)
{
	size_t widest = MAX(workers_count(), WAVE_HIERARCHIES);
	struct wave wave = { .feed = feed, .depth = depth };
	size_t done = 0;
	int err;

	feed->rereads |= count > widest * depth;
	do {
		wave.runs = runs + done;
		wave.count = MIN((count - done) / depth, widest);
		/* After the first pass, the number of keys is known. */
		while (feed->rereads && wave.count > 1 &&
		       wave_bytes(&wave, feed->nr_keys) >
			       feed->simulation->memory_bytes)
			wave.count--;
		feed->position = 0;
		err = run_wave(&wave, done, count);
		done += wave.count * depth;
	} while (!err && done < count);
	progress_end(feed->diag);
	batch_free(&wave.now);
	batch_free(&wave.next);
	return err;
}

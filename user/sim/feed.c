// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "sim/feed.h"
#include "trace/sample_hash.h"
#include "util/alloc.h"
#include "util/units.h"

int check_memory_limit(const struct simulation *simulation, double needed,
		       const char *advice)
{
	const struct trace_facts *facts = trace_facts(simulation->trace);

	if (needed <= simulation->memory_bytes)
		return 0;
	return fail(
		simulation->diag,
		"%s: after %s references, the simulation needs more than the %s of memory that can be spared: %s",
		facts->name, format_count((double)facts->references).text,
		format_size(simulation->memory_bytes).text, advice);
}

/* No cache can be sized until the final rate is known, at the trace's end. */
static int settle_rate(struct feed *feed)
{
	const double key_bytes = FEED_BYTES_PER_KEY + sizeof(u64);
	struct trace *trace = feed->simulation->trace;
	u64 keys[THINNING_CHUNK];
	ssize_t got;

	while ((got = trace_read(trace, keys, ARRAY_SIZE(keys))) > 0) {
		size_t count = got;

		if (thinning_apply(&feed->thinning, keys, &count, feed->diag) ||
		    spool_write(&feed->candidates, keys, count * sizeof(*keys),
				feed->diag) ||
		    check_memory_limit(feed->simulation,
				       feed->thinning.room * key_bytes,
				       "lower --max-keys"))
			return -1;
	}
	thinning_freeze(&feed->thinning);
	return (int)got;
}

int feed_open(struct feed *feed, const struct simulation *simulation)
{
	const struct trace_options *options = simulation->options;

	*feed = (struct feed){
		.simulation = simulation,
		.diag = simulation->diag,
		.thinning.period = sample_period(options->rate ?: 1),
		.thinning.max_keys = options->max_keys,
	};
	return options->max_keys ? settle_rate(feed) : 0;
}

static ssize_t read_keys(struct feed *feed, u64 *keys)
{
	u64 offset = feed->candidates_read;
	size_t length = MIN(feed->candidates.length - offset,
			    THINNING_CHUNK * sizeof(*keys));

	if (!feed->candidates.length)
		return trace_read(feed->simulation->trace, keys,
				  THINNING_CHUNK);
	feed->candidates_read += length;
	if (spool_read(&feed->candidates, offset, keys, length, feed->diag))
		return -1;
	return (ssize_t)(length / sizeof(*keys));
}

static bool has_parts(const struct feed *feed)
{
	return feed->simulation->nr_sets > 1 || feed_is_sampled(feed);
}

static u32 part_of(const struct feed *feed, u64 key)
{
	if (feed->simulation->nr_sets > 1)
		return key % feed->simulation->nr_sets;
	return cachefit_group(sample_hash(key));
}

static int number_keys(struct feed *feed, const u64 *keys, u32 *ids,
		       size_t count)
{
	u32 known = feed->nr_keys;
	size_t i;

	if (numbering_apply(&feed->numbers, keys, ids, count, feed->diag))
		return -1;
	feed->nr_keys = feed->numbers.count;
	if (!has_parts(feed))
		return 0;
	feed->parts = grow_by_id(feed->parts, &feed->parts_room, feed->nr_keys,
				 sizeof(*feed->parts));
	for (i = 0; i < count; i++) {
		if (ids[i] >= known)
			feed->parts[ids[i]] = part_of(feed, keys[i]);
	}
	return 0;
}

static int read_first_time(struct feed *feed, struct batch *batch)
{
	u64 keys[THINNING_CHUNK];

	while (batch->count + THINNING_CHUNK <= FEED_BATCH) {
		ssize_t got = read_keys(feed, keys);
		size_t count = got;

		if (!got) {
			numbering_free(&feed->numbers);
			feed->trace_ended = true;
			break;
		}
		if (got < 0 ||
		    thinning_apply(&feed->thinning, keys, &count, feed->diag) ||
		    number_keys(feed, keys, batch->ids + batch->count, count))
			return -1;
		batch->count += count;
	}
	if (check_memory_limit(feed->simulation,
			       feed->nr_keys * FEED_BYTES_PER_KEY,
			       "use --sample"))
		return -1;
	if (!feed->rereads)
		return 0;
	return spool_write(&feed->ids, batch->ids, batch->count * sizeof(u32),
			   feed->diag);
}

static int read_next_uses(const struct feed *feed, struct batch *batch)
{
	u64 from_end = (batch->start + batch->count) * sizeof(u64), *uses;
	size_t i;

	if (!batch->next_uses)
		batch->next_uses = xcalloc(FEED_BATCH, sizeof(u64));
	uses = batch->next_uses;
	if (spool_read(&feed->next_uses, feed->next_uses.length - from_end,
		       uses, batch->count * sizeof(u64), feed->diag))
		return -1;
	for (i = 0; i < batch->count / 2; i++) {
		u64 later = uses[i];

		uses[i] = uses[batch->count - 1 - i];
		uses[batch->count - 1 - i] = later;
	}
	return 0;
}

static int read_again(const struct feed *feed, struct batch *batch)
{
	if (!feed->rereads)
		return 0;
	batch->count =
		MIN(feed->ids.length / sizeof(u32) - batch->start, FEED_BATCH);
	if (spool_read(&feed->ids, batch->start * sizeof(u32), batch->ids,
		       batch->count * sizeof(u32), feed->diag))
		return -1;
	return feed->next_uses.length ? read_next_uses(feed, batch) : 0;
}

int feed_next(struct feed *feed, struct batch *batch)
{
	size_t i;

	if (!batch->ids) {
		batch->ids = xcalloc(FEED_BATCH, sizeof(u32));
		if (has_parts(feed))
			batch->parts = xcalloc(FEED_BATCH, sizeof(u32));
	}
	batch->start = feed->position;
	batch->count = 0;
	if (feed->trace_ended ? read_again(feed, batch) :
				read_first_time(feed, batch))
		return -1;
	for (i = 0; batch->parts && i < batch->count; i++)
		batch->parts[i] = feed->parts[batch->ids[i]];
	batch->nr_keys = feed->nr_keys;
	feed->position += batch->count;
	return 0;
}

static int walk_backward(struct feed *feed, u32 *ids)
{
	autofree u64 *seen_at = xcalloc(feed->nr_keys, sizeof(*seen_at));
	autofree u64 *uses = xcalloc(FEED_BATCH, sizeof(*uses));
	u64 now = feed->ids.length / sizeof(*ids);

	while (now) {
		size_t count = MIN(now, FEED_BATCH), i;

		if (spool_read(&feed->ids, (now - count) * sizeof(*ids), ids,
			       count * sizeof(*ids), feed->diag))
			return -1;
		for (i = 0; i < count; i++) {
			u32 id = ids[count - 1 - i];

			/* Nothing can come again at time 0. */
			uses[i] = seen_at[id] ?: UINT64_MAX;
			seen_at[id] = --now;
		}
		if (spool_write(&feed->next_uses, uses, count * sizeof(*uses),
				feed->diag))
			return -1;
	}
	return 0;
}

int feed_learn_future(struct feed *feed)
{
	struct batch batch = {};
	int err;

	feed->rereads = true;
	do {
		err = feed_next(feed, &batch);
	} while (!err && !feed->trace_ended);
	err = err ?: walk_backward(feed, batch.ids);
	batch_free(&batch);
	feed->position = 0;
	return err;
}

void feed_free(struct feed *feed)
{
	numbering_free(&feed->numbers);
	thinning_freeze(&feed->thinning);
	spool_free(&feed->candidates);
	spool_free(&feed->ids);
	spool_free(&feed->next_uses);
	free(feed->parts);
}

void batch_free(struct batch *batch)
{
	free(batch->ids);
	free(batch->parts);
	free(batch->next_uses);
}

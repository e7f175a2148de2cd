/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SIM_FEED_H
#define CACHEFIT_SIM_FEED_H

/* A trace as batches of numbered keys: sampled, and as often as is needed. */

#include "sim/simulation.h"
#include "sim/spool.h"
#include "sim/thinning.h"

#define FEED_BATCH (1U << 18)
/* For numbering the keys, with room to grow, and for one pass over them. */
#define FEED_BYTES_PER_KEY 56.0

/**
 * struct feed - see feed_open()
 * @simulation: whose trace it reads, once
 * @thinning: its period is final once the feed is open
 * @rereads: keep the ids for another pass; set it before the first batch
 * @candidates: with a bound on keys, those that were sampled when they came
 * @ids: every reference's, if it rereads
 * @next_uses: every reference's, last first, after feed_learn_future()
 * @trace_ended: the first pass is over
 * @numbers: of the sampled keys, until then
 * @nr_keys: their number
 * @parts: by id, as in &struct batch
 * @parts_room: its length
 * @candidates_read: in bytes
 * @position: references given in this pass; set to 0 after it to start another
 * @diag: where its errors go
 */
struct feed {
	const struct simulation *simulation;
	struct thinning thinning;
	bool rereads;
	struct spool candidates;
	struct spool ids;
	struct spool next_uses;
	bool trace_ended;
	struct key_table numbers;
	u32 nr_keys;
	u32 *parts;
	u32 parts_room;
	u64 candidates_read;
	u64 position;
	struct diag *diag;
};

/* Fails, and gives @advice, if @needed is more than the simulation may take. */
int check_memory_limit(const struct simulation *simulation, double needed,
		       const char *advice);

/* These report their errors. A failure too needs feed_free(). */
int feed_open(struct feed *feed, const struct simulation *simulation);
/* @batch starts as zeros. Its count is 0 at the end of a pass. */
int feed_next(struct feed *feed, struct batch *batch);
/* Reads the rest of the trace, so that later batches have next uses. */
int feed_learn_future(struct feed *feed);
void feed_free(struct feed *feed);
void batch_free(struct batch *batch);

static inline bool feed_is_sampled(const struct feed *feed)
{
	return feed->thinning.period > CACHEFIT_PERIOD_ALL;
}

#endif

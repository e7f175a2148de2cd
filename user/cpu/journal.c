// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "cpu/journal.h"
#include "util/alloc.h"

/* The sampled access is a hundred instructions away, if the thread runs. */
#define CONFIRMATION_TICKS 64
/* Touches this close together, as a share of the wait, are one visit. */
#define VISIT_SHARE (1.0 / 32)
#define VISIT_TRAPS 6
#define REGION_BYTES (512 << 10)
#define MIN_PATIENCE_TICKS 2

void journal_init(struct journal *journal, struct cachefit_watch *ring,
		  double trap_ns, u64 seed)
{
	*journal = (struct journal){
		.ring = ring,
		.trap_ns = trap_ns,
		.seed = { seed, seed >> 16, seed >> 32 },
		.tick_stride = 1,
		.watch_stride = 1,
		.ticks = xcalloc(JOURNAL_MAX_TICKS, sizeof(*journal->ticks)),
		.watches =
			xcalloc(JOURNAL_MAX_WATCHES, sizeof(*journal->watches)),
	};
}

void journal_free(struct journal *journal)
{
	free(journal->ticks);
	free(journal->watches);
}

/* Keeps every other entry of a full log, and from then on half as many. */
static void thin(void *entries, size_t size, size_t *count, u64 *stride)
{
	char *bytes = entries;
	size_t i;

	*count /= 2;
	*stride *= 2;
	for (i = 0; i < *count; i++)
		memcpy(bytes + i * size, bytes + (2 * i + 1) * size, size);
}

static void log_tick(struct journal *journal)
{
	if (journal->all_ticks % journal->tick_stride)
		return;
	journal->ticks[journal->nr_ticks++] = journal->now;
	if (journal->nr_ticks == JOURNAL_MAX_TICKS)
		thin(journal->ticks, sizeof(*journal->ticks),
		     &journal->nr_ticks, &journal->tick_stride);
}

static void log_watch(struct journal *journal, unsigned int outcome,
		      double lasted_ns)
{
	journal->open = false;
	if (++journal->all_watches % journal->watch_stride)
		return;
	journal->current.outcome = outcome;
	journal->current.lasted_ns = fmax(lasted_ns - journal->trap_ns, 0);
	journal->watches[journal->nr_watches++] = journal->current;
	if (journal->nr_watches == JOURNAL_MAX_WATCHES)
		thin(journal->watches, sizeof(*journal->watches),
		     &journal->nr_watches, &journal->watch_stride);
}

/* From the sampled access. Clocks of different CPUs may disagree a little. */
static double since_start(const struct cachefit_watch *watch, u64 clock_ns)
{
	if (!clock_ns)
		return INFINITY;
	return fmax((double)clock_ns - (double)watch->started_ns, 0);
}

static unsigned int outcome_of(const struct cachefit_watch *watch,
			       double visit_end_ns)
{
	unsigned int outcome = CENSORED, i;

	for (i = 0; i < CACHEFIT_WATCHED_WORDS; i++) {
		if (since_start(watch, watch->touched_ns[i]) <= visit_end_ns)
			outcome = outcome == CENSORED ? i : SEVERAL_WORDS;
	}
	return outcome;
}

static void settle_started(struct journal *journal,
			   const struct cachefit_watch *watch, bool last)
{
	double age_ns = since_start(watch, (u64)journal->clock_ns);
	double disturbed_ns = since_start(watch, watch->disturbed_ns);
	double first_ns = INFINITY, visit_end_ns;
	unsigned int i;

	for (i = 0; i < CACHEFIT_WATCHED_WORDS; i++)
		first_ns = fmin(first_ns,
				since_start(watch, watch->touched_ns[i]));
	visit_end_ns =
		first_ns * (1 + VISIT_SHARE) + VISIT_TRAPS * journal->trap_ns;

	if (disturbed_ns < first_ns) {
		journal->disturbed++;
		log_watch(journal, CENSORED, disturbed_ns);
	} else if (isfinite(first_ns)) {
		if (last || age_ns >= visit_end_ns)
			log_watch(journal, outcome_of(watch, visit_end_ns),
				  first_ns);
	} else if (last || journal->all_ticks >= journal->deadline) {
		log_watch(journal, CENSORED, age_ns);
	}
}

/* Ends the open watch if its time has come. @thread has run since, if not 0. */
static void settle(struct journal *journal, u32 thread, bool last)
{
	struct cachefit_watch watch =
		journal->ring[journal->serial % CACHEFIT_WATCH_RING];

	if (!journal->open)
		return;
	if (watch.started_ns) {
		settle_started(journal, &watch, last);
	} else if (watch.disturbed_ns || last) {
		journal->open = false;
	} else if (watch.refuted || thread == watch.thread ||
		   journal->all_ticks >=
			   journal->current.at.number + CONFIRMATION_TICKS) {
		journal->refuted++;
		journal->open = false;
	}
}

/*
 * In ticks. It is drawn before the watch starts, so that giving up says nothing
 * about the line. Each doubling of it gets the same share of the time, and a
 * longer recording reaches further.
 */
static u64 draw_patience(struct journal *journal)
{
	double ticks = (double)journal->all_ticks;
	double least = fmax(sqrt(ticks) / 3, MIN_PATIENCE_TICKS);

	return (u64)fmin(least / (1 - erand48(journal->seed)),
			 fmax(least, ticks / 2));
}

static u32 fingerprint(const struct cachefit_tick *tick, u64 address)
{
	u64 mixed =
		(address / LINE_BYTES ^ tick->space * 0xff51afd7ed558ccdULL) *
		0x9e3779b97f4a7c15ULL;

	return (mixed ^ mixed >> 29) * 0xbf58476d1ce4e5b9ULL >> 32;
}

static struct cachefit_watch *
begin(struct journal *journal, const struct cachefit_tick *tick, u64 address)
{
	struct cachefit_watch *watch =
		&journal->ring[++journal->serial % CACHEFIT_WATCH_RING];

	*watch = (struct cachefit_watch){ .serial = journal->serial,
					  .space = tick->space,
					  .thread = tick->thread };
	journal->open = true;
	journal->deadline = journal->all_ticks + draw_patience(journal);
	journal->current = (struct logged_watch){
		.at = journal->now.at,
		.line = fingerprint(tick, address),
	};
	return watch;
}

static void advance(struct journal *journal, const struct cachefit_tick *tick,
		    u64 address, double references, double escapes)
{
	double clock_ns = fmax(journal->clock_ns, (double)tick->clock_ns);
	struct logged_tick *now = &journal->now;

	now->at = (struct moment){
		.number = ++journal->all_ticks,
		.clock_ns = clock_ns,
		.escapes = (float)escapes,
		.density = (float)(escapes / fmax((double)tick->weight, 1)),
		.region = fingerprint(tick, address - address % REGION_BYTES),
	};
	now->ns = (float)(clock_ns - journal->clock_ns);
	now->references = (float)references;
	journal->clock_ns = clock_ns;
	journal->references += references;
	journal->escapes += escapes;
	log_tick(journal);
	settle(journal, tick->thread, false);
}

static unsigned int draw_escape(struct journal *journal,
				const struct sample *sample)
{
	return (unsigned int)(erand48(journal->seed) * sample->nr_escapes);
}

static u64 escape_address(const struct burst *burst,
			  const struct sample *sample, unsigned int index)
{
	return burst->references[sample->escapes[index % sample->nr_escapes]]
		.address;
}

bool journal_take_burst(struct journal *journal,
			const struct cachefit_tick *tick,
			const struct burst *burst, const struct sample *sample)
{
	double escapes = sample->weight * sample->nr_escapes;
	unsigned int first = draw_escape(journal, sample), i;
	u64 address = escapes ? escape_address(burst, sample, first) : 0;
	struct logged_tick *now = &journal->now;

	journal->blind_ticks += burst->nr_steps < BURST_MIN_LEAD;
	journal->copying_ticks += burst->copying;
	for (i = 0; i < sample->nr_near; i++) {
		journal->near_time[sample->near[i].time] += sample->weight;
		journal->near_distance[sample->near[i].distance] +=
			sample->weight;
	}
	for (i = 0; i < sample->nr_escapes && i < JOURNAL_LINES_PER_TICK; i++)
		now->lines[i] = fingerprint(tick, escape_address(burst, sample,
								 first + i));
	now->nr_lines = i;
	advance(journal, tick, address,
		escapes + sample->weight * sample->nr_near, escapes);
	if (journal->open || !escapes)
		return false;
	burst_aim(burst, sample->escapes[first], &journal->aim,
		  begin(journal, tick, address));
	return true;
}

bool journal_take_address(struct journal *journal,
			  const struct cachefit_tick *tick)
{
	double references = (double)tick->weight;

	journal->now.lines[0] = fingerprint(tick, tick->address);
	journal->now.nr_lines = 1;
	advance(journal, tick, tick->address, references, references);
	if (journal->open || !references)
		return false;
	aim_at(&journal->aim, tick->address);
	begin(journal, tick, tick->address)->started_ns = tick->clock_ns;
	return true;
}

void journal_close(struct journal *journal, u64 clock_ns)
{
	journal->clock_ns = fmax(journal->clock_ns, (double)clock_ns);
	settle(journal, 0, true);
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "cpu/estimate/sample_log.h"
#include "util/alloc.h"

/* The sampled access is a hundred instructions away, if the thread runs. */
#define CONFIRMATION_TICKS 64
/* Touches this close together, as a share of the wait, are one visit. */
#define VISIT_SHARE (1.0 / 32)
#define VISIT_TRAPS 6
#define REGION_BYTES (512 << 10)
#define MIN_TIMEOUT_TICKS 2

void sample_log_init(struct sample_log *log, struct cachefit_watch *ring,
		     double trap_ns, u64 seed)
{
	*log = (struct sample_log){
		.ring = ring,
		.trap_ns = trap_ns,
		.seed = { seed, seed >> 16, seed >> 32 },
		.tick_stride = 1,
		.watch_stride = 1,
		.ticks = xcalloc(LOG_MAX_TICKS, sizeof(*log->ticks)),
		.watches = xcalloc(LOG_MAX_WATCHES, sizeof(*log->watches)),
	};
}

void sample_log_free(struct sample_log *log)
{
	free(log->ticks);
	free(log->watches);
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

static void log_tick(struct sample_log *log)
{
	if (log->all_ticks % log->tick_stride)
		return;
	log->ticks[log->nr_ticks++] = log->now;
	if (log->nr_ticks == LOG_MAX_TICKS)
		thin(log->ticks, sizeof(*log->ticks), &log->nr_ticks,
		     &log->tick_stride);
}

static void log_watch(struct sample_log *log, unsigned int outcome,
		      double lasted_ns)
{
	log->open = false;
	if (++log->all_watches % log->watch_stride)
		return;
	log->current.outcome = outcome;
	log->current.lasted_ns = fmax(lasted_ns - log->trap_ns, 0);
	log->watches[log->nr_watches++] = log->current;
	if (log->nr_watches == LOG_MAX_WATCHES)
		thin(log->watches, sizeof(*log->watches), &log->nr_watches,
		     &log->watch_stride);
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

static void settle_started(struct sample_log *log,
			   const struct cachefit_watch *watch, bool last)
{
	double age_ns = since_start(watch, (u64)log->clock_ns);
	double disturbed_ns = since_start(watch, watch->disturbed_ns);
	double first_ns = INFINITY, visit_end_ns;
	unsigned int i;

	for (i = 0; i < CACHEFIT_WATCHED_WORDS; i++)
		first_ns = fmin(first_ns,
				since_start(watch, watch->touched_ns[i]));
	visit_end_ns =
		first_ns * (1 + VISIT_SHARE) + VISIT_TRAPS * log->trap_ns;

	if (disturbed_ns < first_ns) {
		log->disturbed++;
		log_watch(log, CENSORED, disturbed_ns);
	} else if (isfinite(first_ns)) {
		if (last || age_ns >= visit_end_ns)
			log_watch(log, outcome_of(watch, visit_end_ns),
				  first_ns);
	} else if (last || log->all_ticks >= log->deadline) {
		log_watch(log, CENSORED, age_ns);
	}
}

/* Ends the open watch if its time has come. @thread has run since, if not 0. */
static void settle(struct sample_log *log, u32 thread, bool last)
{
	struct cachefit_watch watch =
		log->ring[log->serial % CACHEFIT_WATCH_RING];

	if (!log->open)
		return;
	if (watch.started_ns) {
		settle_started(log, &watch, last);
	} else if (watch.disturbed_ns || last) {
		log->open = false;
	} else if (watch.refuted || thread == watch.thread ||
		   log->all_ticks >=
			   log->current.at.number + CONFIRMATION_TICKS) {
		log->refuted++;
		log->open = false;
	}
}

/*
 * In ticks. It is drawn before the watch starts, so that giving up says nothing
 * about the line. Each doubling of it gets the same share of the time, and a
 * longer recording reaches further.
 */
static u64 draw_timeout(struct sample_log *log)
{
	double ticks = (double)log->all_ticks;
	double least = fmax(sqrt(ticks) / 3, MIN_TIMEOUT_TICKS);

	return (u64)fmin(least / (1 - erand48(log->seed)),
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
begin(struct sample_log *log, const struct cachefit_tick *tick, u64 address)
{
	struct cachefit_watch *watch =
		&log->ring[++log->serial % CACHEFIT_WATCH_RING];

	*watch = (struct cachefit_watch){ .serial = log->serial,
					  .space = tick->space,
					  .thread = tick->thread };
	log->open = true;
	log->deadline = log->all_ticks + draw_timeout(log);
	log->current = (struct logged_watch){
		.at = log->now.at,
		.line = fingerprint(tick, address),
	};
	return watch;
}

static void advance(struct sample_log *log, const struct cachefit_tick *tick,
		    u64 address, double references, double escapes)
{
	double clock_ns = fmax(log->clock_ns, (double)tick->clock_ns);
	struct logged_tick *now = &log->now;

	now->at = (struct moment){
		.number = ++log->all_ticks,
		.clock_ns = clock_ns,
		.escapes = (float)escapes,
		.density = (float)(escapes / fmax((double)tick->weight, 1)),
		.region = fingerprint(tick, address - address % REGION_BYTES),
	};
	now->ns = (float)(clock_ns - log->clock_ns);
	now->references = (float)references;
	log->clock_ns = clock_ns;
	log->references += references;
	log->escapes += escapes;
	log_tick(log);
	settle(log, tick->thread, false);
}

static u64 escape_address(const struct burst *burst,
			  const struct sample *sample, unsigned int index)
{
	return burst->references[sample->escapes[index % sample->nr_escapes]]
		.address;
}

bool sample_log_take_burst(struct sample_log *log,
			   const struct cachefit_tick *tick,
			   const struct burst *burst,
			   const struct sample *sample)
{
	double escapes = sample->weight * sample->nr_escapes;
	unsigned int first =
		(unsigned int)(erand48(log->seed) * sample->nr_escapes);
	u64 address = escapes ? escape_address(burst, sample, first) : 0;
	struct logged_tick *now = &log->now;
	unsigned int i;

	log->blind_ticks += burst->nr_steps < BURST_MIN_LEAD;
	log->copying_ticks += burst->copying;
	for (i = 0; i < sample->nr_near; i++) {
		log->near_time[sample->near[i].time] += sample->weight;
		log->near_distance[sample->near[i].distance] += sample->weight;
	}
	for (i = 0; i < sample->nr_escapes && i < LOG_LINES_PER_TICK; i++)
		now->lines[i] = fingerprint(tick, escape_address(burst, sample,
								 first + i));
	now->nr_lines = i;
	advance(log, tick, address, escapes + sample->weight * sample->nr_near,
		escapes);
	if (log->open || !escapes)
		return false;
	burst_aim(burst, sample->escapes[first], &log->aim,
		  begin(log, tick, address));
	return true;
}

bool sample_log_take_address(struct sample_log *log,
			     const struct cachefit_tick *tick)
{
	double references = (double)tick->weight;

	log->now.lines[0] = fingerprint(tick, tick->address);
	log->now.nr_lines = 1;
	advance(log, tick, tick->address, references, references);
	if (log->open || !references)
		return false;
	aim_at(&log->aim, tick->address);
	begin(log, tick, tick->address)->started_ns = tick->clock_ns;
	return true;
}

void sample_log_close(struct sample_log *log, u64 clock_ns)
{
	log->clock_ns = fmax(log->clock_ns, (double)clock_ns);
	settle(log, 0, true);
}

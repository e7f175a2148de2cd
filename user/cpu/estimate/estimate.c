// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "cpu/estimate/estimate.h"
#include "cpu/estimate/footprint.h"
#include "util/alloc.h"

/* The jackknife leaves out one group at a time. Neighbours go together. */
#define GROUPS 10
#define GROUP_RUN 4
#define STUDENT_95 2.26
/* What fewer watches than this have seen may be chance. */
#define MIN_WATCHES 3
/* Of one watch. A phase that it hardly belongs to must not stretch the curve. */
#define NEGLIGIBLE 0.05

/* The share of references that miss at the high end of each bucket. */
struct misses {
	double at[CACHEFIT_NR_BUCKETS];
	unsigned int longest;
};

struct work {
	const struct sample_log *log;
	struct wait *waits;
	bool from_pmu;
	double escape_share;
	double line_scale;
	struct phases phases;
	struct footprint footprint;
	struct misses misses;
	double variance[CACHEFIT_NR_BUCKETS];
};

static unsigned int bucket_near(double value)
{
	return cachefit_bucket(
		(u64)fmin(fmax(round(value), 1), (double)CACHEFIT_MAX_VALUE));
}

/* The lines that any span holds by way of reuses within a burst. */
static double near_lines(const struct sample_log *log)
{
	double sum = 0;
	unsigned int time;

	for (time = 1; time <= BURST_MAX_REFERENCES; time++)
		sum += time * log->near_time[time];
	return sum / log->references;
}

static void find_misses(struct misses *misses, const struct work *work)
{
	const struct footprint *footprint = &work->footprint;
	const struct reuse *reuse = footprint->reuses;
	const struct sample_log *log = work->log;
	double hits[CACHEFIT_NR_BUCKETS] = {}, near = near_lines(log);
	double negligible =
		NEGLIGIBLE * work->escape_share / (double)(log->nr_watches + 1);
	double missing = footprint->unresolved * work->escape_share;
	unsigned int i;

	for (i = 1; i <= BURST_MAX_REFERENCES; i++)
		hits[cachefit_bucket(i)] +=
			log->near_distance[i] / log->references;
	for (; reuse < footprint->reuses + footprint->nr_reuses; reuse++)
		hits[bucket_near(near + work->line_scale * reuse->lines)] +=
			reuse->share * work->escape_share;
	misses->longest = 0;
	for (i = CACHEFIT_NR_BUCKETS; i--;) {
		misses->at[i] = fmin(missing, 1);
		missing += hits[i];
		if (hits[i] > negligible && !misses->longest)
			misses->longest = i;
	}
}

/* GROUPS leaves nothing out. */
static void find_footprint(struct work *work, unsigned int left_out)
{
	size_t count = work->log->nr_watches;
	struct wait *wait;

	for (wait = work->waits; wait < work->waits + count; wait++)
		wait->left_out = wait->index / GROUP_RUN % GROUPS == left_out;
	footprint_estimate(&work->footprint, &work->phases, work->waits, count);
}

static void jackknife(struct work *work)
{
	struct misses without;
	unsigned int group, i;

	for (group = 0; group < GROUPS; group++) {
		find_footprint(work, group);
		find_misses(&without, work);
		for (i = 0; i < CACHEFIT_NR_BUCKETS; i++) {
			double moved = without.at[i] - work->misses.at[i];

			work->variance[i] +=
				moved * moved * (GROUPS - 1) / GROUPS;
		}
	}
}

/* How far @ratio is from the miss ratio at the size @low or @high. */
static double swing(const double *at, double ratio, double low, double high)
{
	return fmax(at[bucket_near(low)] - ratio,
		    ratio - at[bucket_near(high)]);
}

static double error_from_size(const struct estimate *estimate,
			      const struct work *work, double size,
			      double ratio)
{
	double blur = 1 + estimate->scale.error, step = estimate->resolution;
	const double *at = work->misses.at;
	double low = size / blur;
	double scaled = swing(at, ratio, low, size * blur);
	double shifted = swing(at, ratio, low - step, (size + step) * blur);
	double stretched =
		at[bucket_near(low / estimate->scale.stretch)] - ratio;
	double long_hits = work->escape_share - estimate->brief - ratio;

	/*
	 * Reuses within a burst are counted, not timed. Traps that lengthen
	 * brief waits lower the time scale to match, which shrinks only the
	 * long ones.
	 */
	return fmax(fmax(scaled, fmin(shifted, work->escape_share)),
		    fmin(stretched, long_hits));
}

static double error_at(const struct estimate *estimate, const struct work *work,
		       unsigned int bucket)
{
	const struct sample_log *log = work->log;
	double size = (double)cachefit_bucket_high(bucket);
	double blur = 1 + estimate->scale.error;
	double ticks = (double)log->all_ticks;
	double ratio = work->misses.at[bucket];
	double from_watches = hypot(STUDENT_95 * sqrt(work->variance[bucket]),
				    MIN_WATCHES * work->escape_share /
					    (double)(log->nr_watches + 1));
	double from_ticks = hypot(NORMAL_95 * sqrt(ratio * (1 - ratio) / ticks),
				  MIN_WATCHES / ticks);
	double error = hypot(hypot(from_watches, from_ticks),
			     error_from_size(estimate, work, size, ratio));

	if (work->from_pmu)
		error = hypot(
			error,
			ratio * (estimate->scale.basis == SCALE_BOUNDED ?
					 1 - 1 / blur :
					 blur * estimate->scale.stretch - 1));
	if (size * blur > estimate->horizon)
		error = fmax(error, estimate->unresolved);
	return fmin(error, fmax(ratio, 1 - ratio));
}

/* One watch that happened to be given up last is no sign of first touches. */
static bool first_touches_seen(const struct work *work)
{
	size_t count = work->log->nr_watches, i;

	for (i = 1; i <= MIN_WATCHES && i <= count; i++)
		if (wait_ended(&work->waits[count - i]))
			return false;
	return true;
}

static void make_points(struct estimate *estimate, const struct work *work)
{
	unsigned int last = work->misses.longest, i;
	double unresolved = estimate->unresolved, unseen;

	if (first_touches_seen(work) &&
	    bucket_near(unresolved * estimate->references) > last)
		last = bucket_near(unresolved * estimate->references);
	/* Each line has a first touch, even if no watch happened to meet one. */
	unseen = fmin((double)cachefit_bucket_high(last) / estimate->references,
		      1) -
		 unresolved;
	unseen = unseen > 0 ? unseen / (1 - unresolved) : 0;

	estimate->nr_points = last + 1;
	estimate->points = xcalloc(last + 1, sizeof(*estimate->points));
	for (i = 0; i <= last; i++)
		estimate->points[i] = (struct point){
			.size = (double)cachefit_bucket_high(i),
			.miss_ratio =
				1 - (1 - work->misses.at[i]) * (1 - unseen),
			.error = error_at(estimate, work, i),
		};
}

static void find_times(struct estimate *estimate, const struct work *work)
{
	const struct footprint *footprint = &work->footprint;
	const struct reuse *reuse = footprint->reuses;
	double scale = estimate->scale.factor;
	unsigned int i;

	for (i = 1; i <= BURST_MAX_REFERENCES; i++)
		estimate->time[cachefit_bucket(i)] +=
			scale * work->log->near_time[i];
	for (; reuse < footprint->reuses + footprint->nr_reuses; reuse++)
		estimate->time[bucket_near(scale * reuse->references)] +=
			work->line_scale * reuse->share * work->log->escapes;
	estimate->time[0] += (scale - work->line_scale) * work->log->escapes;
}

static double find_horizon(const struct work *work)
{
	size_t count = work->log->nr_watches;

	if (count < MIN_WATCHES)
		return 0;
	return footprint_over(work->log, work->waits,
			      wait_line_ns(&work->waits[count - MIN_WATCHES]));
}

static void find_resolution(struct estimate *estimate, const struct work *work)
{
	const struct sample_log *log = work->log;
	double slack_ns = timing_slack_ns(log);
	size_t i;

	/* Where all instructions take the same time, so do all traps. */
	if (estimate->scale.basis == SCALE_STEADY)
		return;
	for (i = 0;
	     i < log->nr_watches && work->waits[i].watch->lasted_ns <= slack_ns;
	     i++)
		estimate->brief += work->waits[i].mass * work->escape_share;
	estimate->resolution =
		work->line_scale * footprint_over(log, work->waits, slack_ns);
}

void estimate_from(struct estimate *estimate, const struct sample_log *log,
		   const struct speed *speed)
{
	size_t count = log->nr_watches;
	autofree struct work *work = xcalloc(1, sizeof(*work));
	autofree struct wait *waits = waits_from(log);
	const struct time_scale *scale = &estimate->scale;

	work->log = log;
	work->waits = waits;
	work->from_pmu = !speed;

	memset(estimate, 0, sizeof(*estimate));
	survival_masses(waits, count);
	estimate->scale = time_scale_estimate(log, waits, speed);
	work->escape_share = scale->escaping * log->escapes / log->references;
	work->line_scale = scale->factor * scale->escaping;
	estimate->references = scale->factor * log->references;
	estimate->horizon = work->line_scale * find_horizon(work);
	find_resolution(estimate, work);

	phases_find(&work->phases, log);
	find_footprint(work, GROUPS);
	estimate->unresolved = work->footprint.unresolved * work->escape_share;
	find_misses(&work->misses, work);
	find_times(estimate, work);
	jackknife(work);
	make_points(estimate, work);
	free(work->footprint.reuses);
	phases_free(&work->phases);
}

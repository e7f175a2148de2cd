// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "model/age_model.h"
#include "sim/fitting.h"
#include "sim/replay.h"
#include "sim/simulation.h"
#include "util/alloc.h"
#include "util/confidence.h"
#include "util/units.h"

/* Up to here, a look at every line beats keeping them in order. */
#define SCANNED_WAYS 32
/* Of a cache that is scaled down with the sample. */
#define LEAST_LINES 8
#define FEW_LINES 100
#define FEW_KEYS 200
/* Student's t, for the 16 groups. */
#define STUDENT_95 2.131

/* A sampled cache is also run at both ends of the sizes that it may act like. */
enum variant {
	NOMINAL,
	SMALLER,
	LARGER,
	NR_VARIANTS
};

struct figure sim_policy_label(const struct sim_policy *policy)
{
	return policy->simulator ? figure_of("%s", policy->simulator->name) :
				   policy_label(&policy->ranked);
}

bool sim_policy_counts_ages(const struct sim_policy *policy)
{
	enum policy_kind kind = policy->ranked.kind;

	return !policy->simulator && kind != POLICY_LRU && kind != POLICY_MRU &&
	       kind != POLICY_RANDOM;
}

static const struct simulator *simulator_for(const struct sim_policy *policy,
					     const struct cache *cache)
{
	const struct rank_table *table = policy->ranked.table;

	if (policy->simulator)
		return policy->simulator;
	if (policy->ranked.kind == POLICY_RANDOM)
		return &random_simulator;
	if (cache->candidates)
		return &ranked_simulator;
	if (!sim_policy_counts_ages(policy))
		return simulator_find(policy_names[policy->ranked.kind]);
	if (cache->nr_sets > 1 || cache->ways <= SCANNED_WAYS ||
	    (table && table->nr_steps > cache->ways))
		return &ranked_simulator;
	return &timeline_simulator;
}

static double lines_of(const struct simulation *simulation, double size,
		       enum variant variant)
{
	double lines = size * simulation->rate;
	double spread = NORMAL_95 * sqrt(lines * (1 - simulation->rate));

	if (variant == NOMINAL)
		return round(lines);
	return variant == SMALLER ? floor(lines - spread) :
				    ceil(lines + spread);
}

static void set_up(struct cache_run *run, const struct simulation *simulation,
		   struct sim_point *point, const struct fitting *fitting,
		   enum variant variant)
{
	double lines = lines_of(simulation, point->size, variant);
	const struct policy *ranked = &point->policy->ranked;
	struct cache *cache = &run->cache;

	*cache = (struct cache){
		.nr_sets = simulation->nr_sets,
		.ways = (u32)fmin(lines / simulation->nr_sets, CACHE_MAX_LINES),
		.period = 1 / simulation->rate,
		.unit_bytes =
			(double)trace_facts(simulation->trace)->unit_bytes,
		.random = simulation->seed * 0x9e3779b97f4a7c15ULL,
	};
	if (ranked->ways < cache->ways)
		cache->candidates = ranked->ways;
	cache->simulator = simulator_for(point->policy, cache);
	if (cache->ways && (cache->simulator == &ranked_simulator ||
			    cache->simulator == &timeline_simulator)) {
		struct policy fitted = *ranked;

		/* The model takes a set for as many random candidates. */
		if (cache->nr_sets > 1 && !cache->candidates)
			fitted.ways = cache->ways;
		cache->ranking = xmalloc(sizeof(*cache->ranking));
		ranking_fit(cache->ranking, &fitted, &fitting->reuses,
			    point->size);
		point->protect = cache->ranking->policy.protect;
	}
	if (simulation->wants_lifetimes) {
		point->lifetimes = xcalloc(1, sizeof(*point->lifetimes));
		run->lifetimes = point->lifetimes;
	}
}

static int check_scaled_sizes(const struct simulation *simulation)
{
	double rate = simulation->rate, least = INFINITY;
	size_t i;

	for (i = 0; i < simulation->nr_points; i++)
		least = fmin(least, simulation->points[i].size ?: INFINITY);
	if (lines_of(simulation, least, NOMINAL) < LEAST_LINES)
		return fail(
			simulation->diag,
			"with %.3g%% of the keys sampled, a cache of %s units would have under %d lines: give sizes from %s units, or sample more",
			100 * rate, format_count(least).text, LEAST_LINES,
			format_count(ceil(LEAST_LINES / rate)).text);
	if (least * rate < FEW_LINES)
		warn(simulation->diag, SEV_WARNING, "few-lines-sampled",
		     "with %.3g%% of the keys sampled, caches below %s units have under %d lines, so their figures are rough",
		     100 * rate, format_count(ceil(FEW_LINES / rate)).text,
		     FEW_LINES);
	return 0;
}

static double misses_of(const struct simulation *simulation,
			const struct cache_run *run)
{
	double sum = 0;
	size_t i;

	if (!run->cache.ways)
		return simulation->references;
	for (i = 0; i < CACHEFIT_NR_GROUPS; i++)
		sum += (double)run->misses[i];
	return sum / simulation->rate;
}

/*
 * A sample with too many keys has both more misses to count and less room for
 * each key. So the two errors go together, and are added.
 */
static double error_of(const struct simulation *simulation,
		       const struct cache_run *run)
{
	double misses = misses_of(simulation, run), squares = 0, shift = 0;
	double groups = CACHEFIT_NR_GROUPS, rate = simulation->rate;
	size_t i;

	for (i = 0; i < CACHEFIT_NR_GROUPS; i++)
		squares +=
			pow((double)run->misses[i] / rate - misses / groups, 2);
	for (i = SMALLER; i < NR_VARIANTS; i++) {
		const struct cache_run *other = run + i * simulation->nr_points;

		shift = fmax(shift,
			     fabs(misses_of(simulation, other) - misses));
	}
	return shift +
	       STUDENT_95 * sqrt(squares * groups / (groups - 1) * (1 - rate));
}

static int gather(struct simulation *simulation, const struct feed *feed,
		  const struct cache_run *runs)
{
	const struct trace_facts *facts = trace_facts(simulation->trace);
	double references = (double)facts->references;
	bool sampled = feed_is_sampled(feed);
	size_t i;

	if (!feed->nr_keys)
		return fail(simulation->diag,
			    "%s: none of its keys was sampled: sample more",
			    facts->name);
	if (sampled && feed->nr_keys < FEW_KEYS)
		warn(simulation->diag, SEV_CRITICAL, "few-samples",
		     "only %u keys were sampled, too few to trust the figures or their errors",
		     feed->nr_keys);
	simulation->references = references;
	simulation->distinct =
		fmin(feed->nr_keys / simulation->rate, references);
	simulation->distinct_estimated = sampled;
	for (i = 0; i < simulation->nr_points; i++) {
		struct sim_point *point = &simulation->points[i];

		/* The sample may hold more than its share of the references. */
		point->misses =
			fmin(misses_of(simulation, &runs[i]), references);
		if (sampled && point->size)
			point->error = fmin(error_of(simulation, &runs[i]),
					    references);
	}
	return 0;
}

static int run_caches(struct simulation *simulation, struct feed *feed,
		      const struct fitting *fitting)
{
	size_t nr_points = simulation->nr_points, i;
	size_t count = nr_points * (feed_is_sampled(feed) ? NR_VARIANTS : 1);
	autofree struct cache_run *runs = xcalloc(count, sizeof(*runs));
	int err;

	for (i = 0; i < count; i++)
		set_up(&runs[i], simulation, &simulation->points[i % nr_points],
		       fitting, i / nr_points);
	err = replay_caches(feed, runs, count,
			    simulation->hierarchy ? nr_points : 1);
	for (i = 0; i < count; i++)
		free(runs[i].cache.ranking);
	return err ?: gather(simulation, feed, runs);
}

/* The passes that some policies need before theirs. */
static int prepare(const struct simulation *simulation, struct feed *feed,
		   struct fitting *fitting)
{
	bool fit = false, future = false;
	size_t i;

	for (i = 0; i < simulation->nr_points; i++) {
		const struct sim_policy *policy = simulation->points[i].policy;

		if (policy->simulator)
			future |= policy->simulator->sees_future;
		else
			fit |= policy_needs_fitting(&policy->ranked);
	}
	if (fit && fitting_init(fitting, feed))
		return -1;
	return future ? feed_learn_future(feed) : 0;
}

int simulation_replay(struct simulation *simulation)
{
	struct fitting fitting = {};
	struct feed feed;
	int err = feed_open(&feed, simulation);

	simulation->rate = 1 / thinning_weight(&feed.thinning);
	if (!err && feed_is_sampled(&feed))
		err = check_scaled_sizes(simulation);
	err = err ?: prepare(simulation, &feed, &fitting);
	err = err ?: run_caches(simulation, &feed, &fitting);
	fitting_free(&fitting);
	feed_free(&feed);
	return err;
}

void simulation_free(struct simulation *simulation)
{
	size_t i;

	for (i = 0; i < simulation->nr_points; i++)
		free(simulation->points[i].lifetimes);
	free(simulation->points);
	trace_close(simulation->trace);
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SIM_SIMULATION_H
#define CACHEFIT_SIM_SIMULATION_H

/* A trace through some caches: what is asked, and what comes of it. */

#include "model/policy.h"
#include "sim/cache.h"
#include "sim/lifetimes.h"
#include "trace/trace.h"

/**
 * struct sim_policy - any policy that can be simulated
 * @simulator: NULL if it is one that ranks lines by age
 * @ranked: in that case, which
 */
struct sim_policy {
	const struct simulator *simulator;
	struct policy ranked;
};

struct figure sim_policy_label(const struct sim_policy *policy);
/* Whether its ranks depend on how old a line is, and not only on the order. */
bool sim_policy_counts_ages(const struct sim_policy *policy);

/**
 * struct sim_point - one cache; the caller sets the first two
 * @policy: which outlives it
 * @size: in units; a multiple of the number of sets
 * @misses: first touches included
 * @error: half the width of their 95% interval, if keys were sampled
 * @protect: the distance that pdp used
 * @lifetimes: if they were asked for
 */
struct sim_point {
	const struct sim_policy *policy;
	double size;
	double misses;
	double error;
	u64 protect;
	struct lifetimes *lifetimes;
};

/**
 * struct simulation - the caller sets the fields up to @memory_bytes
 * @trace: not yet read
 * @options: how to sample it
 * @points: the caches
 * @nr_points: their number
 * @hierarchy: they are the levels of one, and grow from the fastest down
 * @nr_sets: at least 1; only 1 if keys are sampled
 * @seed: of each cache's random choices
 * @wants_lifetimes: fill in those of each point; not if keys are sampled
 * @memory_bytes: the most that it may take
 * @references: in the trace
 * @distinct: its keys
 * @distinct_estimated: that is from a sample
 * @rate: the share of keys that the caches saw
 * @diag: where its errors go
 */
struct simulation {
	struct trace *trace;
	const struct trace_options *options;
	struct sim_point *points;
	size_t nr_points;
	bool hierarchy;
	u32 nr_sets;
	u64 seed;
	bool wants_lifetimes;
	double memory_bytes;
	double references;
	double distinct;
	bool distinct_estimated;
	double rate;
	struct diag *diag;
};

/* Reports its errors. */
int simulation_replay(struct simulation *simulation);
/* Closes the trace, and frees the points. */
void simulation_free(struct simulation *simulation);

/**
 * struct expected_options - all may be zero
 * @epsilon: see zhou_init()
 * @per_reference: a CSV file for each reference's chances to hit
 * @per_key: a CSV file for each key's expected hits
 */
struct expected_options {
	double epsilon;
	const char *per_reference;
	const char *per_key;
};

/* Zhou's expected misses, in place of simulation_replay(). It does not sample. */
int simulation_expect(struct simulation *simulation,
		      const struct expected_options *options);

#endif

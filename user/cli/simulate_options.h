/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_SIMULATE_OPTIONS_H
#define CACHEFIT_CLI_SIMULATE_OPTIONS_H

#include "cli/input_options.h"
#include "cli/policy_options.h"
#include "sim/simulation.h"

/**
 * struct simulate_request - what the user asked of 'simulate'
 * @path: of the trace
 * @trace: how to read it
 * @ranking: the ranked ones among @policies, and their options
 * @policies: in the order given
 * @nr_policies: at least one
 * @sizes: checked, but not read until the unit is known
 * @devices: a catalogue's path, or NULL
 * @nr_sets: 1 by default
 * @seed: of random choices
 * @expected: the method is Zhou's
 * @zhou: the options of that
 * @distributions: print them
 */
struct simulate_request {
	const char *path;
	struct trace_options trace;
	struct policy_options ranking;
	struct sim_policy policies[MAX_POLICIES];
	size_t nr_policies;
	const char *sizes;
	const char *devices;
	u64 nr_sets;
	u64 seed;
	unsigned int expected;
	struct expected_options zhou;
	bool distributions;
};

#define REQUEST struct simulate_request
extern const struct option_row simulate_rows[], expected_rows[];

/* Free the table of @ranking in any case. */
int simulate_parse(struct simulate_request *request, int argc, char **argv);

#endif

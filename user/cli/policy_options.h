/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_POLICY_OPTIONS_H
#define CACHEFIT_CLI_POLICY_OPTIONS_H

/* The options of every command that takes a replacement policy. */

#include "cli/cli.h"
#include "model/policy.h"

#define RANKED_POLICIES "lru|mru|random|pdp|irgd|prp|table"

/**
 * struct policy_options - what the user said; it starts as zeros
 * @policies: one for each name given to --policy, in order
 * @own_ways: which of them were written as NAME:W
 * @nr_policies: their number; at least one after policy_options_finish()
 * @ways: from --ways, or 0
 * @protect: from --protect, or 0
 * @ranks_path: from --ranks, or NULL
 * @table: that file's contents
 */
struct policy_options {
	struct policy policies[MAX_POLICIES];
	bool own_ways[MAX_POLICIES];
	size_t nr_policies;
	u64 ways;
	u64 protect;
	const char *ranks_path;
	struct rank_table table;
};

/* --ways comes first, so that llc can skip it. Each command has its --policy. */
extern const struct option_row ranking_rows[];

/* These add to the policies of @options: one, or a list. */
const char *take_policy(const char *name, void *options);
const char *take_policies(const char *list, void *options);

/* Completes at most @most policies. Free @options->table in any case. */
int policy_options_finish(struct policy_options *options, size_t most);

#endif

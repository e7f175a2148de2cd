/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_LEVEL_POLICIES_H
#define CACHEFIT_CLI_LEVEL_POLICIES_H

/* The replacement policy of each level of a plan, and its curve. */

#include "cli/input.h"
#include "cli/policy_options.h"
#include "model/policy_curve.h"
#include "plan/problem.h"

/**
 * struct level_policies - start from all zero
 * @options: what the user said
 * @levels: for each of its policies, the level that it was given to, or NULL
 * @reuses: of the input
 * @predictors: one for each policy that needs a model
 * @curves: theirs
 * @nr_curves: their number
 */
struct level_policies {
	struct policy_options options;
	char *levels[MAX_POLICIES];
	struct reuses reuses;
	struct predictor *predictors;
	struct curve curves[MAX_POLICIES];
	size_t nr_curves;
};

/* take_policy_option(), where --policy may also be LEVEL=NAME. */
const char *take_level_policy(struct level_policies *policies, int option,
			      const char *value);
/* Gives each cache of @problem its policy and curve. Returns an exit status. */
int level_policies_apply(struct level_policies *policies,
			 const struct input *input, struct problem *problem);
/* The curve of @input under @policy, which @policies keeps. */
const struct curve *level_policies_curve(struct level_policies *policies,
					 const struct input *input,
					 const struct policy *policy);
void level_policies_warn(const struct level_policies *policies);
void level_policies_free(struct level_policies *policies);

#endif

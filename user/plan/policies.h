/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PLAN_POLICIES_H
#define CACHEFIT_PLAN_POLICIES_H

/* The replacement policy of each level of a plan, and its curve. */

#include "model/input.h"
#include "model/policy_curve.h"
#include "plan/problem.h"

/* @levels has, for each of @policies, the name of its level or NULL. */
struct level_policies {
	const struct policy *policies;
	char *levels[MAX_POLICIES];
	size_t count;
};

/* One predictor and curve for each policy that needs a model. It starts as zeros. */
struct policy_curves {
	struct reuses reuses;
	struct predictor predictors[MAX_POLICIES];
	struct curve curves[MAX_POLICIES];
	size_t count;
};

int assign_policies(struct problem *problem,
		    const struct level_policies *policies, struct diag *diag);
/* Gives each cache but those of plain LRU its curve of @input, from @curves. */
void draw_policy_curves(struct problem *problem, const struct input *input,
			struct policy_curves *curves);
void policy_curves_free(struct policy_curves *curves);

#endif

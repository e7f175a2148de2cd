// SPDX-License-Identifier: GPL-2.0-or-later
#include <strings.h>

#include "plan/policies.h"
#include "util/text.h"

/* One name is for every cache, and a list has one for each. */
static int assign_unnamed(const struct level_policies *policies,
			  struct problem *problem, struct diag *diag)
{
	const struct policy *unnamed[MAX_POLICIES];
	size_t nr_caches = backing_index(problem), count = 0, i;

	for (i = 0; i < policies->count; i++) {
		if (!policies->levels[i])
			unnamed[count++] = &policies->policies[i];
	}
	if (count > 1 && count != nr_caches)
		return misuse(
			diag,
			"--policy names %zu policies, and the plan has %zu levels of cache: give one, or one for each, or LEVEL=NAME",
			count, nr_caches);
	for (i = 0; count && i < nr_caches; i++)
		problem->tiers[i].policy = *unnamed[count > 1 ? i : 0];
	return 0;
}

static int assign_named(const struct policy *policy, const char *level,
			struct problem *problem, struct diag *diag)
{
	size_t i;

	for (i = 0; i < backing_index(problem); i++) {
		if (!strcasecmp(level, problem->tiers[i].name)) {
			problem->tiers[i].policy = *policy;
			return 0;
		}
	}
	diag_send(
		diag, MESSAGE_MISUSE,
		"--policy: no level of cache is named '%s'. There are:", level);
	for (i = 0; i < backing_index(problem); i++)
		inform(diag, "  %s", problem->tiers[i].name);
	return -1;
}

int assign_policies(struct problem *problem,
		    const struct level_policies *policies, struct diag *diag)
{
	int err = assign_unnamed(policies, problem, diag);
	size_t i;

	for (i = 0; !err && i < policies->count; i++) {
		if (policies->levels[i])
			err = assign_named(&policies->policies[i],
					   text_trim(policies->levels[i]),
					   problem, diag);
	}
	return err;
}

static const struct curve *curve_under(const struct policy *policy,
				       const struct input *input,
				       struct policy_curves *curves)
{
	size_t i;

	for (i = 0; i < curves->count; i++) {
		if (policies_equal(policy, &curves->predictors[i].policy))
			return &curves->curves[i];
	}
	if (!curves->count++)
		reuses_init(&curves->reuses, input->subject, &input->curve);
	curves->predictors[i].reuses = &curves->reuses;
	curves->predictors[i].policy = *policy;
	predictor_curve(&curves->predictors[i], &curves->curves[i]);
	return &curves->curves[i];
}

void draw_policy_curves(struct problem *problem, const struct input *input,
			struct policy_curves *curves)
{
	size_t i;

	problem->curve = &input->curve;
	for (i = 0; i < backing_index(problem); i++) {
		struct tier *tier = &problem->tiers[i];

		if (!policy_is_exact_lru(&tier->policy))
			tier->curve = curve_under(&tier->policy, input, curves);
	}
}

void policy_curves_free(struct policy_curves *curves)
{
	while (curves->count)
		curve_free(&curves->curves[--curves->count]);
	reuses_free(&curves->reuses);
}

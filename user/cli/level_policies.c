// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <strings.h>

#include "cli/cli.h"
#include "cli/level_policies.h"
#include "model/policy_caveats.h"
#include "util/alloc.h"
#include "util/text.h"

const char *take_level_policy(struct level_policies *policies, int option,
			      const char *value)
{
	const char *sign = option == OPTION_POLICY ? strrchr(value, '=') : NULL;
	size_t at = policies->options.nr_policies;
	const char *why;

	why = take_policy_option(&policies->options, option,
				 sign ? sign + 1 : value);
	if (why || !sign)
		return why;
	if (policies->options.nr_policies > at + 1 ||
	    strchr(value, '=') != sign)
		return "give each LEVEL=NAME a --policy of its own";
	policies->levels[at] = xasprintf("%.*s", (int)(sign - value), value);
	return NULL;
}

/* One name is for every cache, and a list has one for each. */
static int assign_unnamed(const struct level_policies *policies,
			  struct problem *problem)
{
	const struct policy *unnamed[MAX_POLICIES];
	size_t nr_caches = backing_index(problem), count = 0, i;

	for (i = 0; i < policies->options.nr_policies; i++) {
		if (!policies->levels[i])
			unnamed[count++] = &policies->options.policies[i];
	}
	if (count > 1 && count != nr_caches)
		return usage_error(
			"--policy names %zu policies, and the plan has %zu levels of cache: give one, or one for each, or LEVEL=NAME",
			count, nr_caches);
	for (i = 0; count && i < nr_caches; i++)
		problem->tiers[i].policy = *unnamed[count > 1 ? i : 0];
	return EXIT_DONE;
}

static int assign_named(const struct policy *policy, const char *level,
			struct problem *problem)
{
	size_t i;

	for (i = 0; i < backing_index(problem); i++) {
		if (!strcasecmp(level, problem->tiers[i].name)) {
			problem->tiers[i].policy = *policy;
			return EXIT_DONE;
		}
	}
	diag_send(
		&console, MESSAGE_MISUSE,
		"--policy: no level of cache is named '%s'. There are:", level);
	for (i = 0; i < backing_index(problem); i++)
		inform(&console, "  %s", problem->tiers[i].name);
	return EXIT_USAGE;
}

static int assign(const struct level_policies *policies,
		  struct problem *problem)
{
	int status = assign_unnamed(policies, problem);
	size_t i;

	for (i = 0; !status && i < policies->options.nr_policies; i++) {
		if (policies->levels[i])
			status = assign_named(&policies->options.policies[i],
					      text_trim(policies->levels[i]),
					      problem);
	}
	return status;
}

const struct curve *level_policies_curve(struct level_policies *policies,
					 const struct input *input,
					 const struct policy *policy)
{
	struct predictor *predictor;
	size_t i;

	for (i = 0; i < policies->nr_curves; i++) {
		if (policies_equal(policy, &policies->predictors[i].policy))
			return &policies->curves[i];
	}
	if (!i)
		reuses_init(&policies->reuses, input->subject, &input->curve);
	predictor = append(policies->predictors, policies->nr_curves);
	predictor->reuses = &policies->reuses;
	predictor->policy = *policy;
	predictor_curve(predictor, &policies->curves[i]);
	return &policies->curves[i];
}

int level_policies_apply(struct level_policies *policies,
			 const struct input *input, struct problem *problem)
{
	size_t i;

	if (assign(policies, problem))
		return EXIT_USAGE;
	for (i = 0; i < backing_index(problem); i++) {
		struct tier *tier = &problem->tiers[i];

		if (policy_is_exact_lru(&tier->policy))
			continue;
		if (!input->subject)
			return usage_error(
				"--policy needs a profile or a trace: a power law has no reuse times");
		tier->curve =
			level_policies_curve(policies, input, &tier->policy);
	}
	return EXIT_DONE;
}

void level_policies_warn(const struct level_policies *policies)
{
	predictors_warn(policies->predictors, policies->nr_curves, &console);
}

void level_policies_free(struct level_policies *policies)
{
	size_t i;

	for (i = 0; i < MAX_POLICIES; i++) {
		free(policies->levels[i]);
		curve_free(&policies->curves[i]);
	}
	free(policies->predictors);
	reuses_free(&policies->reuses);
	policy_options_free(&policies->options);
}

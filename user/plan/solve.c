// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "model/caveats.h"
#include "model/policy_caveats.h"
#include "plan/formula.h"
#include "plan/solve.h"
#include "util/units.h"

/* Why these devices cannot be planned for this input, or NULL. */
static char *find_obstacle(const struct profile *profile,
			   const struct catalogue *catalogue)
{
	if (profile->objects)
		return xstrdup(
			"its objects have no size, and a plan buys bytes: give their mean size with --unit SIZE");
	if (catalogue->built_in && profile_is_of_lines(profile))
		return xasprintf(
			"its units are of %s, like the lines of a CPU cache, and the built-in catalogue has RAM and disks: list the levels and their prices with --devices",
			format_size((double)profile->unit_bytes).text);
	return NULL;
}

/* One law describes every level, so it follows a policy only if all share it. */
static int fit_law(const struct method *method, struct problem *problem,
		   struct diag *diag)
{
	const struct curve *curve = tier_curve(problem, problem->tiers);
	size_t i;

	for (i = 1; i < backing_index(problem); i++) {
		if (tier_curve(problem, &problem->tiers[i]) == curve)
			continue;
		if (method == &formula_method)
			return misuse(
				diag,
				"--method formula needs one policy for all levels");
		curve = problem->curve;
		break;
	}
	if (curve && isnan(problem->law.alpha))
		problem->law = power_law_fit(curve, problem->unit_bytes);
	return 0;
}

static int pose(const struct plan_question *question, const struct input *input,
		struct plan_answer *answer, struct diag *diag)
{
	struct baseline *baseline = &answer->parts.baseline;
	struct problem *problem = &answer->parts.problem;
	size_t i;

	baseline->profile = answer->profile;
	baseline->subject = answer->subject;
	baseline->data_bytes = question->data_bytes;
	problem->law = question->law;
	baseline_pose(baseline, &question->catalogue, problem);
	if (assign_policies(problem, &question->policies, diag))
		return -1;
	for (i = 0; !input->subject && i < backing_index(problem); i++) {
		if (!policy_is_exact_lru(&problem->tiers[i].policy))
			return misuse(
				diag,
				"--policy needs a profile or a trace: a power law has no reuse times");
	}
	if (input->subject)
		draw_policy_curves(problem, input, &answer->parts.curves);
	answer->advice = (struct advice){
		.method = question->method,
		.problem = problem,
		.baseline = baseline,
		.budget = question->budget,
		.target_s = question->target_s,
	};
	return fit_law(question->method, problem, diag);
}

/* The same question on the same machine, with the curve of the peak window. */
static void plan_for_peak(const struct input *input, struct plan_answer *answer)
{
	struct problem *problem = &answer->parts.peak_problem;
	struct peak_advice *peak = &answer->parts.peak;

	*problem = answer->parts.problem;
	draw_policy_curves(problem, input->peak, &answer->parts.peak_curves);
	/* A law that the user gave has no error of fit, and stays. */
	if (isnan(problem->law.alpha) || !isnan(problem->law.rms_error))
		problem->law =
			power_law_fit(tier_curve(problem, problem->tiers),
				      problem->unit_bytes);
	if (answer->advice.method == &formula_method &&
	    isnan(problem->law.alpha))
		return;

	peak->window = &input->peak_window;
	peak->advice = answer->advice;
	peak->advice.problem = problem;
	advice_plan(&peak->advice);
	peak->mean_plan = answer->advice.plan;
	plan_evaluate(problem, &peak->mean_plan);
	answer->advice.peak = peak;
}

/*
 * Leaves the advice of the largest budget, which buys the largest cache. Any
 * search may be cut short, so that has the greatest slack of all.
 */
static void sweep(const struct plan_question *question,
		  struct plan_answer *answer, struct diag *diag)
{
	struct advice *all = xcalloc(question->nr_sweep, sizeof(*all));
	const struct advice *largest = all;
	double slack = 0;
	size_t i;

	for (i = 0; i < question->nr_sweep; i++) {
		progress(diag, "Planning %zu of %zu", i + 1,
			 question->nr_sweep);
		all[i] = answer->advice;
		all[i].budget = question->sweep[i];
		advice_plan(&all[i]);
		if (all[i].budget > largest->budget)
			largest = &all[i];
		slack = fmax(slack, all[i].plan.slack);
	}
	progress_end(diag);
	answer->sweep = all;
	answer->nr_sweep = i;
	answer->advice = *largest;
	answer->advice.plan.slack = slack;
}

static void advise(const struct plan_question *question,
		   const struct input *input, struct plan_answer *answer)
{
	struct advice *advice = &answer->advice;

	if (answer->own_goal)
		advice->target_s = worthwhile_target_s(advice);
	advice_plan(advice);
	advice_compare(advice);
	if (input->peak)
		plan_for_peak(input, answer);
	if (question->wants_frontier)
		frontier_build(&answer->frontier, advice);
}

int plan_solve(const struct plan_question *question, const struct input *input,
	       struct plan_answer *answer, struct diag *diag)
{
	struct policy_curves *curves = &answer->parts.curves,
			     *peak = &answer->parts.peak_curves;
	struct diag *warnings = &answer->warnings;

	*answer = (struct plan_answer){
		.source = input->source,
		.profile = &input->profile,
		.subject = input->subject,
		.curve = &input->curve,
		.own_goal = isnan(question->budget) &&
			    isnan(question->target_s) && !question->nr_sweep,
	};
	if (input->subject) {
		answer->obstacle =
			find_obstacle(&input->profile, &question->catalogue);
		warn_of_weak_curve(answer->profile, answer->subject,
				   answer->curve, warnings);
	}
	if (answer->obstacle)
		return answer->own_goal ? 0 :
					  fail(diag, "%s: %s", input->source,
					       answer->obstacle);
	if (pose(question, input, answer, diag) ||
	    advice_check(&answer->advice, question->devices, diag))
		return -1;
	if (question->nr_sweep) {
		sweep(question, answer, diag);
		/* The advice has a budget only now. */
		if (question->wants_frontier &&
		    advice_check(&answer->advice, question->devices, diag))
			return -1;
	}
	if (!question->nr_sweep || question->wants_frontier)
		advise(question, input, answer);
	predictors_warn(curves->predictors, curves->count, warnings);
	warn_of_assumptions(&answer->advice, warnings);
	predictors_warn(peak->predictors, peak->count, warnings);
	return 0;
}

void plan_answer_free(struct plan_answer *answer)
{
	policy_curves_free(&answer->parts.curves);
	policy_curves_free(&answer->parts.peak_curves);
	diag_free(&answer->warnings);
	free(answer->sweep);
	free(answer->obstacle);
}

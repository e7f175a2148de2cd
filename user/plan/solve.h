/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PLAN_SOLVE_H
#define CACHEFIT_PLAN_SOLVE_H

/* The one way to a plan: the whole question in, the whole answer out. */

#include "plan/frontier.h"
#include "plan/policies.h"

/**
 * struct plan_question - with no goal, the answer has a worthwhile one
 * @catalogue: what can be bought
 * @devices: its path, or NULL
 * @method: of the search
 * @budget: a goal, or NaN
 * @target_s: likewise
 * @sweep: a goal too: budgets, each to be planned for
 * @nr_sweep: their number
 * @data_bytes: for the backing store, or NaN to take it from the recording
 * @law: the user's, or NaN throughout to fit one
 * @policies: of the caches
 * @wants_frontier: in which case a sweep also has advice, for its largest budget
 */
struct plan_question {
	struct catalogue catalogue;
	const char *devices;
	const struct method *method;
	double budget;
	double target_s;
	double *sweep;
	size_t nr_sweep;
	double data_bytes;
	struct power_law law;
	struct level_policies policies;
	bool wants_frontier;
};

/**
 * struct plan_answer - it points into the question, the input and itself
 * @source: of the input, like the next three; NULL if there is only a power law
 * @profile: all of it
 * @subject: that is planned for
 * @curve: under LRU
 * @obstacle: with no goal, why nothing can be priced; or NULL, and the rest is set
 * @advice: for the goal
 * @own_goal: its target is worthwhile_target_s()
 * @frontier: the plans around it, if they were wanted
 * @sweep: advice for each budget
 * @nr_sweep: their number
 * @warnings: of the input and of the plans
 * @parts: what those point to
 */
struct plan_answer {
	const char *source;
	const struct profile *profile;
	const struct subject *subject;
	const struct curve *curve;
	char *obstacle;
	struct advice advice;
	bool own_goal;
	struct frontier frontier;
	struct advice *sweep;
	size_t nr_sweep;
	struct diag warnings;
	struct {
		struct baseline baseline;
		struct problem problem, peak_problem;
		struct policy_curves curves, peak_curves;
		struct peak_advice peak;
	} parts;
};

/* @diag gets errors and progress. A failure too needs plan_answer_free(). */
int plan_solve(const struct plan_question *question, const struct input *input,
	       struct plan_answer *answer, struct diag *diag);
void plan_answer_free(struct plan_answer *answer);

#endif

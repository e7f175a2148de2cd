/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_MODEL_POLICY_CURVE_H
#define CACHEFIT_MODEL_POLICY_CURVE_H

/* The miss ratio of any policy, from a subject and its LRU curve. */

#include "model/age_model.h"

enum solver_method {
	METHOD_TWO_CLASS,
	METHOD_ONE_CLASS,
	METHOD_ODE, /* random replacement only */
	NR_METHODS
};

extern const char *const method_names[NR_METHODS];

/**
 * struct predictor - one policy on one workload
 * @reuses: set by the caller, like the next three; the rest starts at zero
 * @policy: what to predict
 * @method: how
 * @max_rounds: see &struct age_model
 * @ranking: of the latest size
 * @ranked: @ranking has been set
 * @failed_size: that of the latest solve that did not converge, or 0
 */
struct predictor {
	const struct reuses *reuses;
	struct policy policy;
	enum solver_method method;
	int max_rounds;

	struct ranking ranking;
	bool ranked;
	double failed_size;
};

/**
 * struct prediction - a policy at one size
 * @point: its @error covers both the sampling and the model
 * @protect: the protecting distance that pdp used, or 0
 * @converged: or else @point is a guess, with an error to match
 */
struct prediction {
	struct curve_point point;
	u64 protect;
	bool converged;
};

struct prediction predict(struct predictor *predictor, double size);
/* The solved age model. It needs age_model_free(), and @predictor until then. */
struct age_model predictor_solve(struct predictor *predictor, double size);
/* For all sizes. It needs curve_free(). */
void predictor_curve(struct predictor *predictor, struct curve *curve);

/*
 * Dependent reuse times mislead the basic model, and ranks that were not
 * fitted to the workload can lock on to one of its phases.
 */
bool predictor_is_fragile(const struct predictor *predictor);
/* Its cache keeps whatever came first, and a profile has no order. */
bool predictor_is_erratic(const struct predictor *predictor);

#endif

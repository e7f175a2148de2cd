// SPDX-License-Identifier: GPL-2.0-or-later
#include "model/policy_caveats.h"
#include "model/shape.h"
#include "util/units.h"

#define STRONG_DEPENDENCE 0.15
/* With no more candidates than this, their draw breaks up any cycle. */
#define FEW_WAYS 32

/* The model is right on a lone scan, whose cycles all come to the same. */
static bool may_lock_on(const struct predictor *predictor)
{
	const struct policy *policy = &predictor->policy;
	enum shape_kind shape;

	if (policy->kind == POLICY_LRU || policy->kind == POLICY_MRU ||
	    policy->kind == POLICY_RANDOM ||
	    (policy->ways && policy->ways <= FEW_WAYS))
		return false;
	shape = shape_of(predictor->reuses).kind;
	return shape == SHAPE_SCANS || shape == SHAPE_PARTLY_SCANS;
}

static void warn_of_policy(const struct predictor *predictor, struct diag *diag)
{
	struct figure label = policy_label(&predictor->policy);

	if (predictor_is_erratic(predictor))
		warn(diag, SEV_CRITICAL, "policy-depends-on-order",
		     "%s keeps its oldest lines, so its misses depend on which data came first. A profile does not tell, and the prediction may be tens of points off: use 'cachefit simulate' on a trace",
		     label.text);
	if (may_lock_on(predictor))
		warn(diag, SEV_CRITICAL, "policy-may-lock-on",
		     "this workload has scans. If they repeat in a fixed order, %s can lock on to a cycle that the model averages away, and the prediction may be tens of points off: check it with 'cachefit simulate' on a trace",
		     label.text);
	if (predictor->failed_size)
		warn(diag, SEV_CRITICAL, "model-not-converged",
		     "the model of %s did not converge at a size of %s units, so its figures there are guesses: use 'cachefit simulate' on a trace",
		     label.text, format_count(predictor->failed_size).text);
}

void predictors_warn(const struct predictor *predictors, size_t count,
		     struct diag *diag)
{
	bool modelled = false, fragile = false, only_lru = true;
	size_t i;

	for (i = 0; i < count; i++) {
		const struct predictor *at = &predictors[i];

		modelled |= !policy_is_exact_lru(&at->policy);
		fragile |= predictor_is_fragile(at);
		only_lru &= at->policy.kind == POLICY_LRU;
		warn_of_policy(at, diag);
	}
	if (!modelled)
		return;
	if (predictors->reuses->derived)
		warn(diag, SEV_WARNING, "reuse-times-derived",
		     "the input has no reuse times, so they are derived from its LRU curve as if they were independent. Policies other than plain LRU may be 15 points off");
	if ((fragile || !only_lru) &&
	    predictors->reuses->dependence > STRONG_DEPENDENCE)
		warn(diag, SEV_WARNING, "workload-has-phases",
		     "this workload's reuse times are far from independent, as if it had phases, so the prediction may be %s points off: check it with 'cachefit simulate' on a trace",
		     fragile ? "tens of" : "ten");
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_MODEL_POLICY_CAVEATS_H
#define CACHEFIT_MODEL_POLICY_CAVEATS_H

#include "model/policy_curve.h"

/*
 * Warns of solves that did not converge, and of a workload that the models fit
 * badly. Call it after the predictions, which must be of one workload.
 */
void predictors_warn(const struct predictor *predictors, size_t count,
		     struct diag *diag);

#endif

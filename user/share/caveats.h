/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SHARE_CAVEATS_H
#define CACHEFIT_SHARE_CAVEATS_H

/* Warnings about what a division rests on. */

#include "model/policy.h"
#include "share/split.h"
#include "share/ways.h"
#include "util/diag.h"

void split_warn(const struct split *split, struct diag *diag);
void ways_warn(const struct way_problem *problem, const struct way_plan *plan,
	       const struct policy *policy, struct diag *diag);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SIM_FITTING_H
#define CACHEFIT_SIM_FITTING_H

/* Fits the policies that depend on the workload to a trace, as the models do. */

#include "model/reuses.h"
#include "sim/feed.h"

/* It stays all zero if no policy needs it. */
struct fitting {
	struct subject subject;
	struct curve lru;
	struct reuses reuses;
};

bool policy_needs_fitting(const struct policy *policy);
/* Reads the whole feed, and rewinds it. */
int fitting_init(struct fitting *fitting, struct feed *feed);
void fitting_free(struct fitting *fitting);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PLAN_HIERARCHY_H
#define CACHEFIT_PLAN_HIERARCHY_H

/* A catalogue's devices at sizes that the user gives, to be replayed. */

#include "plan/problem.h"

/**
 * struct hierarchy - see hierarchy_init()
 * @problem: its tiers, in the order and with the access times of any plan
 * @plan: its sizes; the rest after plan_add_up()
 * @caches: by tier, whether it is larger than all above it, and so can hit
 */
struct hierarchy {
	struct problem problem;
	struct plan plan;
	bool caches[MAX_TIERS];
};

void hierarchy_init(struct hierarchy *hierarchy,
		    const struct catalogue *catalogue, u64 unit_bytes);
/* @bytes are by tier, and may leave out the backing store. 0 skips a level. */
void hierarchy_size(struct hierarchy *hierarchy, const double *bytes,
		    size_t count);

#endif

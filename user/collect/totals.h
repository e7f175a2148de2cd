/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_COLLECT_TOTALS_H
#define CACHEFIT_COLLECT_TOTALS_H

/* All that the module has counted, for the host and a few cgroups. */

#include "profile/profile.h"
#include "util/diag.h"

/**
 * struct totals_choice - which cgroups
 * @cgroups: by name, whenever they exist; with none, the busiest
 * @nr_cgroups: their number
 * @most: how many at most
 */
struct totals_choice {
	const char **cgroups;
	size_t nr_cgroups;
	size_t most;
};

/*
 * It finds the module anew, so outlasts a reload. The host comes first. A
 * failure is reported, and needs profile_free() too.
 */
int totals_read(struct profile *totals, size_t *nr_omitted,
		const struct totals_choice *choice, struct diag *diag);

#endif

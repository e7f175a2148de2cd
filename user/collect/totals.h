/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_COLLECT_TOTALS_H
#define CACHEFIT_COLLECT_TOTALS_H

/* All that a collector has counted, for the host and a few cgroups. */

#include "profile/profile.h"
#include "util/diag.h"
#include "util/text.h"

/**
 * struct totals_choice - which cgroups
 * @collector: as for collector_open()
 * @cgroups: by name, whenever they exist; with none, the busiest
 * @most: how many at most
 */
struct totals_choice {
	const char *collector;
	struct texts cgroups;
	u64 most;
};

/*
 * It opens the collector anew, so outlasts a reload. The host comes first.
 * @totals starts as zeros, and needs profile_free() after a failure too.
 */
int totals_read(struct profile *totals, size_t *nr_omitted,
		const struct totals_choice *choice, struct diag *diag);

#endif

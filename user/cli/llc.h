/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_LLC_H
#define CACHEFIT_CLI_LLC_H

/* The parts of 'cachefit llc', which the report uses too. */

#include "cli/policy_options.h"
#include "cli/share_options.h"
#include "report/llc.h"

#define DEFAULT_MISS_COST 100

/* Figures are 0, and @private_bytes is NaN, unless the user gave them. */
struct llc_request {
	struct share_request share;
	struct policy_options policy;
	const char *resctrl;
	double cache_bytes;
	double private_bytes;
	double ways;
	double clusters;
	double rest;
	double miss_cost;
	bool victim;
	bool conflicts;
	struct texts moves;
};

/*
 * Describes the cache, from the options, from @resctrl, which it opens, and from
 * the machine, and divides it. Both start as zeros, and need llc_free().
 */
int llc_divide(struct llc_request *request, struct resctrl *resctrl,
	       struct llc_report *report);
void llc_free(struct resctrl *resctrl, struct llc_report *report);

void llc_warn(const struct llc_report *report);

#endif

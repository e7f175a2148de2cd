/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_LLC_H
#define CACHEFIT_CLI_LLC_H

/* The parts of 'cachefit llc', which the report uses too. */

#include "cli/policy_options.h"
#include "cli/workload_set.h"
#include "report/llc.h"

#define LLC_OBJECT_BYTES 64
#define DEFAULT_MISS_COST 100

/* Figures are 0, and @private_bytes is NaN, unless the user gave them. */
struct llc_request {
	struct workload_set set;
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
	const char **moves;
	size_t nr_moves;
};

/*
 * Describes the cache in @report and in the workloads, from the options, from
 * @resctrl, which it opens, and from the machine. Reports its errors.
 */
int llc_describe_cache(struct llc_request *request, struct resctrl *resctrl,
		       struct llc_report *report);
/* Then plans, and names the groups, which the caller frees. */
int llc_divide(struct llc_report *report);

int llc_check_sources(const struct workload_set *set);
const char *parse_ways(const char *text, double *ways);

void llc_warn(const struct llc_report *report);

#endif

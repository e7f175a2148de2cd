/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_LLC_H
#define CACHEFIT_REPORT_LLC_H

#include "apply/resctrl.h"
#include "model/policy.h"
#include "report/comparison.h"
#include "report/printer.h"
#include "share/ways.h"
#include "util/diag.h"

/**
 * struct llc_report - a division of the last-level cache
 * @problem: what was divided
 * @plan: and how
 * @rates: where the workloads' rates came from
 * @resctrl: the mount, in any state
 * @policy: of the cache
 * @ways: of the whole cache
 * @clusters: sub-NUMA nodes that share it, at least 1
 * @groups: a name for each of the plan's classes
 * @default_mask: for everything else on the machine, or 0 if it is left alone
 * @applied: the mount has been set so
 * @moved: and threads were moved
 */
struct llc_report {
	struct way_problem problem;
	struct way_plan plan;
	enum rates rates;
	const struct resctrl *resctrl;
	const struct policy *policy;
	size_t ways;
	size_t clusters;
	char *groups[MAX_WAYS];
	u64 default_mask;
	bool applied;
	bool moved;
};

struct comparison llc_comparison(const struct llc_report *report);
void llc_report_text(struct printer *out, const struct llc_report *report);
json_t *llc_report_json(const struct llc_report *report);

struct figure format_mask(u64 mask);
unsigned int pqos_class(const struct llc_report *report, size_t class);
/* Free it. */
char *pqos_command(const struct llc_report *report);

#endif

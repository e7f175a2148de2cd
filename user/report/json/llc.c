// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include "report/llc.h"
#include "report/printer.h"
#include "util/alloc.h"
#include "util/json.h"
#include "util/text.h"
#include "util/units.h"

static json_t *share_json(const struct llc_report *report, size_t index)
{
	const struct workload *workload = &report->problem.workloads[index];
	const struct way_share *share = &report->plan.shares[index];
	u64 mask = report->plan.masks[share->class];
	autofree char *schemata = resctrl_schemata(report->resctrl, mask);
	json_t *json = json_object();

	json_put(json, "name", json_text(workload->name));
	json_put(json, "ways", json_integer(hweight64(mask)));
	json_put(json, "mask", json_string(format_mask(mask).text));
	json_put(json, "miss_ratio", json_figure(share->at.misses));
	json_put(json, "error", json_figure(share->at.error));
	json_put(json, "bytes", json_rounded(share->bytes));
	json_put(json, "group", json_string(report->groups[share->class]));
	json_put(json, "schemata", json_string(text_trim(schemata)));
	json_put(json, "rate", json_figure(workload->rate));
	json_put(json, "slowdown", json_figure(share->slowdown));
	json_put(json, "private_miss_ratio",
		 json_figure(workload_at(workload, 0).misses));
	json_put(json, "conflict_miss_ratio",
		 json_figure(share->conflict_misses));
	json_put(json, "equal_miss_ratio", json_figure(share->equal_misses));
	json_put(json, "unmanaged_miss_ratio",
		 json_figure(share->unmanaged_misses));
	return json;
}

json_t *llc_report_json(const struct llc_report *report)
{
	const struct way_problem *problem = &report->problem;
	struct comparison comparison = llc_comparison(report);
	json_t *result = json_object(), *shares = json_array();
	autofree char *pqos = pqos_command(report);
	size_t i;

	for (i = 0; i < problem->nr_workloads; i++)
		json_array_append_new(shares, share_json(report, i));
	json_put(result, "shares", shares);
	comparison_json(&comparison, result);
	json_put(result, "policy",
		 json_string(policy_label(report->policy).text));
	json_put(result, "conflicts", json_boolean(problem->conflicts));
	json_put(result, "cache_ways", json_rounded((double)report->ways));
	json_put(result, "way_bytes", json_rounded(problem->way_bytes));
	json_put(result, "private_bytes",
		 json_rounded(problem->workloads->private_bytes));
	json_put(result, "usable_mask",
		 json_string(format_mask(problem->usable).text));
	json_put(result, "shareable_bits",
		 json_string(format_mask(report->resctrl->io).text));
	json_put(result, "default_mask",
		 report->default_mask ?
			 json_string(format_mask(report->default_mask).text) :
			 json_null());
	json_put(result, "pqos", json_string(pqos));
	json_put(result, "applied", json_boolean(report->applied));
	return result;
}

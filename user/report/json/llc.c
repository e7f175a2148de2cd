// SPDX-License-Identifier: GPL-2.0-or-later
#include "report/llc.h"
#include "util/alloc.h"
#include "util/json.h"
#include "util/text.h"
#include "util/units.h"

static void put_share(json_t *json, const struct llc_report *report,
		      size_t index)
{
	const struct workload *workload = &report->problem.workloads[index];
	const struct way_share *share = &report->plan.shares[index];
	u64 mask = report->plan.masks[share->class];
	autofree char *schemata = resctrl_schemata(report->resctrl, mask);

	put_text(json, "name", workload->name);
	json_put(json, "ways", json_integer(hweight64(mask)));
	put_text(json, "mask", format_mask(mask).text);
	put_figure(json, "miss_ratio", share->at.misses);
	put_figure(json, "error", share->at.error);
	put_rounded(json, "bytes", share->bytes);
	put_text(json, "group", report->groups[share->class]);
	json_put(json, "schemata", json_string(text_trim(schemata)));
	put_figure(json, "rate", workload->rate);
	put_figure(json, "slowdown", share->slowdown);
	put_figure(json, "private_miss_ratio", workload_at(workload, 0).misses);
	put_figure(json, "conflict_miss_ratio", share->conflict_misses);
	put_figure(json, "equal_miss_ratio", share->equal_misses);
	put_figure(json, "unmanaged_miss_ratio", share->unmanaged_misses);
}

json_t *llc_report_json(const struct llc_report *report)
{
	const struct way_problem *problem = &report->problem;
	struct comparison comparison = llc_comparison(report);
	json_t *result = json_object(), *shares = put_list(result, "shares");
	autofree char *pqos = pqos_command(report);
	size_t i;

	for (i = 0; i < problem->nr_workloads; i++)
		put_share(add_object(shares), report, i);
	comparison_json(&comparison, result);
	put_text(result, "policy", policy_label(report->policy).text);
	put_flag(result, "conflicts", problem->conflicts);
	put_count(result, "cache_ways", report->ways);
	put_rounded(result, "way_bytes", problem->way_bytes);
	put_rounded(result, "private_bytes", problem->workloads->private_bytes);
	put_text(result, "usable_mask", format_mask(problem->usable).text);
	put_text(result, "shareable_bits",
		 format_mask(report->resctrl->io).text);
	put_text(result, "default_mask",
		 report->default_mask ? format_mask(report->default_mask).text :
					NULL);
	put_text(result, "pqos", pqos);
	put_flag(result, "applied", report->applied);
	return result;
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include "report/split.h"
#include "util/alloc.h"
#include "util/json.h"

static void put_limit(json_t *json, const struct limit *limit)
{
	autofree char *systemd = systemd_drop_in(limit);
	autofree char *kubernetes = kubernetes_request(limit);

	put_text(json, "name", limit->cgroup);
	put_count(json, "memory_low", limit->low);
	json_put(json, "memory_high",
		 limit->capped ? json_count(limit->high) : json_null());
	if (systemd)
		json_put(json, "systemd", json_string(systemd));
	if (kubernetes)
		json_put(json, "kubernetes", json_string(kubernetes));
}

static void put_share(json_t *json, const struct workload *workload,
		      const struct split_share *share)
{
	int figure;

	put_rounded(json, "bytes", share->bytes);
	put_figure(json, "miss_ratio", share->at.misses);
	put_figure(json, "error", share->at.error);
	put_text(json, "set_by", split_reasons[share->reason]);
	put_rounded(json, "floor_bytes", share->floor_bytes);
	put_rounded(json, "cache_bytes", share->bytes - share->other_bytes);
	for (figure = MEMORY_MAPPED; figure <= MEMORY_KERNEL; figure++)
		put_rounded(json, memory_figure_names[figure],
			    (double)workload->subject->memory[figure]);
	put_figure(json, "rate", workload->rate);
	put_figure(json, "slowdown", share->slowdown);
	put_figure(json, "equal_miss_ratio", share->equal_misses);
	put_figure(json, "unmanaged_miss_ratio", share->unmanaged_misses);
	put_rounded(json, "today_bytes", share->today_bytes);
	put_figure(json, "today_miss_ratio", share->today_misses);
}

json_t *split_report_json(const struct split_report *report)
{
	json_t *result = json_object(), *shares = put_list(result, "shares");
	struct comparison comparison = split_comparison(report);
	const struct split *split = report->split;
	json_t *ancestors = put_list(result, "ancestors");
	size_t i;

	for (i = 0; i < report->nr_limits; i++) {
		json_t *json =
			add_object(i < split->count ? shares : ancestors);

		put_limit(json, &report->limits[i]);
		if (i < split->count)
			put_share(json, &split->workloads[i],
				  &split->shares[i]);
	}
	put_rounded(result, "memory_bytes", split->memory);
	comparison_json(&comparison, result);
	put_figure(result, "slack", split->slack);
	put_flag(result, "applied", report->applied);
	return result;
}

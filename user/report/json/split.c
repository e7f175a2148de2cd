// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdio.h>
#include "report/printer.h"
#include "report/split.h"
#include "share/nesting.h"
#include "util/alloc.h"
#include "util/json.h"
#include "util/units.h"

static json_t *limit_json(const struct limit *limit)
{
	autofree char *systemd = systemd_drop_in(limit);
	autofree char *kubernetes = kubernetes_request(limit);
	json_t *json = json_object();

	json_put(json, "name", json_text(limit->cgroup));
	json_put(json, "memory_low", json_integer((json_int_t)limit->low));
	json_put(json, "memory_high",
		 limit->capped ? json_integer((json_int_t)limit->high) :
				 json_null());
	if (systemd)
		json_put(json, "systemd", json_string(systemd));
	if (kubernetes)
		json_put(json, "kubernetes", json_string(kubernetes));
	return json;
}

static void add_share(json_t *json, const struct workload *workload,
		      const struct split_share *share)
{
	int figure;

	json_put(json, "bytes", json_rounded(share->bytes));
	json_put(json, "miss_ratio", json_figure(share->at.misses));
	json_put(json, "error", json_figure(share->at.error));
	json_put(json, "set_by", json_string(split_reasons[share->reason]));
	json_put(json, "floor_bytes", json_rounded(share->floor_bytes));
	json_put(json, "cache_bytes",
		 json_rounded(share->bytes - share->other_bytes));
	for (figure = MEMORY_MAPPED; figure <= MEMORY_KERNEL; figure++)
		json_put(json, memory_figure_names[figure],
			 json_rounded(
				 (double)workload->subject->memory[figure]));
	json_put(json, "rate", json_figure(workload->rate));
	json_put(json, "slowdown", json_figure(share->slowdown));
	json_put(json, "equal_miss_ratio", json_figure(share->equal_misses));
	json_put(json, "unmanaged_miss_ratio",
		 json_figure(share->unmanaged_misses));
	json_put(json, "today_bytes", json_rounded(share->today_bytes));
	json_put(json, "today_miss_ratio", json_figure(share->today_misses));
}

json_t *split_report_json(const struct split_report *report)
{
	json_t *result = json_object(), *shares = json_array();
	struct comparison comparison = split_comparison(report);
	const struct split *split = report->split;
	json_t *ancestors = json_array();
	size_t i;

	for (i = 0; i < report->nr_limits; i++) {
		json_t *json = limit_json(&report->limits[i]);

		if (i < split->count)
			add_share(json, &split->workloads[i],
				  &split->shares[i]);
		json_array_append_new(i < split->count ? shares : ancestors,
				      json);
	}
	json_put(result, "shares", shares);
	json_put(result, "ancestors", ancestors);
	json_put(result, "memory_bytes", json_rounded(split->memory));
	comparison_json(&comparison, result);
	json_put(result, "slack", json_figure(split->slack));
	json_put(result, "applied", json_boolean(report->applied));
	return result;
}

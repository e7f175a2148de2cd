// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdio.h>

#include "report/split_report.h"
#include "share/nesting.h"
#include "util/alloc.h"
#include "util/json.h"
#include "util/paragraph.h"
#include "util/table.h"
#include "util/units.h"

#define NOTABLE_SLACK 0.01
#define NOTABLE_OUTSIDE 0.1
/* More files than these would scroll the advice away. */
#define MOST_FILES_SHOWN 6

static const char *const reasons[NR_SPLIT_REASONS] = {
	[SPLIT_COMPETITION] = "competition", [SPLIT_FITS] = "data fits",
	[SPLIT_USER_FLOOR] = "--floor",	     [SPLIT_OWN_FLOOR] = "least to run",
	[SPLIT_UNSEEN] = "mapped files",
};

struct comparison split_comparison(const struct split_report *report)
{
	return (struct comparison){
		.outcomes = &report->split->outcomes,
		.fair = report->split->fair,
		.weighted = workloads_are_weighted(report->split->workloads,
						   report->split->count),
		.rates = report->rates,
		.misses = "Device reads",
		.cost = "device time",
		.unmanaged = "no limits",
	};
}

static void warn_of_the_host(const struct split *split)
{
	const struct profile *profile = split->workloads->profile;
	const struct subject *host = cgroup_subject(profile, "/");
	double total =
		(double)split->workloads->subject->memory[MEMORY_HOST_TOTAL];
	double other = host ? subject_other_bytes(host) : 0;
	double references = host ? subject_references(host) : 0;
	size_t i;

	for (i = 0; i < split->count; i++) {
		if (split->workloads[i].profile != profile)
			return;
		other -= split->shares[i].other_bytes;
		references -= subject_references(split->workloads[i].subject);
	}
	if (total && split->memory > total - fmax(other, 0))
		warn("the recorded host has %s for these workloads, not %s",
		     format_size(fmax(total - fmax(other, 0), 0)).text,
		     format_size(split->memory).text);
	if (host && references > NOTABLE_OUTSIDE * subject_references(host))
		warn("%s of the host's references came from outside these cgroups: leave memory for those too",
		     format_percent(references / subject_references(host)).text);
}

void split_report_warn(const struct split_report *report)
{
	const struct split *split = report->split;
	size_t i;

	warn_of_the_host(split);
	if (split->slack > NOTABLE_SLACK)
		warn("there are too many splits to try them all: one that is up to %s better may exist",
		     format_percent(split->slack).text);
	for (i = 0; i < split->count; i++) {
		const struct split_share *share = &split->shares[i];

		if (workload_near_cliff(&split->workloads[i],
					share->bytes - share->other_bytes))
			warn("%s: its data only just fits, so a little growth would cause far more misses: consider --floor",
			     split->workloads[i].name);
	}
}

/* Against what it has today or, where that is unknown, an equal share. */
static void print_shares(const struct split *split)
{
	struct table table = { .columns = "lrrrrrl" };
	bool today = true;
	size_t i;

	for (i = 0; i < split->count; i++)
		today &= memory_was_measured(&split->workloads[i]);
	table_add_row(&table,
		      (const char *[]){ "Workload", "Share",
					today ? "vs today" : "vs equal",
					"Misses", today ? "Today" : "Equal",
					"No limits", "Set by" });
	for (i = 0; i < split->count; i++) {
		const struct split_share *share = &split->shares[i];
		double gain = share->bytes -
			      (today ? share->today_bytes :
				       split->memory / (double)split->count);
		autofree char *change = xasprintf("%c%s", gain < 0 ? '-' : '+',
						  format_size(fabs(gain)).text);

		table_add(&table, split->workloads[i].name);
		table_add(&table, format_size(share->bytes).text);
		table_add(&table, change);
		table_add(&table, format_percent(share->at.misses).text);
		table_add(&table, format_percent(today ? share->today_misses :
							 share->equal_misses)
					  .text);
		table_add(&table, format_percent(share->unmanaged_misses).text);
		table_add(&table, reasons[share->reason]);
	}
	table_print(&table);
}

static void add_bytes(struct table *table, u64 bytes)
{
	autofree char *text = xasprintf("%llu", bytes);

	table_add(table, text);
}

static void print_limits(const struct split_report *report)
{
	static const char *const titles[] = {
		"Workload", "Anonymous",  "Shared",
		"Kernel",   "memory.low", "memory.high",
	};
	struct table table = { .columns = "lrrrrr" };
	size_t i;
	int figure;

	table_add_row(&table, titles);
	for (i = 0; i < report->nr_limits; i++) {
		const struct limit *limit = &report->limits[i];
		const struct workload *workload =
			limit->ancestor ? NULL : &report->split->workloads[i];

		table_add(&table, limit->cgroup);
		for (figure = MEMORY_ANONYMOUS; figure <= MEMORY_KERNEL;
		     figure++) {
			struct figure size = {};

			if (workload && memory_was_measured(workload))
				size = format_size((double)workload->subject
							   ->memory[figure]);
			table_add(&table, size.text);
		}
		add_bytes(&table, limit->low);
		if (limit->capped)
			add_bytes(&table, limit->high);
		else
			table_add(&table, "");
	}
	table_print(&table);
}

static void say_assumptions(const struct split_report *report,
			    const struct comparison *comparison)
{
	const struct split *split = report->split;
	double spare = 0;
	bool bare = false, quiet = false;
	size_t i;

	for (i = 0; i < split->count; i++) {
		spare += split->shares[i].bytes - split->shares[i].needed_bytes;
		bare |= report->limits[i].cache_only;
		quiet |= !report->limits[i].capped;
	}
	say("memory.low is what a workload needs, and memory.high is its share.");
	if (spare)
		say(" No workload can gain from the last %s, which is spread as room to grow.",
		    format_size(spare).text);
	if (quiet)
		say(" A cgroup that reads too little to crowd the others gets no memory.high.");
	if (report->nr_limits > split->count)
		say(" A parent needs at least its children's memory.low.");
	if (bare)
		say(" The share of a trace is cache alone: add the program's own memory before you set a limit.");
	comparison_say_rates(comparison);
}

static void print_settings(const struct split_report *report)
{
	if (report->applied) {
		say("These values are set. 'cachefit split --revert' takes them back. systemd and the kubelet may overwrite them: to keep them, see --print.");
	} else if (report->split->count > MOST_FILES_SHOWN) {
		say("Nothing was changed: --apply sets these values, and --print gives systemd drop-ins or Kubernetes requests.");
	} else {
		puts("As systemd drop-ins:\n");
		print_drop_ins(report);
		puts("\nAs Kubernetes requests:\n");
		print_requests(report);
		putchar('\n');
		say("Nothing was changed: --apply sets the values of recorded cgroups.");
	}
	end_paragraph(0);
}

void split_report_text(const struct split_report *report)
{
	struct comparison comparison = split_comparison(report);

	comparison_say_verdict(&comparison);
	end_paragraph(1);
	print_shares(report->split);
	putchar('\n');
	comparison_print_table(&comparison);
	putchar('\n');
	print_limits(report);
	putchar('\n');
	say_assumptions(report, &comparison);
	end_paragraph(1);
	print_settings(report);
}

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
	json_put(json, "set_by", json_string(reasons[share->reason]));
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

void split_report_json(const struct split_report *report)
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
	json_print_result(result);
}

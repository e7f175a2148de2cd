// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdio.h>

#include "report/printer.h"
#include "report/split.h"
#include "util/units.h"

/* More files than these would scroll the advice away. */
#define MOST_FILES_SHOWN 6

const char *const split_reasons[NR_SPLIT_REASONS] = {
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

/* Against what it has today or, where that is unknown, an equal share. */
static void print_shares(struct printer *out, const struct split *split)
{
	struct table table = { .columns = "lrrrrrl" };
	bool today = true;
	size_t i;

	for (i = 0; i < split->count; i++)
		today &= memory_was_measured(&split->workloads[i]);
	table_add(&table, "Workload", "Share", today ? "vs today" : "vs equal",
		  "Misses", today ? "Today" : "Equal", "No limits", "Set by");
	for (i = 0; i < split->count; i++) {
		const struct split_share *share = &split->shares[i];
		double gain = share->bytes -
			      (today ? share->today_bytes :
				       split->memory / (double)split->count);

		table_add(&table, split->workloads[i].name,
			  format_size(share->bytes).text,
			  figure_of("%c%s", gain < 0 ? '-' : '+',
				    format_size(fabs(gain)).text)
				  .text,
			  format_percent(share->at.misses).text,
			  format_percent(today ? share->today_misses :
						 share->equal_misses)
				  .text,
			  format_percent(share->unmanaged_misses).text,
			  split_reasons[share->reason]);
	}
	table_print(out, &table);
}

static void add_bytes(struct table *table, u64 bytes)
{
	table_add(table, figure_of("%llu", bytes).text);
}

static void print_limits(struct printer *out, const struct split_report *report)
{
	struct table table = { .columns = "lrrrrr" };
	size_t i;
	int figure;

	table_add(&table, "Workload", "Anonymous", "Shared", "Kernel",
		  "memory.low", "memory.high");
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
	table_print(out, &table);
}

static void say_assumptions(struct printer *out,
			    const struct split_report *report,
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
	say(out,
	    "memory.low is what a workload needs, and memory.high is its share.");
	if (spare)
		say(out,
		    " No workload can gain from the last %s, which is spread as room to grow.",
		    format_size(spare).text);
	if (quiet)
		say(out,
		    " A cgroup that reads too little to crowd the others gets no memory.high.");
	if (report->nr_limits > split->count)
		say(out, " A parent needs at least its children's memory.low.");
	if (bare)
		say(out,
		    " The share of a trace is cache alone: add the program's own memory before you set a limit.");
	comparison_say_rates(out, comparison);
}

static void print_settings(struct printer *out,
			   const struct split_report *report)
{
	if (report->applied) {
		say(out,
		    "These values are set. 'cachefit split --revert' takes them back. systemd and the kubelet may overwrite them: to keep them, see --print.");
	} else if (report->split->count > MOST_FILES_SHOWN) {
		say(out,
		    "Nothing was changed: --apply sets these values, and --print gives systemd drop-ins or Kubernetes requests.");
	} else {
		print(out, "As systemd drop-ins:\n\n");
		print_drop_ins(out, report);
		print(out, "\nAs Kubernetes requests:\n\n");
		print_requests(out, report);
		print(out, "\n");
		say(out,
		    "Nothing was changed: --apply sets the values of recorded cgroups.");
	}
	end_paragraph(out, 0);
}

void split_report_text(struct printer *out, const struct split_report *report)
{
	struct comparison comparison = split_comparison(report);

	comparison_say_verdict(out, &comparison);
	end_paragraph(out, 1);
	print_shares(out, report->split);
	print(out, "\n");
	comparison_print_table(out, &comparison);
	print(out, "\n");
	print_limits(out, report);
	print(out, "\n");
	say_assumptions(out, report, &comparison);
	end_paragraph(out, 1);
	print_settings(out, report);
}

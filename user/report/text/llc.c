// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>

#include "report/llc.h"
#include "report/printer.h"
#include "util/alloc.h"
#include "util/units.h"

struct comparison llc_comparison(const struct llc_report *report)
{
	return (struct comparison){
		.outcomes = &report->plan.outcomes,
		.fair = report->problem.fair,
		.weighted =
			workloads_are_weighted(report->problem.workloads,
					       report->problem.nr_workloads),
		.rates = report->rates,
		.misses = "Misses",
		.cost = "number of misses",
		.unmanaged = "unmanaged sharing",
	};
}

static void print_shares(struct printer *out, const struct llc_report *report)
{
	struct table table = { .columns = "lrrrrrr" };
	size_t i;

	table_add(&table, "Workload", "Ways", "Size", "Mask", "Misses", "Equal",
		  "Unmanaged");
	for (i = 0; i < report->problem.nr_workloads; i++) {
		const struct way_share *share = &report->plan.shares[i];
		u64 mask = report->plan.masks[share->class];

		table_add(&table, report->problem.workloads[i].name,
			  format_count(hweight64(mask)).text,
			  format_size(share->bytes).text,
			  format_mask(mask).text,
			  format_percent(share->at.misses).text,
			  format_percent(share->equal_misses).text,
			  format_percent(share->unmanaged_misses).text);
	}
	table_print(out, &table);
}

static void say_ways(struct printer *out, const struct llc_report *report)
{
	const struct resctrl *resctrl = report->resctrl;
	u64 usable = report->problem.usable;
	u64 io = resctrl->io & ~usable & ~resctrl->taken;
	u64 idle = resctrl->all &
		   ~(usable | io | resctrl->taken | report->default_mask);

	say(out, "The cache has %zu ways of %s", report->ways,
	    format_size(report->problem.way_bytes).text);
	if (report->clusters > 1)
		say(out, " for each of its %zu sub-NUMA nodes",
		    report->clusters);
	say(out, ".");
	if (io)
		say(out,
		    " The ways %llx are left out, as devices use them (shareable_bits).",
		    io);
	if (resctrl->taken)
		say(out,
		    " The ways %llx belong to exclusive or pseudo-locked groups.",
		    resctrl->taken);
	if (idle)
		say(out,
		    " The ways %llx are cut off from the rest, and left out.",
		    idle);
}

static void say_assumptions(struct printer *out,
			    const struct llc_report *report,
			    const struct comparison *comparison)
{
	const struct workload *any = report->problem.workloads;

	say_ways(out, report);
	if (any->private_bytes)
		say(out, " A private cache of %s absorbs what it can, and %s.",
		    format_size(any->private_bytes).text,
		    any->victim ? "adds to each share" :
				  "is included in each share");
	else
		say(out, " No private cache is allowed for; see --private.");
	say(out,
	    " The policy is %s, a miss takes as long as %g hits, and all the workloads run at once on one cache.",
	    policy_label(report->policy).text, any->miss_cost);
	say(out, report->problem.conflicts ?
			 " Lines fall into sets at random." :
			 " Each share is taken to be fully associative.");
	comparison_say_rates(out, comparison);
	if (!report->default_mask)
		say(out,
		    " Other programs keep their ways, and can evict from any share; see --rest.");
}

static void print_schemata(struct printer *out, const struct llc_report *report,
			   const char *group, u64 mask)
{
	autofree char *lines = resctrl_schemata(report->resctrl, mask);
	char *rest = lines;

	while (rest && *rest)
		print(out, "  %s/schemata  %s\n", group, strsep(&rest, "\n"));
}

static void print_pqos(struct printer *out, const struct llc_report *report)
{
	autofree char *command = pqos_command(report);
	size_t i;

	if (report->resctrl->bars_pqos) {
		print(out,
		      "\npqos cannot start while there are groups that it did not make.\n");
		return;
	}
	print(out, "\nOr with pqos:\n  %s\n", command);
	for (i = 0; i < report->plan.nr_classes; i++)
		print(out, "  pqos -I -a 'pid:%u=PID'  # %s\n",
		      pqos_class(report, i), report->groups[i]);
}

static void print_settings(struct printer *out, const struct llc_report *report)
{
	size_t i;

	print(out, "%s\n",
	      report->applied ? "These resctrl groups are set:" :
				"As resctrl groups:");
	for (i = 0; i < report->plan.nr_classes; i++)
		print_schemata(out, report, report->groups[i],
			       report->plan.masks[i]);
	if (report->default_mask)
		print_schemata(out, report, ".", report->default_mask);
	if (!report->applied)
		print_pqos(out, report);
	print(out, "\n");

	if (!report->applied)
		say(out,
		    "Nothing was changed: --apply makes the groups, and --move puts programs in them.");
	else if (!report->moved)
		say(out,
		    "No thread was moved: give --move, or write thread ids to each group's tasks file. ");
	if (report->applied)
		say(out, "'cachefit llc --revert' takes it all back.");
	end_paragraph(out, 0);
}

void llc_report_text(struct printer *out, const struct llc_report *report)
{
	struct comparison comparison = llc_comparison(report);

	comparison_say_verdict(out, &comparison);
	end_paragraph(out, 1);
	print_shares(out, report);
	print(out, "\n");
	comparison_print_table(out, &comparison);
	print(out, "\n");
	say_assumptions(out, report, &comparison);
	end_paragraph(out, 1);
	print_settings(out, report);
}

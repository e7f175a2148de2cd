// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>

#include "report/llc_report.h"
#include "util/alloc.h"
#include "util/json.h"
#include "util/paragraph.h"
#include "util/table.h"
#include "util/text.h"
#include "util/units.h"

/* As a slow-down. */
#define NOTABLE_CONFLICTS 1.2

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

static struct figure format_mask(u64 mask)
{
	struct figure figure;

	snprintf(figure.text, sizeof(figure.text), "%llx", mask);
	return figure;
}

static void warn_of_mount(const struct llc_report *report)
{
	const struct resctrl *resctrl = report->resctrl;
	u64 usable = report->problem.usable;

	if (resctrl->io & usable)
		warn("devices use all the free ways too (shareable_bits is %llx), so no share is private",
		     resctrl->io);
	if (resctrl->shared & usable)
		warn("other resctrl groups use the ways %llx too, and are left as they are",
		     resctrl->shared & usable);
	if (resctrl->uneven)
		warn("the machine's caches differ in size: this is planned for the smallest");
}

void llc_report_warn(const struct llc_report *report)
{
	const struct way_problem *problem = &report->problem;
	size_t i;

	warn_of_mount(report);
	if (report->plan.nr_classes < problem->nr_workloads)
		warn("there is room for only %zu groups, so some of the %zu workloads share one",
		     report->plan.nr_classes, problem->nr_workloads);
	if (!problem->lru && report->policy->kind != POLICY_RANDOM)
		warn("workloads that share ways are taken to evict each other at random. Under %s they may share better, so the gain may be overstated",
		     policy_label(report->policy).text);
	for (i = 0; i < problem->nr_workloads; i++) {
		const struct way_share *share = &report->plan.shares[i];

		if (workload_slowdown(&problem->workloads[i],
				      share->conflict_misses,
				      share->at.misses) > NOTABLE_CONFLICTS)
			warn("%s: conflicts in the sets of a real cache would raise its misses from %s to %s: --conflicts plans for that",
			     problem->workloads[i].name,
			     format_percent(share->at.misses).text,
			     format_percent(share->conflict_misses).text);
	}
}

static void print_shares(const struct llc_report *report)
{
	static const char *const titles[] = {
		"Workload", "Ways",  "Size",	  "Mask",
		"Misses",   "Equal", "Unmanaged",
	};
	struct table table = { .columns = "lrrrrrr" };
	size_t i;

	table_add_row(&table, titles);
	for (i = 0; i < report->problem.nr_workloads; i++) {
		const struct way_share *share = &report->plan.shares[i];
		u64 mask = report->plan.masks[share->class];

		table_add(&table, report->problem.workloads[i].name);
		table_add(&table, format_count(hweight64(mask)).text);
		table_add(&table, format_size(share->bytes).text);
		table_add(&table, format_mask(mask).text);
		table_add(&table, format_percent(share->at.misses).text);
		table_add(&table, format_percent(share->equal_misses).text);
		table_add(&table, format_percent(share->unmanaged_misses).text);
	}
	table_print(&table);
}

static void say_ways(const struct llc_report *report)
{
	const struct resctrl *resctrl = report->resctrl;
	u64 usable = report->problem.usable;
	u64 io = resctrl->io & ~usable & ~resctrl->taken;
	u64 idle = resctrl->all &
		   ~(usable | io | resctrl->taken | report->default_mask);

	say("The cache has %zu ways of %s", report->ways,
	    format_size(report->problem.way_bytes).text);
	if (report->clusters > 1)
		say(" for each of its %zu sub-NUMA nodes", report->clusters);
	say(".");
	if (io)
		say(" The ways %llx are left out, as devices use them (shareable_bits).",
		    io);
	if (resctrl->taken)
		say(" The ways %llx belong to exclusive or pseudo-locked groups.",
		    resctrl->taken);
	if (idle)
		say(" The ways %llx are cut off from the rest, and left out.",
		    idle);
}

static void say_assumptions(const struct llc_report *report,
			    const struct comparison *comparison)
{
	const struct workload *any = report->problem.workloads;

	say_ways(report);
	if (any->private_bytes)
		say(" A private cache of %s absorbs what it can, and %s.",
		    format_size(any->private_bytes).text,
		    any->victim ? "adds to each share" :
				  "is included in each share");
	else
		say(" No private cache is allowed for; see --private.");
	say(" The policy is %s, a miss takes as long as %g hits, and all the workloads run at once on one cache.",
	    policy_label(report->policy).text, any->miss_cost);
	say(report->problem.conflicts ?
		    " Lines fall into sets at random." :
		    " Each share is taken to be fully associative.");
	comparison_say_rates(comparison);
	if (!report->default_mask)
		say(" Other programs keep their ways, and can evict from any share; see --rest.");
}

static void print_schemata(const struct llc_report *report, const char *group,
			   u64 mask)
{
	autofree char *lines = resctrl_schemata(report->resctrl, mask);
	char *rest = lines;

	while (rest && *rest)
		printf("  %s/schemata  %s\n", group, strsep(&rest, "\n"));
}

/* Its number for one of the plan's classes: the first ones that are not in use. */
static unsigned int pqos_class(const struct llc_report *report, size_t class)
{
	u64 busy = report->resctrl->pqos_busy >> 1;
	unsigned int number;

	for (number = 1;; number++, busy >>= 1) {
		if (!(busy & 1) && !class --)
			return number;
	}
}

static char *pqos_command(const struct llc_report *report)
{
	char *text = report->default_mask ?
			     xasprintf("llc:0=0x%llx;", report->default_mask) :
			     xstrdup("");
	autofree char *classes = NULL;
	size_t i;

	for (i = 0; i < report->plan.nr_classes; i++) {
		autofree char *so_far = text;

		text = xasprintf("%sllc:%u=0x%llx;", so_far,
				 pqos_class(report, i), report->plan.masks[i]);
	}
	classes = text;
	return xasprintf("pqos -I -e '%s'", classes);
}

static void print_pqos(const struct llc_report *report)
{
	autofree char *command = pqos_command(report);
	size_t i;

	if (report->resctrl->bars_pqos) {
		puts("\npqos cannot start while there are groups that it did not make.");
		return;
	}
	printf("\nOr with pqos:\n  %s\n", command);
	for (i = 0; i < report->plan.nr_classes; i++)
		printf("  pqos -I -a 'pid:%u=PID'  # %s\n",
		       pqos_class(report, i), report->groups[i]);
}

static void print_settings(const struct llc_report *report)
{
	size_t i;

	puts(report->applied ? "These resctrl groups are set:" :
			       "As resctrl groups:");
	for (i = 0; i < report->plan.nr_classes; i++)
		print_schemata(report, report->groups[i],
			       report->plan.masks[i]);
	if (report->default_mask)
		print_schemata(report, ".", report->default_mask);
	if (!report->applied)
		print_pqos(report);
	putchar('\n');

	if (!report->applied)
		say("Nothing was changed: --apply makes the groups, and --move puts programs in them.");
	else if (!report->moved)
		say("No thread was moved: give --move, or write thread ids to each group's tasks file. ");
	if (report->applied)
		say("'cachefit llc --revert' takes it all back.");
	end_paragraph(0);
}

void llc_report_text(const struct llc_report *report)
{
	struct comparison comparison = llc_comparison(report);

	comparison_say_verdict(&comparison);
	end_paragraph(1);
	print_shares(report);
	putchar('\n');
	comparison_print_table(&comparison);
	putchar('\n');
	say_assumptions(report, &comparison);
	end_paragraph(1);
	print_settings(report);
}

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

void llc_report_json(const struct llc_report *report)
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
	json_print_result(result);
}

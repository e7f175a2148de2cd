// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "cli/report.h"
#include "share/caveats.h"
#include "share/nesting.h"
#include "util/alloc.h"
#include "util/units.h"

/* Whether a split of memory makes sense, though the user did not ask for it. */
static bool invites_split(const struct workload_set *set)
{
	size_t count = 0, i, j;

	for (i = 0; i < set->nr_inputs; i++) {
		const struct profile *profile = &set->inputs[i].profile;
		autofree bool *chosen = choose_subjects(profile);

		if (profile->objects || profile_is_of_lines(profile))
			return false;
		for (j = 0; j < profile->nr_subjects; j++) {
			/* Several recordings are likely of several hosts. */
			if (set->nr_inputs > 1 &&
			    is_cgroup(&profile->subjects[j]))
				return false;
			count += chosen[j];
		}
	}
	return count > 1 && count <= MAX_SPLIT_WORKLOADS;
}

static double likely_memory(const struct workload_set *set, const char **basis)
{
	const struct subject *host = cgroup_subject(&set->inputs->profile, "/");
	double others = 0, wanted = 0;
	size_t i;

	for (i = 0; i < set->count; i++) {
		others += subject_other_bytes(set->workloads[i].subject);
		wanted += workload_whole_bytes(&set->workloads[i]);
	}
	if (host && host->memory[MEMORY_HOST_TOTAL]) {
		*basis =
			"which is all that the host has for these workloads today";
		return (double)host->memory[MEMORY_HOST_TOTAL] -
		       fmax(subject_other_bytes(host) - others, 0);
	}
	*basis =
		"as an example: that lets them cache half of what they could use";
	return others + wanted / 2;
}

static int choose_workloads(struct workload_set *set, enum shared_cache cache)
{
	if (workload_set_choose(set, cache))
		return -1;
	set->rates = workloads_set_rates(set->workloads, set->count);
	return 0;
}

static int split_memory(struct report_splits *splits, struct workload_set *set,
			double memory, struct page *page)
{
	struct split *split = &splits->split;

	if (choose_workloads(set, SHARE_MEMORY))
		return -1;
	page->split_basis = "as requested";
	split->workloads = set->workloads;
	split->count = set->count;
	split->memory = memory ?: likely_memory(set, &page->split_basis);
	if (split_solve(split)) {
		if (memory)
			return failure(
				"--memory is %s, but the workloads need %s to run",
				format_size(memory).text,
				format_size(split->floors).text);
		inform(&console,
		       "The report has no split of memory: give more than %s with --memory.",
		       format_size(split->floors).text);
		return 0;
	}
	splits->split_report.split = split;
	splits->split_report.rates = set->rates;
	page->split = &splits->split_report;
	return 0;
}

static int choose_split(struct report_splits *splits,
			struct report_request *request, struct page *page)
{
	struct workload_set *set = &request->llc.share.set;

	if (request->llc.ways) {
		page->llc = &splits->llc_report;
		return choose_workloads(set, SHARE_WAYS) ?:
			       llc_divide(&request->llc, &splits->resctrl,
					  &splits->llc_report);
	}
	if (request->memory ||
	    (!request->plan.input.cgroup && invites_split(set)))
		return split_memory(splits, set, request->memory, page);
	if (set->nr_inputs > 1 && profile_is_of_lines(&set->inputs->profile))
		inform(&console,
		       "With --cache and --ways, the report also divides a processor's cache.");
	return 0;
}

int report_split(struct report_splits *splits, struct report_request *request,
		 struct page *page)
{
	if (choose_split(splits, request, page))
		return -1;
	page->nr_main_warnings = console.nr_warnings;
	if (page->split)
		split_warn(page->split->split, &console);
	if (page->llc)
		llc_warn(page->llc);
	if (page->split || page->llc)
		workload_set_warn(&request->llc.share.set);
	return 0;
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "cli/report.h"
#include "cli/split.h"
#include "share/caveats.h"
#include "share/nesting.h"
#include "util/alloc.h"
#include "util/units.h"

/* The loaded module gave its input the host alone, so it is read again. */
static int gather(struct report_splits *splits,
		  const struct report_request *request,
		  const struct input *inputs)
{
	struct workload_set *set = &splits->llc_request.set;
	size_t i;

	if (!*request->paths && !request->input.prometheus)
		return workload_set_read(set, NULL, 0);
	splits->borrows_profiles = true;
	set->input = request->input;
	set->paths = *request->paths ? request->paths : NULL;
	set->nr_profiles = request->nr_inputs;
	set->profiles = xcalloc(set->nr_profiles, sizeof(struct profile));
	for (i = 0; i < set->nr_profiles; i++)
		set->profiles[i] = inputs[i].profile;
	return 0;
}

/* Whether a split of memory makes sense, though the user did not ask for it. */
static bool invites_split(const struct workload_set *set)
{
	size_t count = 0, i, j;

	for (i = 0; i < set->nr_profiles; i++) {
		const struct profile *profile = &set->profiles[i];
		autofree bool *chosen = choose_subjects(profile);

		if (profile->objects || profile_is_of_lines(profile))
			return false;
		for (j = 0; j < profile->nr_subjects; j++) {
			/* Several recordings are likely of several hosts. */
			if (set->nr_profiles > 1 &&
			    is_cgroup(&profile->subjects[j]))
				return false;
			count += chosen[j];
		}
	}
	return count > 1 && count <= MAX_SPLIT_WORKLOADS;
}

static double likely_memory(const struct workload_set *set, const char **basis)
{
	const struct subject *host = cgroup_subject(set->profiles, "/");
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

static int split_memory(struct report_splits *splits, double memory,
			struct page *page)
{
	struct workload_set *set = &splits->llc_request.set;
	struct split *split = &splits->split;

	if (workload_set_enlist(set, MAX_SPLIT_WORKLOADS, SPLIT_OBJECT_BYTES))
		return -1;
	page->split_basis = "as requested";
	split->workloads = set->workloads;
	split->count = set->count;
	split->memory = memory ?: likely_memory(set, &page->split_basis);
	if (split_solve(split, &console)) {
		if (memory)
			return fail(
				&console,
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

static int split_ways(struct report_splits *splits,
		      const struct report_request *request, struct page *page)
{
	static const struct policy lru = { .kind = POLICY_LRU };
	struct llc_request *llc = &splits->llc_request;
	struct llc_report *report = &splits->llc_report;
	struct workload_set *set = &llc->set;

	if (llc_check_sources(set) ||
	    workload_set_enlist(set, MAX_WAY_WORKLOADS, LLC_OBJECT_BYTES))
		return -1;
	llc->cache_bytes = request->cache_bytes;
	llc->ways = request->ways;
	llc->miss_cost = DEFAULT_MISS_COST;
	report->problem.workloads = set->workloads;
	report->problem.nr_workloads = set->count;
	report->problem.lru = true;
	report->policy = &lru;
	report->rates = set->rates;
	if (llc_describe_cache(llc, &splits->resctrl, report) ||
	    llc_divide(report))
		return -1;
	page->llc = report;
	return 0;
}

static int choose_split(struct report_splits *splits,
			const struct report_request *request, struct page *page)
{
	const struct workload_set *set = &splits->llc_request.set;

	if (request->ways)
		return split_ways(splits, request, page);
	if (request->memory)
		return split_check_sources(set) ?:
			       split_memory(splits, request->memory, page);
	if (!request->input.cgroup && invites_split(set))
		return split_memory(splits, 0, page);
	if (set->nr_profiles > 1 && profile_is_of_lines(set->profiles))
		inform(&console,
		       "With --cache and --ways, the report also divides a processor's cache.");
	return 0;
}

int report_split(struct report_splits *splits,
		 const struct report_request *request,
		 const struct input *inputs, struct page *page)
{
	if (gather(splits, request, inputs) ||
	    choose_split(splits, request, page))
		return -1;
	page->nr_main_warnings = console.nr_warnings;
	if (page->split)
		split_warn(page->split->split, &console);
	if (page->llc)
		llc_warn(page->llc);
	if (page->split || page->llc)
		workload_set_warn(&splits->llc_request.set);
	return 0;
}

void report_splits_free(struct report_splits *splits)
{
	struct workload_set *set = &splits->llc_request.set;
	size_t i;

	for (i = 0; i < splits->llc_report.plan.nr_classes; i++)
		free(splits->llc_report.groups[i]);
	if (splits->borrows_profiles)
		set->nr_profiles = 0;
	workload_set_free(set);
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "cli/report.h"
#include "cli/split.h"
#include "plan/nesting.h"
#include "util/alloc.h"
#include "util/units.h"

/* The loaded module gave its input the host alone, so it is read again. */
static int gather(struct report_splits *splits,
		  const struct report_request *request,
		  const struct input *inputs)
{
	struct roster *roster = &splits->llc_request.roster;
	size_t i;

	if (!*request->paths && !request->input.prometheus)
		return roster_read(roster, NULL, 0);
	splits->borrows_profiles = true;
	roster->input = request->input;
	roster->paths = *request->paths ? request->paths : NULL;
	roster->nr_profiles = request->nr_inputs;
	roster->profiles = xcalloc(roster->nr_profiles, sizeof(struct profile));
	for (i = 0; i < roster->nr_profiles; i++)
		roster->profiles[i] = inputs[i].profile;
	return 0;
}

/* Whether a split of memory makes sense, though the user did not ask for it. */
static bool invites_split(const struct roster *roster)
{
	size_t count = 0, i, j;

	for (i = 0; i < roster->nr_profiles; i++) {
		const struct profile *profile = &roster->profiles[i];
		autofree bool *chosen = choose_subjects(profile);

		if (profile->objects || profile_is_of_lines(profile))
			return false;
		for (j = 0; j < profile->nr_subjects; j++) {
			/* Several recordings are likely of several hosts. */
			if (roster->nr_profiles > 1 &&
			    is_cgroup(&profile->subjects[j]))
				return false;
			count += chosen[j];
		}
	}
	return count > 1 && count <= MAX_SPLIT_TENANTS;
}

static double likely_memory(const struct roster *roster, const char **basis)
{
	const struct subject *host = cgroup_subject(roster->profiles, "/");
	double others = 0, wanted = 0;
	size_t i;

	for (i = 0; i < roster->count; i++) {
		others += subject_other_bytes(roster->tenants[i].subject);
		wanted += tenant_whole_bytes(&roster->tenants[i]);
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
	struct roster *roster = &splits->llc_request.roster;
	struct split *split = &splits->split;

	if (roster_enlist(roster, MAX_SPLIT_TENANTS, SPLIT_OBJECT_BYTES))
		return -1;
	page->split_basis = "as requested";
	split->tenants = roster->tenants;
	split->count = roster->count;
	split->memory = memory ?: likely_memory(roster, &page->split_basis);
	if (split_solve(split)) {
		if (memory)
			return fail(
				"--memory is %s, but the workloads need %s to run",
				format_size(memory).text,
				format_size(split->floors).text);
		inform("The report has no split of memory: give more than %s with --memory.",
		       format_size(split->floors).text);
		return 0;
	}
	splits->split_report.split = split;
	splits->split_report.rates = roster->rates;
	page->split = &splits->split_report;
	return 0;
}

static int split_ways(struct report_splits *splits,
		      const struct report_request *request, struct page *page)
{
	static const struct policy lru = { .kind = POLICY_LRU };
	struct llc_request *llc = &splits->llc_request;
	struct llc_report *report = &splits->llc_report;
	struct roster *roster = &llc->roster;

	if (llc_check_sources(roster) ||
	    roster_enlist(roster, MAX_WAY_TENANTS, LLC_OBJECT_BYTES))
		return -1;
	llc->cache_bytes = request->cache_bytes;
	llc->ways = request->ways;
	llc->miss_cost = DEFAULT_MISS_COST;
	report->problem.tenants = roster->tenants;
	report->problem.nr_tenants = roster->count;
	report->problem.lru = true;
	report->policy = &lru;
	report->rates = roster->rates;
	if (llc_describe_cache(llc, &splits->resctrl, report) ||
	    llc_divide(report))
		return -1;
	page->llc = report;
	return 0;
}

static int choose_split(struct report_splits *splits,
			const struct report_request *request, struct page *page)
{
	const struct roster *roster = &splits->llc_request.roster;

	if (request->ways)
		return split_ways(splits, request, page);
	if (request->memory)
		return split_check_sources(roster) ?:
			       split_memory(splits, request->memory, page);
	if (!request->input.cgroup && invites_split(roster))
		return split_memory(splits, 0, page);
	if (roster->nr_profiles > 1 && profile_is_of_lines(roster->profiles))
		inform("With --cache and --ways, the report also divides a processor's cache.");
	return 0;
}

static size_t nr_warnings(void)
{
	json_auto_t *warnings = warnings_json();

	return json_array_size(warnings);
}

int report_split(struct report_splits *splits,
		 const struct report_request *request,
		 const struct input *inputs, struct page *page)
{
	if (gather(splits, request, inputs) ||
	    choose_split(splits, request, page))
		return -1;
	page->nr_main_warnings = nr_warnings();
	if (page->split)
		split_report_warn(page->split);
	if (page->llc)
		llc_report_warn(page->llc);
	if (page->split || page->llc)
		roster_warn(&splits->llc_request.roster);
	return 0;
}

void report_splits_free(struct report_splits *splits)
{
	struct roster *roster = &splits->llc_request.roster;
	size_t i;

	for (i = 0; i < splits->llc_report.plan.nr_classes; i++)
		free(splits->llc_report.groups[i]);
	if (splits->borrows_profiles)
		roster->nr_profiles = 0;
	roster_free(roster);
}

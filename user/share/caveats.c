// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "share/caveats.h"
#include "share/nesting.h"
#include "util/units.h"

#define NOTABLE_SLACK 0.01
#define NOTABLE_OUTSIDE 0.1
/* As a slow-down. */
#define NOTABLE_CONFLICTS 1.2

static void warn_of_the_host(const struct split *split, struct diag *diag)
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
		warn(diag, SEV_WARNING, "more-memory-than-host",
		     "the recorded host has %s for these workloads, not %s",
		     format_size(fmax(total - fmax(other, 0), 0)).text,
		     format_size(split->memory).text);
	if (host && references > NOTABLE_OUTSIDE * subject_references(host))
		warn(diag, SEV_WARNING, "references-elsewhere",
		     "%s of the host's references came from outside these cgroups: leave memory for those too",
		     format_percent(references / subject_references(host)).text);
}

void split_warn(const struct split *split, struct diag *diag)
{
	size_t i;

	warn_of_the_host(split, diag);
	if (split->slack > NOTABLE_SLACK)
		warn(diag, SEV_INFO, "search-cut-short",
		     "there are too many splits to try them all: one that is up to %s better may exist",
		     format_percent(split->slack).text);
	for (i = 0; i < split->count; i++) {
		const struct split_share *share = &split->shares[i];

		if (workload_near_cliff(&split->workloads[i],
					share->bytes - share->other_bytes))
			warn(diag, SEV_WARNING, "data-only-just-fits",
			     "%s: its data only just fits, so a little growth would cause far more misses: consider --floor",
			     split->workloads[i].name);
	}
}

void ways_warn(const struct way_problem *problem, const struct way_plan *plan,
	       const struct policy *policy, struct diag *diag)
{
	size_t i;

	if (plan->nr_classes < problem->nr_workloads)
		warn(diag, SEV_INFO, "groups-shared",
		     "there is room for only %zu groups, so some of the %zu workloads share one",
		     plan->nr_classes, problem->nr_workloads);
	if (!problem->lru && policy->kind != POLICY_RANDOM)
		warn(diag, SEV_WARNING, "sharing-assumed-random",
		     "workloads that share ways are taken to evict each other at random. Under %s they may share better, so the gain may be overstated",
		     policy_label(policy).text);
	for (i = 0; i < problem->nr_workloads; i++) {
		const struct way_share *share = &plan->shares[i];

		if (workload_slowdown(&problem->workloads[i],
				      share->conflict_misses,
				      share->at.misses) > NOTABLE_CONFLICTS)
			warn(diag, SEV_WARNING, "set-conflicts",
			     "%s: conflicts in the sets of a real cache would raise its misses from %s to %s: --conflicts plans for that",
			     problem->workloads[i].name,
			     format_percent(share->at.misses).text,
			     format_percent(share->conflict_misses).text);
	}
}

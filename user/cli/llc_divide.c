// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#include "cli/llc.h"
#include "share/caveats.h"
#include "sys/cpu_cache.h"

#define GROUP_NAME_LETTERS 32

/* Both flags, with nothing to change, may describe any machine at all. */
static bool concerns_a_mount(const struct llc_request *request)
{
	return request->resctrl || request->share.apply ||
	       !request->cache_bytes || !request->ways;
}

static int open_mount(const struct llc_request *request,
		      struct resctrl *resctrl)
{
	bool apply = request->share.apply;

	if (resctrl_open(resctrl, request->resctrl, apply, &console))
		return -1;
	if (resctrl->state == RESCTRL_READY)
		return 0;
	if (apply)
		return failure("%s", resctrl_obstacle(resctrl->state));
	warn(&console, SEV_INFO, "no-resctrl", "%s",
	     resctrl_obstacle(resctrl->state));
	return 0;
}

static int measure(const struct llc_request *request,
		   const struct cpu_cache *cpu, struct llc_report *report)
{
	const struct resctrl *resctrl = report->resctrl;
	size_t mount_ways = hweight64(resctrl->all);
	double bytes = request->cache_bytes;

	report->ways = (size_t)request->ways ?: mount_ways ?: cpu->ways;
	if (mount_ways && report->ways != mount_ways)
		return failure(
			"--ways is %zu, but the masks of %s have %zu bits",
			report->ways, resctrl->log.root, mount_ways);
	if (!bytes)
		bytes = resctrl->way_bytes * (double)report->ways ?: cpu->bytes;
	if (!bytes || !report->ways || report->ways > MAX_WAYS)
		return failure(
			"the cache's size and ways are not known: give --cache and --ways");
	report->clusters = (size_t)request->clusters ?:
				   resctrl->clusters ?:
				   cpu->nodes	     ?:
						       1;
	report->problem.way_bytes =
		floor(bytes / (double)(report->ways * report->clusters));
	return 0;
}

static int keep_for_the_rest(size_t ways, struct llc_report *report)
{
	const struct resctrl *resctrl = report->resctrl;
	struct way_problem *problem = &report->problem;
	size_t usable = hweight64(problem->usable);
	u64 io = resctrl->io & resctrl->all & ~resctrl->taken, mask;

	if (ways < problem->least_ways || ways >= usable)
		return failure(
			"--rest must be at least %zu, and less than the %zu usable ways",
			problem->least_ways, usable);
	mask = problem->usable & ~lowest_ways(problem->usable, usable - ways);
	problem->usable &= ~mask;
	problem->unmanaged_ways -= ways;
	io &= ~problem->usable;
	report->default_mask = mask_has_gaps(mask | io) ? mask : mask | io;
	return 0;
}

static int count_classes(bool apply, const struct resctrl *resctrl,
			 struct way_problem *problem)
{
	const char *remedy = "remove a group";

	if (resctrl->nr_classes > resctrl->nr_foreign + 1) {
		problem->most_classes =
			resctrl->nr_classes - resctrl->nr_foreign - 1;
		return 0;
	}
	if (resctrl->nr_pqos_idle) {
		problem->most_classes = resctrl->nr_pqos_idle;
		remedy =
			"remove the empty COS groups that pqos made, or use pqos";
	}
	if (apply)
		return failure("all %zu classes of %s are taken: %s",
			       resctrl->nr_classes, resctrl->log.root, remedy);
	warn(&console, SEV_WARNING, "resctrl-classes-taken",
	     "all %zu classes of %s are taken, so --apply would fail: %s",
	     resctrl->nr_classes, resctrl->log.root, remedy);
	return 0;
}

static int find_room(const struct llc_request *request,
		     struct llc_report *report)
{
	const struct resctrl *resctrl = report->resctrl;
	struct way_problem *problem = &report->problem;

	problem->usable = lowest_ways(~0ULL, report->ways);
	problem->unmanaged_ways = report->ways;
	problem->least_ways = 1;
	problem->most_classes = MAX_WAYS;
	if (resctrl->state != RESCTRL_READY)
		return 0;

	problem->usable = resctrl_usable_ways(resctrl);
	problem->unmanaged_ways = hweight64(resctrl->all & ~resctrl->taken);
	problem->least_ways = resctrl->least_ways;
	if (hweight64(problem->usable) < problem->least_ways)
		return failure("%s has too few free ways for even one mask",
			       resctrl->log.root);
	return count_classes(request->share.apply, resctrl, problem);
}

static int describe_cache(struct llc_request *request, struct resctrl *resctrl,
			  struct llc_report *report)
{
	bool victim = request->victim;
	struct cpu_cache cpu = {};
	size_t i;

	report->resctrl = resctrl;
	if (concerns_a_mount(request)) {
		if (open_mount(request, resctrl))
			return -1;
		/* A plain directory describes some other machine. */
		if (!resctrl->log.plain || resctrl->state != RESCTRL_READY)
			cpu_cache_read(&cpu, SYSFS_SYSTEM);
		if (request->cache_bytes && resctrl->state != RESCTRL_READY)
			cpu = (struct cpu_cache){ .ways = cpu.ways };
	}
	if (!isnan(request->private_bytes))
		cpu.private_bytes = request->private_bytes;
	else if (cpu.private_bytes)
		victim |= cpu_cache_is_victim();

	for (i = 0; i < request->share.set.count; i++) {
		struct workload *workload = &request->share.set.workloads[i];

		workload->private_bytes = cpu.private_bytes;
		workload->victim = victim;
		workload->miss_cost = request->miss_cost;
	}
	if (measure(request, &cpu, report) || find_room(request, report))
		return -1;
	return request->rest ?
		       keep_for_the_rest((size_t)request->rest, report) :
		       0;
}

/* Only letters that are safe in a path and in a shell. */
static char *group_name(size_t class, const char *workload)
{
	const char *last = strrchr(workload, '/');
	char *name = xasprintf("cachefit-%zu-%.*s", class + 1,
			       GROUP_NAME_LETTERS, last ? last + 1 : workload);
	char *at;

	for (at = name; *at; at++) {
		if (!isascii(*at) || (!isalnum(*at) && !strchr("-.", *at)))
			*at = '_';
	}
	return name;
}

int llc_divide(struct llc_request *request, struct resctrl *resctrl,
	       struct llc_report *report)
{
	const struct workload_set *set = &request->share.set;
	struct way_problem *problem = &report->problem;
	size_t i;

	report->policy = request->policy.policies;
	report->rates = set->rates;
	problem->workloads = set->workloads;
	problem->nr_workloads = set->count;
	problem->fair = request->share.fair;
	problem->lru = report->policy->kind == POLICY_LRU;
	problem->conflicts = request->conflicts;
	if (describe_cache(request, resctrl, report))
		return -1;
	for (i = 0; i < problem->nr_workloads; i++) {
		if (problem->way_bytes < problem->workloads[i].unit_bytes)
			return failure("a way of %s would not hold one line",
				       format_size(problem->way_bytes).text);
	}
	if (ways_divide(problem, &report->plan))
		return failure(
			"--min-ways cannot be met with %u usable ways and %zu classes: a workload with a minimum needs a class of its own",
			hweight64(problem->usable), problem->most_classes);
	for (i = 0; i < problem->nr_workloads; i++) {
		size_t class = report->plan.shares[i].class;

		if (!report->groups[class])
			report->groups[class] =
				group_name(class, problem->workloads[i].name);
	}
	return 0;
}

void llc_warn(const struct llc_report *report)
{
	resctrl_warn(report->resctrl, report->problem.usable, &console);
	ways_warn(&report->problem, &report->plan, report->policy, &console);
}

void llc_free(struct resctrl *resctrl, struct llc_report *report)
{
	size_t i;

	resctrl_close(resctrl);
	for (i = 0; i < report->plan.nr_classes; i++)
		free(report->groups[i]);
}

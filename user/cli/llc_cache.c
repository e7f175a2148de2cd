// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "cli/llc.h"
#include "sys/cpu_cache.h"

/* Both flags, with nothing to change, may describe any machine at all. */
static bool concerns_a_mount(const struct llc_request *request)
{
	return request->resctrl || request->set.apply ||
	       !request->cache_bytes || !request->ways;
}

static int open_mount(const struct llc_request *request,
		      struct resctrl *resctrl)
{
	bool apply = request->set.apply;

	if (resctrl_open(resctrl, request->resctrl, apply, &console))
		return -1;
	if (resctrl->state == RESCTRL_READY)
		return 0;
	if (apply)
		return fail(&console, "%s", resctrl_obstacle(resctrl->state));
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
		return fail(&console,
			    "--ways is %zu, but the masks of %s have %zu bits",
			    report->ways, resctrl->log.root, mount_ways);
	if (!bytes)
		bytes = resctrl->way_bytes * (double)report->ways ?: cpu->bytes;
	if (!bytes || !report->ways || report->ways > MAX_WAYS)
		return fail(
			&console,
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
		return fail(
			&console,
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
		return fail(&console, "all %zu classes of %s are taken: %s",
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
		return fail(&console,
			    "%s has too few free ways for even one mask",
			    resctrl->log.root);
	return count_classes(request->set.apply, resctrl, problem);
}

int llc_describe_cache(struct llc_request *request, struct resctrl *resctrl,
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

	for (i = 0; i < request->set.count; i++) {
		struct workload *workload = &request->set.workloads[i];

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

// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <unistd.h>

#include "collect/collector.h"
#include "collect/storage.h"
#include "cpu/sample/pmu.h"
#include "cpu/sample/selftest.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/units.h"

void note(struct findings *found, const char *check, enum verdict verdict,
	  const char *remedy, const char *format, ...)
{
	struct finding *finding = append(found->list, found->count);

	*finding = (struct finding){ check, verdict, NULL, remedy };
	finding->detail = format_arguments(format);
}

static void check_cgroups(struct findings *found)
{
	autofree char *mount = mount_point_of("cgroup2");
	autofree char *old = mount_point_of("cgroup");
	autofree char *controllers =
		mount ? file_read_small("%s/cgroup.controllers", mount) : NULL;

	if (controllers && strstr(controllers, "memory"))
		note(found, "cgroups", VERDICT_OK, NULL, "version 2, on %s",
		     mount);
	else if (mount)
		note(found, "cgroups", VERDICT_NOTE, BOOT_UNIFIED,
		     "%s, so cache sizes are known only for the host",
		     old ? "cgroup v1 holds the memory controller" :
			   "cgroup v2 lacks the memory controller");
	else
		note(found, "cgroups", VERDICT_NOTE, BOOT_UNIFIED,
		     "%s, so only the whole host can be recorded",
		     old ? "there is only cgroup v1" :
			   "cgroup v2 is not mounted");
}

static void check_filesystems(struct findings *found)
{
	autofree char *types = file_read_small("/proc/self/mounts");

	if (!access(ZFS_ARCSTATS, F_OK))
		note(found, "zfs", VERDICT_NOTE, NULL,
		     "ZFS has its own cache, which cachefit cannot see");
	if (types && strstr(types, " btrfs "))
		note(found, "btrfs", VERDICT_NOTE, NULL,
		     "writes to Btrfs are not seen; reads are");
}

static void check_cpu_source(struct findings *found)
{
	struct pmu pmu;

	pmu_find(&pmu, PMU_DEVICES);
	if (pmu.nr_events)
		note(found, "cpu source", VERDICT_NOTE,
		     "Compare a recording with one by --source timer before you rely on it.",
		     "%s; this path has not yet run on hardware", pmu.name);
	else
		note(found, "cpu source", VERDICT_OK, NULL,
		     "the timer, as no PMU here gives addresses (the PMU path has not yet run on hardware)");
}

static void check_cpu_sampler(struct findings *found, enum verdict failure)
{
	struct obstacle obstacle;
	struct selftest selftest;

	if (selftest_run(&selftest, 0, &obstacle)) {
		note(found, "cpu sampler", failure, obstacle.remedy, "%s",
		     obstacle.detail);
		free(obstacle.detail);
	} else {
		note(found, "cpu sampler", VERDICT_OK, NULL,
		     "four watchpoints fire, at %s a trap",
		     format_time(selftest.trap_ns / 1e9).text);
	}
	selftest_end(&selftest);
	check_cpu_source(found);
}

void doctor_run(struct findings *found, bool cpu_only)
{
	*found = (struct findings){};
	if (cpu_only) {
		check_cpu_sampler(found, VERDICT_PROBLEM);
		return;
	}
	collector_named(NULL)->check(found);
	check_cgroups(found);
	check_filesystems(found);
	check_cpu_sampler(found, VERDICT_NOTE);
}

void findings_free(struct findings *found)
{
	while (found->count)
		free(found->list[--found->count].detail);
	free(found->list);
}

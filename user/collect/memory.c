// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <unistd.h>

#include "collect/memory.h"
#include "sys/cgroup.h"
#include "sys/memory_files.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/path.h"

static u64 kib(const char *text, const char *key)
{
	return keyed_value(text, key) * 1024;
}

/* The kernel updates its figures one by one, so a part can pass its whole. */
static u64 less(u64 whole, u64 part)
{
	return whole > part ? whole - part : 0;
}

static void measure_host(const char *meminfo, u64 *now)
{
	u64 shmem = kib(meminfo, "Shmem:");

	now[MEMORY_SHMEM] = shmem;
	now[MEMORY_ANONYMOUS] = kib(meminfo, "AnonPages:");
	now[MEMORY_CACHE] =
		less(kib(meminfo, "Cached:") + kib(meminfo, "Buffers:"), shmem);
	now[MEMORY_MAPPED] = less(kib(meminfo, "Mapped:"), shmem);
	now[MEMORY_KERNEL] =
		less(now[MEMORY_HOST_TOTAL], now[MEMORY_HOST_FREE] + shmem +
						     now[MEMORY_ANONYMOUS] +
						     now[MEMORY_CACHE]);
}

static bool measure_cgroup(const char *mount, const char *name, u64 *now)
{
	autofree char *stat = file_read_small("%s%s/memory.stat", mount, name);
	u64 shmem = keyed_value(stat, "shmem");

	now[MEMORY_SHMEM] = shmem;
	now[MEMORY_ANONYMOUS] = keyed_value(stat, "anon");
	now[MEMORY_CACHE] = less(keyed_value(stat, "file"), shmem);
	/* Shared memory is usually mapped, and is counted there too. */
	now[MEMORY_MAPPED] = less(keyed_value(stat, "file_mapped"), shmem);
	/* The last two are charged beside the rest, and not within it. */
	now[MEMORY_KERNEL] = keyed_value(stat, "kernel") +
			     keyed_value(stat, "sock") +
			     keyed_value(stat, "hugetlb");
	return stat;
}

/*
 * Without the memory controller, the cgroup's cache is that of the nearest
 * ancestor that has it, and the rest comes from its processes.
 */
static void measure_processes(const char *mount, const char *name,
			      const char *meminfo, u64 *now)
{
	struct threads processes = cgroup_processes(mount, name);
	autofree char *above = xstrdup(name);
	u64 shared[NR_MEMORY_FIGURES] = {};
	size_t i;

	while (path_to_parent(above) && above[1]) {
		if (measure_cgroup(mount, above, shared))
			break;
	}
	if (!above[1])
		measure_host(meminfo, shared);
	now[MEMORY_CACHE] = shared[MEMORY_CACHE];

	for (i = 0; i < processes.count; i++) {
		autofree char *status =
			file_read_small("/proc/%d/status", processes.ids[i]);

		now[MEMORY_ANONYMOUS] += kib(status, "RssAnon:");
		now[MEMORY_KERNEL] += kib(status, "VmPTE:");
		/* Processes share these, so a sum would count them many times. */
		if (kib(status, "RssFile:") > now[MEMORY_MAPPED])
			now[MEMORY_MAPPED] = kib(status, "RssFile:");
		if (kib(status, "RssShmem:") > now[MEMORY_SHMEM])
			now[MEMORY_SHMEM] = kib(status, "RssShmem:");
	}
	free(processes.ids);
}

static u64 tightest_limit(const char *mount, const char *name)
{
	autofree char *step = xstrdup(name);
	u64 tightest = NO_MEMORY_LIMIT;

	do {
		autofree char *folder = xasprintf("%s%s", mount, step);
		u64 limit = cgroup_limit_bytes(folder);

		tightest = MIN(tightest, limit);
	} while (path_to_parent(step));
	return tightest == NO_MEMORY_LIMIT ? 0 : tightest;
}

void memory_update(u64 *memory, const u64 *now)
{
	int i;

	for (i = 0; i < NR_MEMORY_FIGURES; i++) {
		if (!memory_is_peak(i) || now[i] > memory[i])
			memory[i] = now[i];
	}
}

void memory_measure(const char *meminfo, const char *mount, const char *name,
		    u64 memory[NR_MEMORY_FIGURES])
{
	autofree char *path = xasprintf("%s%s", mount, name);
	u64 now[NR_MEMORY_FIGURES] = {
		[MEMORY_HOST_FREE] = kib(meminfo, "MemFree:"),
		[MEMORY_HOST_TOTAL] = kib(meminfo, "MemTotal:"),
	};

	if (!strcmp(name, "/")) {
		measure_host(meminfo, now);
	} else {
		if (!measure_cgroup(mount, name, now))
			measure_processes(mount, name, meminfo, now);
		now[MEMORY_LIMIT] = tightest_limit(mount, name);
		if (access(path, F_OK))
			return;
	}
	memory_update(memory, now);
}

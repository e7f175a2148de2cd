// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <sys/resource.h>

#include "sys/memory_files.h"
#include "sys/mounts.h"
#include "sys/spare_memory.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/path.h"
#include "util/units.h"

#define SHARE_TAKEN 0.75
/* About what the program takes to start, so that small inputs always work. */
#define LEAST_ROOM_BYTES (8 * MIB)
#define JSON_BYTES_PER_VALUE 128.0
#define JSON_ALWAYS_FITS (1 << 20)

/* Past a limit, the kernel would stall or kill the others in that cgroup too. */
static double room_in(const char *folder)
{
	u64 limit = cgroup_limit_bytes(folder);

	if (limit == NO_MEMORY_LIMIT)
		return INFINITY;
	return fmax((double)limit - (double)cgroup_held_bytes(folder),
		    LEAST_ROOM_BYTES);
}

/* A container's mount may show only the part of the tree that is its own. */
static double room_through(const struct mount *mount, const char *cgroup)
{
	autofree char *step = xstrdup(cgroup);
	double least = INFINITY;

	while (path_is_within(step, mount->root)) {
		autofree char *folder = xasprintf("%s/%s", mount->path,
						  step + strlen(mount->root));

		least = fmin(least, room_in(folder));
		if (!path_to_parent(step))
			break;
	}
	return least;
}

static double room_in_cgroups(void)
{
	autofree char *cgroup = cgroup_named_in("/proc/self/cgroup");
	double least = INFINITY;
	struct mounts mounts;
	size_t i;

	mounts_read(&mounts);
	for (i = 0; cgroup && i < mounts.count; i++) {
		if (!strcmp(mounts.entries[i].type, "cgroup2"))
			least = fmin(least,
				     room_through(&mounts.entries[i], cgroup));
	}
	mounts_free(&mounts);
	return least;
}

double spare_memory_bytes(void)
{
	autofree char *meminfo = file_read_small("/proc/meminfo");
	double bytes = KIB * (double)keyed_value(meminfo, "MemAvailable:") ?:
			       INFINITY;
	struct rlimit limit;

	if (!getrlimit(RLIMIT_AS, &limit) && limit.rlim_cur != RLIM_INFINITY)
		bytes = fmin(bytes, (double)limit.rlim_cur);
	return SHARE_TAKEN * fmin(bytes, room_in_cgroups());
}

bool json_fits(const char *text, size_t length)
{
	size_t values = 0, i;

	if (length <= JSON_ALWAYS_FITS)
		return true;
	for (i = 0; i < length; i++)
		values += text[i] == ',' || text[i] == '[' || text[i] == '{';
	return JSON_BYTES_PER_VALUE * (double)values <= spare_memory_bytes();
}

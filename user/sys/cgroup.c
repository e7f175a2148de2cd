// SPDX-License-Identifier: GPL-2.0-or-later
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sys/cgroup.h"
#include "sys/memory_files.h"
#include "sys/mounts.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/path.h"
#include "util/text.h"
#include "util/units.h"

#define TEMPORARY_PREFIX "cachefit-record-"
#define REMOVAL_TRIES 50
#define REMOVAL_PAUSE_US 20000

char *cgroup_find_mount(void)
{
	return mount_point_of("cgroup2") ?: xstrdup("");
}

int cgroup_id_of(const char *mount, const char *name, u64 *id,
		 struct diag *diag)
{
	autofree char *path = xasprintf("%s%s", mount, name);
	struct stat status, top;

	if (stat(mount, &top) || stat(path, &status))
		return fail(diag, "there is no cgroup %s: %s: %m", name, path);
	if (!S_ISDIR(status.st_mode) || status.st_dev != top.st_dev ||
	    (name[1] && !path_stays_inside(name + 1)))
		return fail(diag, "%s is not a cgroup below %s", name, mount);
	*id = status.st_ino;
	return 0;
}

char *cgroup_of_process(pid_t pid, struct diag *diag)
{
	autofree char *file = xasprintf("/proc/%d/cgroup", pid);
	char *name = cgroup_named_in(file);

	if (!name)
		report_error(diag,
			     access(file, F_OK) ?
				     "there is no process %d" :
				     "process %d is in no cgroup of version 2",
			     pid);
	return name;
}

struct threads cgroup_processes(const char *mount, const char *name)
{
	autofree char *text = file_read_small("%s%s/cgroup.procs", mount, name);
	struct threads processes = {};

	threads_parse(&processes, text);
	return processes;
}

/* A recorder that was killed leaves its cgroup. Only an empty one can go. */
static void remove_stale(const char *path)
{
	DIR *folder = opendir(path);
	struct dirent *entry;
	u64 pid;

	if (!folder)
		return;
	while ((entry = readdir(folder))) {
		if (text_starts(entry->d_name, TEMPORARY_PREFIX) &&
		    !parse_count(entry->d_name + strlen(TEMPORARY_PREFIX),
				 &pid) &&
		    pid <= INT_MAX &&
		    ((pid_t)pid == getpid() || kill((pid_t)pid, 0)))
			unlinkat(dirfd(folder), entry->d_name, AT_REMOVEDIR);
	}
	closedir(folder);
}

char *cgroup_make_temporary(const char *mount, struct diag *diag)
{
	autofree char *own = cgroup_of_process(getpid(), diag);
	autofree char *parent = NULL;
	autofree char *path = NULL;

	if (!own)
		return NULL;
	parent = xasprintf("%s%s", mount, own[1] ? own : "");
	remove_stale(parent);
	path = xasprintf("%s/" TEMPORARY_PREFIX "%d", parent, getpid());
	if (mkdir(path, 0755)) {
		report_error(diag,
			     "cannot make a cgroup for the command: %s: %m",
			     path);
		return NULL;
	}
	return xstrdup(path + strlen(mount));
}

void cgroup_remove_temporary(const char *mount, const char *name,
			     struct diag *diag)
{
	autofree char *path = xasprintf("%s%s", mount, name);
	autofree char *parent = xstrdup(path);
	int tries;

	path_to_parent(parent);
	for (tries = 0; rmdir(path); tries++) {
		struct threads left;

		if (errno != EBUSY || tries == REMOVAL_TRIES) {
			warn(diag, SEV_WARNING, "cgroup-left-behind",
			     "cannot remove the cgroup %s: %m", path);
			return;
		}
		left = cgroup_processes(mount, name);
		while (left.count)
			file_write_value(parent, "cgroup.procs",
					 left.ids[--left.count]);
		free(left.ids);
		usleep(REMOVAL_PAUSE_US);
	}
}

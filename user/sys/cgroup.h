/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SYS_CGROUP_H
#define CACHEFIT_SYS_CGROUP_H

/* Cgroups of version 2, named by their path below @mount. Errors are reported. */

#include <sys/types.h>

#include <cachefit/portable.h>

#include "sys/threads.h"
#include "util/diag.h"

/* Where they are mounted, or "" if nowhere. Free it. */
char *cgroup_find_mount(void);

int cgroup_id_of(const char *mount, const char *name, u64 *id,
		 struct diag *diag);
char *cgroup_of_process(pid_t pid, struct diag *diag);

/*
 * A new cgroup below the caller's own, so that it is under the same limits.
 * Removing it moves any process that is left in it back.
 */
char *cgroup_make_temporary(const char *mount, struct diag *diag);
void cgroup_remove_temporary(const char *mount, const char *name,
			     struct diag *diag);

struct threads cgroup_processes(const char *mount, const char *name);

#endif

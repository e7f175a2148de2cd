/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SYS_MEMORY_FILES_H
#define CACHEFIT_SYS_MEMORY_FILES_H

/* The kernel's figures of memory. A cgroup is given by its folder. */

#include <cachefit/portable.h>

#define NO_MEMORY_LIMIT ((u64)-1)

/* The number after @key at the start of a line. 0 if none, or @text is NULL. */
u64 keyed_value(const char *text, const char *key);

/* The cgroup of version 2 that a /proc/PID/cgroup names, or NULL. Free it. */
char *cgroup_named_in(const char *file);
/* The lower of its own memory.max and memory.high, or %NO_MEMORY_LIMIT. */
u64 cgroup_limit_bytes(const char *folder);
/* What it is charged for, less the cache that the kernel can drop. */
u64 cgroup_held_bytes(const char *folder);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_COLLECT_MEMORY_H
#define CACHEFIT_COLLECT_MEMORY_H

#include "profile/profile.h"

/* The host's figures, read once for any number of cgroups. Free it. */
char *memory_read_meminfo(void);

/*
 * Measures a cgroup's memory, or for "/" the host's, into @memory. Peaks only
 * rise. If the cgroup is gone, nothing changes.
 */
void memory_measure(const char *meminfo, const char *mount, const char *name,
		    u64 memory[NR_MEMORY_FIGURES]);

#endif

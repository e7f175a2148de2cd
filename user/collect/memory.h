/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_COLLECT_MEMORY_H
#define CACHEFIT_COLLECT_MEMORY_H

#include "profile/profile.h"

/* Takes the figures of @now into @memory. Peaks only rise. */
void memory_update(u64 *memory, const u64 *now);

/*
 * Measures a cgroup's memory, or for "/" the host's, into @memory. If
 * the cgroup is gone, nothing changes.
 */
void memory_measure(const char *meminfo, const char *mount, const char *name,
		    u64 memory[NR_MEMORY_FIGURES]);

#endif

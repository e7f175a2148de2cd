/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SYS_CPU_CACHE_H
#define CACHEFIT_SYS_CPU_CACHE_H

/* The processor's caches, as the first CPU sees them. */

#include <stdbool.h>
#include <stddef.h>

#define SYSFS_SYSTEM "/sys/devices/system"

/**
 * struct cpu_cache - 0 where sysfs does not say
 * @bytes: of the last level
 * @ways: likewise
 * @private_bytes: of the level above it
 * @nodes: NUMA nodes that share the last level
 */
struct cpu_cache {
	double bytes;
	size_t ways;
	double private_bytes;
	size_t nodes;
};

void cpu_cache_read(struct cpu_cache *cache, const char *system);
/* Whether this processor says that its L3 does not include the levels above. */
bool cpu_cache_is_victim(void);

#endif

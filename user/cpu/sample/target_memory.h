/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_SAMPLE_TARGET_MEMORY_H
#define CACHEFIT_CPU_SAMPLE_TARGET_MEMORY_H

/* Reads another process's memory, and leaves its pages as they are. */

#include <sys/types.h>

#include <cachefit/portable.h>

/**
 * struct target_memory - starts as all zeroes
 * @space: the address space whose files are open, or 0
 * @memory: its file "mem"
 * @pagemap: its file "pagemap"
 * @present_end: the end of a page that was just found in memory, or 0
 */
struct target_memory {
	u64 space;
	int memory;
	int pagemap;
	u64 present_end;
};

/* Call it whenever @thread has run. @space names its address space. */
void target_memory_begin(struct target_memory *target, u64 space, pid_t thread);
/* A read_target_fn. It fails for a page that is not in memory, or is a device's. */
bool target_memory_read(void *target, u64 address, void *buffer, size_t length);
void target_memory_close(struct target_memory *target);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_HOST_PEEK_H
#define CACHEFIT_HOST_PEEK_H

/* Reads another process's memory, and leaves its pages as they are. */

#include <sys/types.h>

#include <cachefit/portable.h>

/**
 * struct peek - starts as all zeroes
 * @space: the address space whose files are open, or 0
 * @memory: its file "mem"
 * @pagemap: its file "pagemap"
 * @present_end: the end of a page that was just found in memory, or 0
 */
struct peek {
	u64 space;
	int memory;
	int pagemap;
	u64 present_end;
};

/* Call it whenever @thread has run. @space names its address space. */
void peek_begin(struct peek *peek, u64 space, pid_t thread);
/* A read_target_fn. It fails for a page that is not in memory, or is a device's. */
bool peek_read(void *peek, u64 address, void *buffer, size_t length);
void peek_close(struct peek *peek);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * process_vm_readv() will not do. It pins what it reads, and so gives the target
 * a copy of each page that it shares after a fork or through KSM: see
 * gup_must_unshare() in mm/internal.h. The file "mem" does not pin, but it would
 * swap pages in and read devices' registers. So "pagemap" is asked first, which
 * shows neither as present.
 */
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "cpu/sample/target_memory.h"
#include "cpu/x86/store_buffer.h"

/* See Documentation/admin-guide/mm/pagemap.rst. */
#define PAGEMAP_PRESENT BIT_ULL(63)

/* By way of a thread, since the first of the process may have ended. */
static int open_of(pid_t thread, const char *name)
{
	char path[32];

	snprintf(path, sizeof(path), "/proc/%d/%s", thread, name);
	return open(path, O_RDONLY | O_CLOEXEC);
}

void target_memory_begin(struct target_memory *target, u64 space, pid_t thread)
{
	target->present_end = 0;
	if (target->space == space)
		return;
	target_memory_close(target);
	target->space = space;
	target->memory = open_of(thread, "mem");
	target->pagemap = open_of(thread, "pagemap");
	if (target->memory < 0 || target->pagemap < 0)
		target_memory_close(target);
}

static bool find_page(struct target_memory *target, u64 address)
{
	u64 page = address / BUFFER_PAGE_BYTES, entry;
	u64 end = (page + 1) * BUFFER_PAGE_BYTES;

	if (end && end == target->present_end)
		return true;
	if (pread(target->pagemap, &entry, sizeof(entry),
		  (off_t)(page * sizeof(entry))) != sizeof(entry)) {
		/* The process may have ended, and another have its number. */
		target_memory_close(target);
		return false;
	}
	target->present_end = entry & PAGEMAP_PRESENT ? end : 0;
	return target->present_end;
}

bool target_memory_read(void *data, u64 address, void *buffer, size_t length)
{
	struct target_memory *target = data;

	return target->space && find_page(target, address) &&
	       length <= target->present_end - address &&
	       pread(target->memory, buffer, length, (off_t)address) ==
		       (ssize_t)length;
}

void target_memory_close(struct target_memory *target)
{
	if (target->space && target->memory >= 0)
		close(target->memory);
	if (target->space && target->pagemap >= 0)
		close(target->pagemap);
	target->space = 0;
}

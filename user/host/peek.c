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

#include "cpu/shadow.h"
#include "host/peek.h"

/* See Documentation/admin-guide/mm/pagemap.rst. */
#define PAGEMAP_PRESENT BIT_ULL(63)

/* By way of a thread, since the first of the process may have ended. */
static int open_of(pid_t thread, const char *name)
{
	char path[32];

	snprintf(path, sizeof(path), "/proc/%d/%s", thread, name);
	return open(path, O_RDONLY | O_CLOEXEC);
}

void peek_begin(struct peek *peek, u64 space, pid_t thread)
{
	peek->present_end = 0;
	if (peek->space == space)
		return;
	peek_close(peek);
	peek->space = space;
	peek->memory = open_of(thread, "mem");
	peek->pagemap = open_of(thread, "pagemap");
	if (peek->memory < 0 || peek->pagemap < 0)
		peek_close(peek);
}

static bool find_page(struct peek *peek, u64 address)
{
	u64 page = address / SHADOW_PAGE_BYTES, entry;
	u64 end = (page + 1) * SHADOW_PAGE_BYTES;

	if (end && end == peek->present_end)
		return true;
	if (pread(peek->pagemap, &entry, sizeof(entry),
		  (off_t)(page * sizeof(entry))) != sizeof(entry)) {
		/* The process may have ended, and another have its number. */
		peek_close(peek);
		return false;
	}
	peek->present_end = entry & PAGEMAP_PRESENT ? end : 0;
	return peek->present_end;
}

bool peek_read(void *data, u64 address, void *buffer, size_t length)
{
	struct peek *peek = data;

	return peek->space && find_page(peek, address) &&
	       length <= peek->present_end - address &&
	       pread(peek->memory, buffer, length, (off_t)address) ==
		       (ssize_t)length;
}

void peek_close(struct peek *peek)
{
	if (peek->space && peek->memory >= 0)
		close(peek->memory);
	if (peek->space && peek->pagemap >= 0)
		close(peek->pagemap);
	peek->space = 0;
}

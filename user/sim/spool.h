/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SIM_SPOOL_H
#define CACHEFIT_SIM_SPOOL_H

/*
 * Bytes that are kept to be read again: in memory while they are few, and then
 * in a nameless file under $TMPDIR or /var/tmp. It starts as zeros.
 */

#include <cachefit/portable.h>

#include "util/diag.h"

#define SPOOL_MEMORY_BYTES (16U << 20)

struct spool {
	char *memory;
	bool has_file;
	int fd;
	u64 length;
};

/* Both report their errors. A write fails before it fills the file system. */
int spool_write(struct spool *spool, const void *bytes, size_t length,
		struct diag *diag);
int spool_read(const struct spool *spool, u64 offset, void *bytes,
	       size_t length, struct diag *diag);
void spool_free(struct spool *spool);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "sim/spool.h"
#include "util/alloc.h"
#include "util/output.h"

static const char *folder(void)
{
	const char *chosen = getenv("TMPDIR");

	/* /tmp is often memory. */
	return chosen && *chosen ? chosen : "/var/tmp";
}

static int write_to_file(int fd, const char *bytes, size_t length)
{
	if (output_check_space(fd, length))
		return -1;
	while (length) {
		ssize_t done = write(fd, bytes, length);

		if (done < 0)
			return -1;
		bytes += done;
		length -= done;
	}
	return 0;
}

static int move_to_file(struct spool *spool)
{
	autofree char *path = xasprintf("%s/cachefit.XXXXXX", folder());
	autofree char *memory = spool->memory;

	spool->memory = NULL;
	spool->fd = mkostemp(path, O_CLOEXEC);
	if (spool->fd < 0)
		return -1;
	spool->has_file = true;
	return unlink(path) ?: write_to_file(spool->fd, memory, spool->length);
}

int spool_write(struct spool *spool, const void *bytes, size_t length,
		struct diag *diag)
{
	if (spool->length + length <= SPOOL_MEMORY_BYTES) {
		if (!spool->memory)
			spool->memory = xmalloc(SPOOL_MEMORY_BYTES);
		memcpy(spool->memory + spool->length, bytes, length);
	} else if ((!spool->has_file && move_to_file(spool)) ||
		   write_to_file(spool->fd, bytes, length)) {
		return fail(
			diag,
			"%s: cannot keep the trace for a second pass: %m; set TMPDIR to another folder",
			folder());
	}
	spool->length += length;
	return 0;
}

int spool_read(const struct spool *spool, u64 offset, void *bytes,
	       size_t length, struct diag *diag)
{
	if (!length)
		return 0;
	if (!spool->has_file) {
		memcpy(bytes, spool->memory + offset, length);
		return 0;
	}
	errno = EIO;
	if (pread(spool->fd, bytes, length, (off_t)offset) != (ssize_t)length)
		return fail(diag, "%s: cannot read the trace's copy: %m",
			    folder());
	return 0;
}

void spool_free(struct spool *spool)
{
	if (spool->has_file)
		close(spool->fd);
	free(spool->memory);
	*spool = (struct spool){};
}

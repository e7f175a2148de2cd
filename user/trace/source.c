// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "trace/source.h"
#include "util/alloc.h"
#include "util/file.h"

struct source *source_wrap(struct source *inner, const char *coding,
			   size_t state_size)
{
	struct source *source = xcalloc(1, sizeof(*source));

	source->name = inner ? inner->name : NULL;
	source->coding = coding;
	source->inner = inner;
	source->diag = inner ? inner->diag : NULL;
	source->state = xcalloc(1, state_size);
	source->buffer = xcalloc(SOURCE_WINDOW + SOURCE_SLACK, 1);
	source->at = source->buffer;
	source->end = source->buffer;
	return source;
}

int source_fill(struct source *source)
{
	size_t used = source_left(source);

	memmove(source->buffer, source->at, used);
	source->at = source->buffer;
	source->end = source->buffer + used;
	while (!source->ended && used < SOURCE_WINDOW) {
		ssize_t got = source->pull(source, source->buffer + used,
					   SOURCE_WINDOW - used);

		if (got < 0)
			return -1;
		source->ended = !got;
		source->total += got;
		source->end += got;
		used += got;
	}
	return 0;
}

static ssize_t pull_file(struct source *source, char *to, size_t room)
{
	ssize_t got = TEMP_FAILURE_RETRY(read(*(int *)source->state, to, room));

	if (got < 0)
		return fail(source->diag, "%s: cannot read: %m", source->name);
	return got;
}

static void close_file(struct source *source)
{
	close(*(int *)source->state);
}

struct source *source_open(const char *path, struct diag *diag)
{
	const char *name = file_display_name(path);
	int fd = file_open(path);
	struct source *source;

	if (fd < 0) {
		report_error(diag, "%s: cannot read: %m", name);
		return NULL;
	}
	source = source_wrap(NULL, NULL, sizeof(fd));
	source->name = name;
	source->diag = diag;
	source->pull = pull_file;
	source->release = close_file;
	*(int *)source->state = fd;
	if (!source_fill(source) && !source_decompress(&source))
		return source;
	source_close(source);
	return NULL;
}

void source_close(struct source *source)
{
	while (source) {
		struct source *inner = source->inner;

		if (source->release)
			source->release(source);
		free(source->state);
		free(source->buffer);
		free(source);
		source = inner;
	}
}

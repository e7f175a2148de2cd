/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_TRACE_SOURCE_H
#define CACHEFIT_TRACE_SOURCE_H

/* The bytes of a file or a pipe, read once. Errors are reported here. */

#include <sys/types.h>

#include <cachefit/portable.h>

#include "util/diag.h"

/* The most bytes that are at hand at once. */
#define SOURCE_WINDOW (256U << 10)
/* So many bytes past @end may be loaded, to scan a vector at a time. */
#define SOURCE_SLACK 64

/**
 * struct source - a window on a stream
 * @name: for messages
 * @coding: how it was compressed or encoded, or NULL
 * @at: the next byte; its reader advances it
 * @end: of the bytes at hand
 * @ended: there are none after @end
 * @total: bytes from the stream's start to @end
 * @buffer: what @at points into
 * @pull: gives more bytes, 0 at the end, or -1
 * @release: frees what @state holds
 * @inner: what this one decodes, or NULL for the file itself
 * @state: for @pull
 * @diag: where its errors go
 */
struct source {
	const char *name;
	const char *coding;
	const char *at;
	const char *end;
	bool ended;
	u64 total;
	char *buffer;
	ssize_t (*pull)(struct source *source, char *to, size_t room);
	void (*release)(struct source *source);
	struct source *inner;
	void *state;
	struct diag *diag;
};

/* Decompresses if need be, and fills the window. "-" is standard input. */
struct source *source_open(const char *path, struct diag *diag);
void source_close(struct source *source);

/* For decoders: a source that owns @inner, with zeroed @state of that size. */
struct source *source_wrap(struct source *inner, const char *coding,
			   size_t state_size);
/* Wraps a filled source in the decoder that it needs, if any, and fills that. */
int source_decompress(struct source **source);

/* Tops the window up, as far as the stream goes. Earlier pointers go stale. */
int source_fill(struct source *source);

static inline size_t source_left(const struct source *source)
{
	return source->end - source->at;
}

static inline u64 source_offset(const struct source *source)
{
	return source->total - source_left(source);
}

static inline bool source_starts(const struct source *source, const char *magic,
				 size_t length)
{
	return source_left(source) >= length &&
	       !memcmp(source->at, magic, length);
}

#endif

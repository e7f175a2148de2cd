/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_TRACE_TRACE_H
#define CACHEFIT_TRACE_TRACE_H

/* A trace in any format, read once as a stream of references to units. */

#include <sys/types.h>

#include <cachefit/portable.h>

#include "util/diag.h"

/* What each request names, which decides the default unit. */
enum trace_kind {
	TRACE_KEYS,
	TRACE_BLOCKS,
	TRACE_MEMORY,
};

/* A request is one reference, whatever its size. */
#define TRACE_UNIT_OBJECT ((u64)-1)

/**
 * struct trace_options - what the user said; zero means "work it out"
 * @format: a format's name
 * @columns: such as "device=2,offset=3,size=4"
 * @unit_bytes: or %TRACE_UNIT_OBJECT
 * @sector_bytes: the unit of offset and size columns
 * @rate: the share of keys to sample
 * @max_keys: the most keys to keep while sampling
 */
struct trace_options {
	const char *format;
	const char *columns;
	u64 unit_bytes;
	u64 sector_bytes;
	double rate;
	u64 max_keys;
};

/**
 * struct trace_facts - what is known of a trace; counts grow as it is read
 * @name: the file's, for messages
 * @format: its name
 * @caveat: why its curve may mislead, or NULL
 * @kind: what its requests name
 * @unit_bytes: 0 for objects
 * @requests: before they were split into units
 * @references: after
 * @writes: references that came from writes
 * @seconds: from the first request to the last; 0 if it has no times
 */
struct trace_facts {
	const char *name;
	const char *format;
	const char *caveat;
	enum trace_kind kind;
	u64 unit_bytes;
	u64 requests;
	u64 references;
	u64 writes;
	double seconds;
};

struct source;
struct trace;

/* Returns NULL, or why the option cannot take this value. */
const char *trace_check_format(const char *name);
const char *trace_check_columns(const char *list);

/* Says what it detected, or reports why it cannot and returns NULL. */
struct trace *trace_open(const char *path, const struct trace_options *options,
			 struct diag *diag);
/* Takes over @source. The files of @more_paths, up to a NULL, continue it. */
struct trace *trace_open_source(struct source *source, char *const *more_paths,
				const struct trace_options *options);

/*
 * Fills @keys with the next references. Equal keys are the same unit, and
 * neighbouring units have neighbouring keys, so a key's low bits can choose a
 * set. Returns their number, which is less than @room only at the end, or -1
 * after reporting an error. A trace with no reference at all is an error.
 */
ssize_t trace_read(struct trace *trace, u64 *keys, size_t room);

const struct trace_facts *trace_facts(const struct trace *trace);
void trace_close(struct trace *trace);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_TRACE_READER_H
#define CACHEFIT_TRACE_READER_H

/* What a format is, and what it calls. formats.c lists the formats. */

#include <math.h>

#include "trace/source.h"
#include "trace/span.h"
#include "trace/trace.h"
#include "util/calendar.h"

#define READER_RUNS 512
#define MAX_REQUEST_UNITS (1U << 22)
#define SECTOR_BYTES 512
/* A longer step is a broken clock. */
#define MAX_STEP_S (30 * DAY_S)

struct head_line {
	struct span text;
	u64 number;
};

/**
 * struct head - the start of a file, from which its format is judged
 * @bytes: up to a window's worth
 * @lines: of text: those that are whole and not blank
 * @nr_lines: their number
 */
struct head {
	struct span bytes;
	struct head_line *lines;
	size_t nr_lines;
};

/* Keys in a row. */
struct run {
	u64 first;
	u64 count;
};

/**
 * struct reader - turns one file's requests into runs of keys
 * @source: the file
 * @options: the user's
 * @facts: of the whole trace, which may have several files
 * @state: the format's own; it is freed
 * @detail: more to say of what was detected, or NULL; it is freed
 * @sector_bytes: set by a format that counts in sectors; see reader_sector()
 * @unit_bytes: what requests are split into, or 0
 * @newline: what ends a line; 0 in a binary file
 * @line: the number of the latest one
 * @idle: lines or records since the latest request
 * @time_s: of the latest request that had one, or NaN
 * @nr_runs: the length of @runs
 * @runs: what has been read and not yet handed on
 * @diag: where its errors go
 */
struct reader {
	struct source *source;
	const struct trace_options *options;
	struct trace_facts *facts;
	void *state;
	char *detail;
	u64 sector_bytes;
	u64 unit_bytes;
	char newline;
	u64 line;
	u64 idle;
	double time_s;
	size_t nr_runs;
	struct run runs[READER_RUNS];
	struct diag *diag;
};

/**
 * struct format - one kind of trace file
 * @names: for --format; the first is its own
 * @title: for messages; NULL if @start says it all in the reader's @detail
 * @detail: more to say, unless @start sets the reader's
 * @caveat: for the facts
 * @kind: which @start may change in the facts, as it may the format's name
 * @binary: it has records, not lines
 * @detect: whether a file starts as this format does
 * @start: optional
 * @read: adds runs until there is no room or no more; adds none at the end
 * @finish: optional; warns of what was left out
 */
struct format {
	const char *const *names;
	const char *title;
	const char *detail;
	const char *caveat;
	enum trace_kind kind;
	bool binary;
	bool (*detect)(const struct head *head);
	int (*start)(struct reader *reader, const struct head *head);
	int (*read)(struct reader *reader);
	void (*finish)(struct reader *reader);
};

#define FORMAT_NAMES(...) ((const char *const[]){ __VA_ARGS__, NULL })

/* Names the file and the latest line, or the next record's offset. */
void reader_error(const struct reader *reader, const char *format, ...)
	printf_like(2);

#define reader_fail(...) (reader_error(__VA_ARGS__), -1)

/* For @start of a format with sectors: they are 512 bytes unless the user says. */
u64 reader_sector(struct reader *reader);
/* Bounds the time that a file with no requests in it can take. */
int reader_idle(struct reader *reader);
int reader_refuse_request(const struct reader *reader, u64 size);

static inline bool reader_full(const struct reader *reader)
{
	return reader->nr_runs == READER_RUNS;
}

static inline int reader_add_run(struct reader *reader, u64 first, u64 count,
				 bool write)
{
	if (count > MAX_REQUEST_UNITS)
		return reader_refuse_request(reader, count);
	reader->facts->requests++;
	if (!count)
		return reader_idle(reader);
	reader->runs[reader->nr_runs++] = (struct run){ first, count };
	reader->facts->writes += write ? count : 0;
	reader->idle = 0;
	return 0;
}

static inline u64 reader_unit_of(const struct reader *reader, u64 byte)
{
	u64 unit = reader->unit_bytes;

	return unit & (unit - 1) ? byte / unit : byte >> __builtin_ctzll(unit);
}

/**
 * struct extent - one request
 * @device: 0, or a hash that keeps its keys apart from other devices'
 * @offset: in units of @offset_bytes; the key, if requests are not split
 * @offset_bytes: 1, or a sector
 * @bytes: its length
 * @write: it is not a read
 */
struct extent {
	u64 device;
	u64 offset;
	u64 offset_bytes;
	u64 bytes;
	bool write;
};

static inline int reader_add(struct reader *reader, struct extent extent)
{
	u64 first, last, count = 0;

	if (!reader->unit_bytes)
		return reader_add_run(reader, extent.device + extent.offset, 1,
				      extent.write);
	if (__builtin_mul_overflow(extent.offset, extent.offset_bytes,
				   &first) ||
	    __builtin_add_overflow(first, extent.bytes - !!extent.bytes, &last))
		return reader_fail(reader,
				   "the request ends beyond 2^64 bytes");
	first = reader_unit_of(reader, first);
	if (extent.bytes)
		count = reader_unit_of(reader, last) - first + 1;
	return reader_add_run(reader, extent.device + first, count,
			      extent.write);
}

static inline void reader_time(struct reader *reader, double time_s)
{
	if (fabs(time_s - reader->time_s) < MAX_STEP_S)
		reader->facts->seconds += time_s - reader->time_s;
	reader->time_s = time_s;
}

/*
 * Brings @size bytes of a binary file to hand, at @reader->source->at. Returns
 * 1, 0 at the end of the file or of the room for runs, or -1.
 */
int reader_await_record(struct reader *reader, size_t size);

static inline int reader_record(struct reader *reader, size_t size)
{
	if (reader_full(reader))
		return 0;
	if (source_left(reader->source) >= size)
		return 1;
	return reader_await_record(reader, size);
}

static inline u64 load_le(const char *at, size_t size)
{
	u64 value = 0;

	memcpy(&value, at, size);
	return le64toh(value);
}

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_TRACE_LINES_H
#define CACHEFIT_TRACE_LINES_H

/* The lines of a text trace. They end in LF, CRLF or, all through, CR. */

#include "trace/reader.h"
#include "util/csv_read.h"

/* Finds the kind of line end, and the lines of @head->bytes. */
void lines_survey(struct reader *reader, struct head *head);
/* Whether more than half of the head's lines that are not comments pass. */
bool lines_mostly(const struct head *head, bool (*passes)(struct span line));

/*
 * Reads on until a line ends at or after byte @from. Returns where, which may
 * be the end of the file, or NULL after an error.
 */
const char *lines_await(struct reader *reader, size_t from);

/* Ctrl-Z ends a file from DOS. */
static inline struct span line_between(const char *at, const char *end)
{
	while (end > at && (end[-1] == '\r' || end[-1] == '\x1a'))
		end--;
	return (struct span){ at, end - at };
}

static inline bool line_is_comment(struct span line)
{
	return line.length && *line.at == '#' &&
	       !csv_starts_with_error(line.at, line.length);
}

/* Adds the next line to @line, the latest, whose pointer may change. */
int lines_extend(struct reader *reader, struct span *line);

/* A format's @read. @parse adds at most one run, and may skip the line. */
static inline __attribute__((always_inline)) int
lines_read(struct reader *reader,
	   int (*parse)(struct reader *reader, struct span line))
{
	struct source *source = reader->source;

	while (!reader_full(reader)) {
		const char *end = memchr(source->at, reader->newline,
					 source_left(source));
		size_t before = reader->nr_runs;
		u64 idle = reader->idle;
		struct span line;

		reader->line++;
		if (!end) {
			end = lines_await(reader, 0);
			if (!end || !source_left(source)) {
				reader->line--;
				return end ? 0 : -1;
			}
		}
		line = line_between(source->at, end);
		source->at = end + (end < source->end);
		if (line.length && parse(reader, line))
			return -1;
		/* The format may have counted it already. */
		if (reader->nr_runs == before && reader->idle == idle &&
		    reader_idle(reader))
			return -1;
	}
	return 0;
}

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "trace/encoding.h"
#include "trace/formats.h"
#include "trace/lines.h"
#include "util/alloc.h"
#include "util/units.h"

#define PAGE_BYTES 4096
#define LINE_BYTES 64
#define PROGRESS_EVERY (1U << 24)

struct trace {
	struct trace_options options;
	struct trace_facts facts;
	char *const *more_paths;
	const struct format *format;
	size_t next_run;
	struct reader reader;
};

static int prepare_text(struct reader *reader, struct head *head)
{
	if (!encoding_is_text(reader->source))
		return reader_fail(
			reader, "%s",
			reader->options->format ?
				"the file is not text, as that format is" :
				"neither text nor a known binary trace (vscsi, oracleGeneral, blktrace). If it is one, give --format");
	if (encoding_decode(&reader->source, reader->diag))
		return -1;
	head->bytes = (struct span){ reader->source->at,
				     source_left(reader->source) };
	lines_survey(reader, head);
	if (source_holds_json(reader->source))
		return reader_fail(
			reader,
			"this is JSON, as a profile is; a trace is needed here");
	return 0;
}

static int start_format(struct trace *trace, struct head *head)
{
	const char *name = trace->options.format,
		   *columns = trace->options.columns;
	const struct format *format = name ? format_named(name) :
					     format_detect(head, true);
	struct reader *reader = &trace->reader;

	if (!head->bytes.length)
		return fail(reader->diag, "%s:1: the file is empty",
			    reader->source->name);
	if ((!format || !format->binary) && prepare_text(reader, head))
		return -1;
	if (!format)
		format = columns ? &table_format : format_detect(head, false);
	if (columns && format != &table_format)
		return reader_fail(reader,
				   "--columns is for tables, and this is %s",
				   format->title);
	trace->format = format;
	trace->facts.format = format->names[0];
	trace->facts.kind = format->kind;
	trace->facts.caveat = format->caveat;
	return format->start ? format->start(reader, head) : 0;
}

static u64 choose_unit(const struct trace *trace)
{
	u64 wanted = trace->options.unit_bytes;

	if (wanted)
		return wanted == TRACE_UNIT_OBJECT ? 0 : wanted;
	if (trace->facts.kind == TRACE_KEYS)
		return 0;
	return trace->facts.kind == TRACE_MEMORY ? LINE_BYTES : PAGE_BYTES;
}

static void announce(const struct trace *trace)
{
	const struct reader *reader = &trace->reader;
	const char *coding = reader->source->coding;
	u64 unit = trace->facts.unit_bytes;
	const char *title = trace->format->title;
	const char *detail = reader->detail ?: trace->format->detail;
	struct figure size = format_size((double)unit);
	struct figure units = figure_of("in units of %s", size.text);

	if (!unit)
		units = figure_of("as objects");
	else if (trace->facts.kind == TRACE_KEYS)
		units = figure_of("as objects of %s each", size.text);
	inform(reader->diag, "Reading %s%s%s%s: %s%s%s, %s.",
	       reader->source->name, coding ? " (" : "", coding ?: "",
	       coding ? ")" : "", title ?: "", title && detail ? ", " : "",
	       detail ?: "", units.text);
	if (trace->options.sector_bytes && !reader->sector_bytes)
		warn(reader->diag, SEV_INFO, "sector-unused",
		     "%s: --sector has no effect, since this format fixes its units",
		     reader->source->name);
}

static void end_file(struct reader *reader)
{
	source_close(reader->source);
	free(reader->state);
	free(reader->detail);
}

/* Takes over @source, which is NULL if it could not be opened. */
static int start_file(struct trace *trace, struct source *source)
{
	struct reader *reader = &trace->reader;
	struct trace_facts *facts = &trace->facts;
	const struct trace_facts earlier = *facts;
	struct head head = {};
	int err;

	end_file(reader);
	*reader = (struct reader){ .source = source,
				   .diag = source ? source->diag : NULL,
				   .options = &trace->options,
				   .facts = facts,
				   .time_s = NAN };
	if (!source)
		return -1;
	head.bytes = (struct span){ source->at, source_left(source) };
	err = start_format(trace, &head);
	free(head.lines);
	if (err)
		return -1;
	facts->unit_bytes = choose_unit(trace);
	if (earlier.format && (strcmp(earlier.format, facts->format) != 0 ||
			       earlier.kind != facts->kind ||
			       earlier.unit_bytes != facts->unit_bytes))
		return reader_fail(
			reader,
			"its format or unit is not that of %s: import each alone, and merge the profiles",
			facts->name);
	reader->unit_bytes = facts->kind == TRACE_KEYS ? 0 : facts->unit_bytes;
	announce(trace);
	return 0;
}

struct trace *trace_open_source(struct source *source, char *const *more_paths,
				const struct trace_options *options)
{
	struct trace *trace = xcalloc(1, sizeof(*trace));

	trace->options = *options;
	trace->more_paths = more_paths;
	trace->facts.name = source ? source->name : NULL;
	if (!start_file(trace, source))
		return trace;
	trace_close(trace);
	return NULL;
}

struct trace *trace_open(const char *path, const struct trace_options *options,
			 struct diag *diag)
{
	return trace_open_source(source_open(path, diag), NULL, options);
}

/* Leaves no runs only at the end of the last file. */
static int read_runs(struct trace *trace)
{
	struct reader *reader = &trace->reader;

	trace->next_run = 0;
	reader->nr_runs = 0;
	while (trace->format) {
		if (trace->format->read(reader))
			return -1;
		if (reader->nr_runs)
			return 0;
		if (trace->format->finish)
			trace->format->finish(reader);
		trace->format = NULL;
		if (trace->more_paths && *trace->more_paths &&
		    start_file(trace,
			       source_open(*trace->more_paths++, reader->diag)))
			return -1;
	}
	progress_end(reader->diag);
	trace->facts.seconds = fmax(trace->facts.seconds, 0);
	return 0;
}

static size_t expand_runs(struct trace *trace, u64 *keys, size_t room)
{
	struct run *run = trace->reader.runs + trace->next_run;
	struct run *end = trace->reader.runs + trace->reader.nr_runs;
	size_t used = 0;

	for (; run < end && used < room; run++) {
		keys[used++] = run->first;
		if (run->count == 1)
			continue;
		while (run->first++, --run->count && used < room)
			keys[used++] = run->first;
		if (run->count)
			break;
	}
	trace->next_run = run - trace->reader.runs;
	return used;
}

ssize_t trace_read(struct trace *trace, u64 *keys, size_t room)
{
	struct trace_facts *facts = &trace->facts;
	size_t used = 0;

	while (used < room && trace->format) {
		if (trace->next_run == trace->reader.nr_runs &&
		    read_runs(trace))
			return -1;
		used += expand_runs(trace, keys + used, room - used);
	}
	facts->references += used;
	if (!facts->references)
		return reader_fail(&trace->reader,
				   "the trace ends with no read or write%s",
				   facts->requests ? " of any length" : "");
	if (facts->references % PROGRESS_EVERY < used)
		progress(trace->reader.diag, "Read %s references",
			 format_count((double)facts->references).text);
	return (ssize_t)used;
}

const struct trace_facts *trace_facts(const struct trace *trace)
{
	return &trace->facts;
}

void trace_close(struct trace *trace)
{
	if (trace)
		end_file(&trace->reader);
	free(trace);
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include "trace/reader.h"
#include "util/alloc.h"
#include "util/units.h"

#define MAX_IDLE (1U << 26)

void reader_error(const struct reader *reader, const char *format, ...)
{
	const struct source *source = reader->source;
	autofree char *why = format_arguments(format);

	if (reader->newline)
		report_error(reader->diag, "%s:%llu: %s", source->name,
			     reader->line ?: 1, why);
	else
		report_error(reader->diag, "%s: offset %llu: %s", source->name,
			     source_offset(source), why);
}

u64 reader_sector(struct reader *reader)
{
	reader->sector_bytes = reader->options->sector_bytes ?: SECTOR_BYTES;
	return reader->sector_bytes;
}

int reader_idle(struct reader *reader)
{
	if (++reader->idle < MAX_IDLE)
		return 0;
	return reader_fail(reader, "%s entries in a row hold no reference",
			   format_count(MAX_IDLE).text);
}

int reader_refuse_request(const struct reader *reader, u64 size)
{
	return reader_fail(
		reader,
		"the request is too long to be real: %llu units, where the limit is %u. Check the columns and --sector, or give a larger --unit",
		size, MAX_REQUEST_UNITS);
}

int reader_await_record(struct reader *reader, size_t size)
{
	struct source *source = reader->source;

	if (source_fill(source))
		return -1;
	if (source_left(source) >= size || !source_left(source))
		return !!source_left(source);
	return reader_fail(
		reader,
		"the file is cut short: its last record has %zu of %zu bytes",
		source_left(source), size);
}

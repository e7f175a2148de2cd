// SPDX-License-Identifier: GPL-2.0-or-later
/* valgrind --tool=lackey --trace-mem=yes: " L 0060225c,4". */
#include "trace/formats.h"
#include "trace/lines.h"
#include "util/alloc.h"

/* A log that has valgrind's banner may hold the program's output too. */
struct foreign {
	bool allowed;
	u64 count;
	u64 first_line;
};

/* 0 unless the line starts as an access does. */
static char access_letter(struct span line)
{
	if (line.length < 2 || !is_blank(line.at[1]))
		return 0;
	if (*line.at == 'L' || *line.at == 'S' || *line.at == 'M' ||
	    *line.at == 'I')
		return *line.at;
	return 0;
}

static bool parse_access(struct span line, struct extent *extent)
{
	size_t comma = line.length - 1;

	while (comma && line.at[comma] != ',')
		comma--;
	extent->write = *line.at != 'L';
	return comma > 1 &&
	       span_hex(span_trim((struct span){ line.at + 1, comma - 1 }),
			&extent->offset) &&
	       span_decimal(span_trim(span_from(line, comma + 1)),
			    &extent->bytes);
}

static bool is_access(struct span line)
{
	struct extent extent;

	line = span_trim(line);
	return access_letter(line) && parse_access(line, &extent);
}

static bool is_valgrinds(struct span line)
{
	return span_starts(line, "==") || span_starts(line, "--") ||
	       span_starts(line, "**") || span_starts(line, "SB ");
}

static bool has_banner(const struct head *head)
{
	return head->nr_lines && is_valgrinds(head->lines->text) &&
	       span_contains(head->lines->text, "Lackey");
}

static bool detect(const struct head *head)
{
	return has_banner(head) || lines_mostly(head, is_access);
}

static int start(struct reader *reader, const struct head *head)
{
	struct foreign *foreign = xcalloc(1, sizeof(*foreign));

	foreign->allowed = has_banner(head);
	reader->state = foreign;
	return 0;
}

static int parse_line(struct reader *reader, struct span line)
{
	struct extent extent = { .offset_bytes = 1 };
	struct foreign *foreign = reader->state;
	char letter;

	line = span_trim(line);
	letter = access_letter(line);
	if (letter && parse_access(line, &extent))
		return letter == 'I' ? 0 : reader_add(reader, extent);
	if (!line.length || is_valgrinds(line) || line_is_comment(line))
		return 0;
	if (!foreign->allowed || (letter && letter != 'I'))
		return reader_fail(
			reader,
			"expected L, S, M or I, a hexadecimal address, a comma and a size: '%.*s'",
			SPAN_SHOWN(line));
	if (!foreign->count++)
		foreign->first_line = reader->line;
	return 0;
}

static int read_lines(struct reader *reader)
{
	return lines_read(reader, parse_line);
}

static void finish(struct reader *reader)
{
	const struct foreign *foreign = reader->state;

	if (foreign->count)
		warn(reader->diag, SEV_WARNING, "lines-skipped",
		     "%s:%llu: %llu lines, from this one on, are not valgrind's and were skipped: its --log-file keeps the program's output apart",
		     reader->source->name, foreign->first_line, foreign->count);
	if (!reader->facts->requests)
		inform(reader->diag,
		       "valgrind lists accesses only with --trace-mem=yes.");
}

const struct format lackey_format = {
	.names = FORMAT_NAMES("lackey", "valgrind"),
	.title = "a valgrind lackey log",
	.detail = "data accesses only",
	.kind = TRACE_MEMORY,
	.detect = detect,
	.start = start,
	.read = read_lines,
	.finish = finish,
};

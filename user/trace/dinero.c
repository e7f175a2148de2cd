// SPDX-License-Identifier: GPL-2.0-or-later
/* Dinero's "LABEL ADDRESS", and its extended "LETTER ADDRESS SIZE", in hex. */
#include <ctype.h>

#include "trace/formats.h"
#include "trace/lines.h"

#define LABELS "01234rwimcv"

/* Gives the label in lower case, or 0 if the line is wrong. */
static int parse_access(struct span rest, struct extent *extent)
{
	struct span first = span_word(&rest), size;
	int label = first.length == 1 ? tolower((unsigned char)*first.at) : 0;

	if (!label || !strchr(LABELS, label) ||
	    !span_hex(span_word(&rest), &extent->offset))
		return 0;
	size = span_word(&rest);
	/* After a numeric label, the rest of the line is a comment. */
	extent->bytes = 1;
	if (isalpha(label) && size.length && !span_hex(size, &extent->bytes))
		return 0;
	extent->write = label == '1' || label == 'w';
	return label;
}

static bool is_access(struct span line)
{
	struct extent extent;

	return parse_access(line, &extent);
}

/* With decimal digits alone, it could be any table of two columns. */
static bool detect(const struct head *head)
{
	size_t i;
	u64 number;

	if (!lines_mostly(head, is_access))
		return false;
	for (i = 0; i < head->nr_lines; i++) {
		struct span rest = head->lines[i].text;

		span_word(&rest);
		if (is_access(head->lines[i].text) &&
		    !span_decimal(span_word(&rest), &number))
			return true;
	}
	return false;
}

static int parse_line(struct reader *reader, struct span line)
{
	struct extent extent = { .offset_bytes = 1 };
	int label = parse_access(line, &extent);

	if (label)
		return strchr("01rw", label) ? reader_add(reader, extent) : 0;
	if (!span_trim(line).length || line_is_comment(line))
		return 0;
	return reader_fail(
		reader,
		"expected a label (0 to 4) and a hexadecimal address: '%.*s'",
		SPAN_SHOWN(line));
}

static int read_lines(struct reader *reader)
{
	return lines_read(reader, parse_line);
}

const struct format dinero_format = {
	.names = FORMAT_NAMES("din", "dinero"),
	.title = "a Dinero trace",
	.detail = "data accesses only",
	.kind = TRACE_MEMORY,
	.detect = detect,
	.read = read_lines,
};

// SPDX-License-Identifier: GPL-2.0-or-later
#include <csv.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"
#include "util/csv_number.h"
#include "util/csv_read.h"
#include "util/text.h"

struct reader {
	struct csv_file *csv;
	struct csv_row row;
};

static void free_row(struct csv_row *row)
{
	while (row->nr_cells)
		free(row->cells[--row->nr_cells]);
	free(row->cells);
}

static void end_cell(void *text, size_t length, void *data)
{
	struct csv_row *row = &((struct reader *)data)->row;

	*append(row->cells, row->nr_cells) =
		xstrdup(length ? text_trim(text) : "");
}

static void end_row(int terminator, void *data)
{
	struct reader *reader = data;
	struct csv_file *csv = reader->csv;
	struct csv_row *row = &reader->row;

	while (row->nr_cells && !*row->cells[row->nr_cells - 1])
		free(row->cells[--row->nr_cells]);
	if (row->nr_cells)
		*append(csv->rows, csv->nr_rows) = *row;
	else
		free_row(row);
	*row = (struct csv_row){};
}

/* Each language has its own, but they share a form. */
bool csv_starts_with_error(const char *text, size_t length)
{
	size_t end = 1;

	if (!length || *text != '#')
		return false;
	while (end < length && ((unsigned char)text[end] > 0x7f ||
				isupper((unsigned char)text[end]) ||
				text[end] == '/' || text[end] == '0'))
		end++;
	if (end == length || strchr(",;| \t", text[end]))
		return (end == strlen("#N/A") && text[2] == '/') ||
		       (end == strlen("#NV") && text_starts(text, "#NV"));
	return end > 2 && (text[end] == '!' || text[end] == '?');
}

/*
 * Lenient, for names like 3.5" disk, until a quote runs past its line. One that
 * was left open would then swallow the rows up to the next quote.
 */
static bool parse_line(struct csv_parser *parser, struct reader *reader,
		       const char *text, size_t length, unsigned int line)
{
	csv_set_opts(parser, CSV_APPEND_NULL | CSV_REPALL_NL |
				     (reader->row.line ? CSV_STRICT : 0));
	reader->row.line = reader->row.line ?: line;
	return csv_parse(parser, text, length, end_cell, end_row, reader) ==
		       length &&
	       csv_parse(parser, "\n", 1, end_cell, end_row, reader);
}

void csv_read(struct csv_file *csv, const char *text, char delimiter)
{
	struct reader reader = { .csv = csv };
	struct csv_parser parser;
	unsigned int line;

	*csv = (struct csv_file){ .delimiter = delimiter };
	csv_init(&parser, 0);
	csv_set_delim(&parser, delimiter);
	/* The parser counts no lines, so it is fed one at a time. */
	for (line = 1; *text; line++) {
		size_t length = strcspn(text, "\r\n");
		bool comment = !reader.row.line && *text == '#' &&
			       !csv_starts_with_error(text, length);

		if (!comment &&
		    !parse_line(&parser, &reader, text, length, line))
			break;
		text += length;
		if (*text)
			text += text_starts(text, "\r\n") ? 2 : 1;
	}
	csv->bad_line = reader.row.line;
	free_row(&reader.row);
	csv_free(&parser);
}

void csv_file_free(struct csv_file *csv)
{
	while (csv->nr_rows)
		free_row(&csv->rows[--csv->nr_rows]);
	free(csv->rows);
	csv->rows = NULL;
}

const char *csv_cell(const struct csv_row *row, size_t column)
{
	return column < row->nr_cells ? row->cells[column] : "";
}

char csv_decimal_mark(const struct csv_file *csv, size_t first_row,
		      const size_t *columns, size_t nr_columns)
{
	bool point = false, comma = false;
	size_t row, i;

	for (row = first_row; row < csv->nr_rows; row++) {
		for (i = 0; i < nr_columns; i++) {
			const char *cell =
				csv_cell(&csv->rows[row], columns[i]);
			char mark = csv_number_mark(cell + (*cell == '-'));

			point |= mark == '.';
			comma |= mark == ',';
		}
	}
	if (comma)
		return point ? 0 : ',';
	return point || csv->delimiter == ',' ? '.' : 0;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_UTIL_SHEET_H
#define CACHEFIT_UTIL_SHEET_H

/* A small table as spreadsheets save it, in any common encoding and dialect. */

#include <stdbool.h>
#include <stddef.h>

struct sheet_row {
	unsigned int line;
	char **cells;
	size_t nr_cells;
};

/**
 * struct sheet - the rows that are neither empty nor comments, trimmed
 * @rows: in the file's order
 * @nr_rows: their number
 * @delimiter: what separated the cells
 * @bad_line: where a quote opens that never closes its cell, or 0
 */
struct sheet {
	struct sheet_row *rows;
	size_t nr_rows;
	char delimiter;
	unsigned int bad_line;
};

void sheet_parse(struct sheet *sheet, const char *text, char delimiter);
void sheet_free(struct sheet *sheet);
/* Such as #N/A or #DIV/0!, where a formula failed. It is no comment. */
bool sheet_starts_with_error(const char *text, size_t length);

/* A cell past the row's end is empty. */
const char *sheet_cell(const struct sheet_row *row, size_t column);

/* '.' or ',' if the number in @cell shows which is its decimal mark, or 0. */
char sheet_decimal_mark(const char *cell);

/*
 * Rewrites "$1,234.50" or "1.234,5 GB" as "1234.5" and its unit. @mark settles
 * a case like 1,234; if it is 0, that is an error. @currency gets any sign or
 * code that stood before the number. Returns NULL, or what is wrong.
 */
struct sheet_number {
	char currency[16];
	char digits[64];
	char exponent[8];
	char unit[16];
};

const char *sheet_read_number(const char *cell, char mark,
			      struct sheet_number *number);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_UTIL_CSV_READ_H
#define CACHEFIT_UTIL_CSV_READ_H

/* A small table as spreadsheets save it, in any common dialect. */

#include <stdbool.h>
#include <stddef.h>

struct csv_row {
	unsigned int line;
	char **cells;
	size_t nr_cells;
};

/**
 * struct csv_file - the rows that are neither empty nor comments, trimmed
 * @rows: in the file's order
 * @nr_rows: their number
 * @delimiter: what separated the cells
 * @bad_line: where a quote opens that never closes its cell, or 0
 */
struct csv_file {
	struct csv_row *rows;
	size_t nr_rows;
	char delimiter;
	unsigned int bad_line;
};

void csv_read(struct csv_file *csv, const char *text, char delimiter);
void csv_file_free(struct csv_file *csv);
/* Such as #N/A or #DIV/0!, where a formula failed. It is no comment. */
bool csv_starts_with_error(const char *text, size_t length);

/* A cell past the row's end is empty. */
const char *csv_cell(const struct csv_row *row, size_t column);

/*
 * What 1,024 means in @columns follows from their other numbers, or else from
 * commas between the cells. Returns '.' or ',', or 0 if that leaves it open.
 */
char csv_decimal_mark(const struct csv_file *csv, size_t first_row,
		      const size_t *columns, size_t nr_columns);

#endif

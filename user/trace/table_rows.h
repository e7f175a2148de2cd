/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_TRACE_TABLE_ROWS_H
#define CACHEFIT_TRACE_TABLE_ROWS_H

/* Reads the rows of a table whose layout is known. */

#include "trace/columns.h"

/**
 * struct table_rows - the reader's state
 * @columns: their meaning
 * @delimiter: see cells.h
 * @decimal_mark: as the head shows it, or 0
 * @width: the usual number of cells
 * @least_cells: a row with fewer is an error
 * @more_cells: a row may have more than @width
 * @key_alone: no other column matters
 * @numbers: the keys in the head are numbers, nearly all
 * @only_numbers: any other key is an error
 * @header_hash: of the header's line, which joined files repeat; or 0
 * @first_line: the header's, or that of the first row
 * @nr_skipped: comments and totals that were skipped
 * @first_skipped: the line of the first
 * @text_key_line: the first with a key that is not a number, if @numbers
 * @tag_line: the first with a key that starts as a comment does
 * @odd_operation_line: the first whose operation is neither read nor write
 * @odd_time_line: the first whose time cannot be used
 */
struct table_rows {
	struct columns columns;
	char delimiter;
	char decimal_mark;
	int width;
	int least_cells;
	bool more_cells;
	bool key_alone;
	bool numbers;
	bool only_numbers;
	u64 header_hash;
	u64 first_line;
	u64 nr_skipped;
	u64 first_skipped;
	u64 text_key_line;
	u64 tag_line;
	u64 odd_operation_line;
	u64 odd_time_line;
};

int table_rows_read(struct reader *reader);
void table_rows_finish(struct reader *reader);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_TRACE_GRID_H
#define CACHEFIT_TRACE_GRID_H

/* The shape of a table, judged from its head: delimiter, titles and header. */

#include "trace/reader.h"

struct grid_row {
	const struct head_line *line;
	struct span *cells;
	int nr_cells;
};

/**
 * struct grid - the first rows of a table
 * @delimiter: see cells.h
 * @width: the usual number of cells
 * @ragged: many rows have another number
 * @header: or NULL
 * @named: the header has a name that is known
 * @data: the rows after the titles and the header
 * @nr_data: their number
 * @rows: all but the empty ones
 * @nr_rows: their number
 */
struct grid {
	char delimiter;
	int width;
	bool ragged;
	const struct grid_row *header;
	bool named;
	const struct grid_row *data;
	size_t nr_data;
	struct grid_row *rows;
	size_t nr_rows;
};

/* A @delimiter of 0 is detected. */
void grid_split(struct grid *grid, const struct head *head, char delimiter);
/* Whether a cell is the name of a column that matters. */
typedef bool names_column_fn(struct span cell, const void *data);
void grid_find_header(struct grid *grid, names_column_fn *names_column,
		      const void *data);
void grid_free(struct grid *grid);

static inline struct span grid_cell(const struct grid_row *row, int column)
{
	return column < row->nr_cells ? row->cells[column] :
					(struct span){ row->line->text.at, 0 };
}

/* Whether more than half of the cells in a column pass. */
bool grid_mostly(const struct grid *grid, int column,
		 bool (*passes)(struct span cell));

#endif

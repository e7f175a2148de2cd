/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_UTIL_TABLE_H
#define CACHEFIT_UTIL_TABLE_H

/* A table for the terminal, with columns as wide as their contents. */

#include <stddef.h>

struct table {
	/* One letter per column: l or r, for its alignment. */
	const char *columns;
	char **cells;
	size_t nr_cells;
};

/* Cells fill the rows from left to right. */
void table_add(struct table *table, const char *text);
/* Adds one cell for each column. */
void table_add_row(struct table *table, const char *const *texts);
/* Prints the table and empties it. */
void table_print(struct table *table);

#endif

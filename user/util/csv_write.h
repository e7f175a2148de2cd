/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_UTIL_CSV_WRITE_H
#define CACHEFIT_UTIL_CSV_WRITE_H

/* A command's JSON result as CSV, so that the two can never disagree. */

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

/**
 * struct csv_table - a list of them ends with zeros
 * @rows: the keys of nested arrays, such as "sweep.levels"
 * @columns: their titles, each followed by a space. TITLE=KEY is for a key that
 *	differs. It is sought in the row, and then in each object around it; a
 *	leading ^ skips the row. Null leaves a gap
 */
struct csv_table {
	const char *rows;
	const char *columns;
};

/* Prints the first of @tables that has rows in @result, or else the last. */
void csv_write_result(FILE *stream, json_t *result,
		      const struct csv_table *tables, bool header);

#endif

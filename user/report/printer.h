/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_PRINTER_H
#define CACHEFIT_REPORT_PRINTER_H

/* Prose and tables, for whichever stream the caller gives. */

#include <stdio.h>

#include "util/text.h"
#include "util/units.h"

/**
 * struct printer - only @stream need be set
 * @stream: to write to
 * @currency: such as "$" or "EUR", or NULL
 * @write_paragraph: if set, it gets each paragraph in place of the wrapping
 * @said: of the present paragraph
 */
struct printer {
	FILE *stream;
	const char *currency;
	void (*write_paragraph)(struct printer *out, const char *text);
	char *said;
};

#define print(out, ...) fprintf((out)->stream, __VA_ARGS__)

/* Adds to the present paragraph. */
#define say(out, ...) text_append(&(out)->said, __VA_ARGS__)
/* Prints what was said, wrapped and made printable, and then @blank_lines. */
void end_paragraph(struct printer *out, int blank_lines);
#define say_last(out, ...) (say(out, __VA_ARGS__), end_paragraph(out, 0))
/* What was said, as it is, in place of ending the paragraph. Free it. */
char *take_paragraph(struct printer *out);

struct figure as_money(const struct printer *out, double amount);

/* @columns has a letter for each: l or r, for its alignment. */
struct table {
	const char *columns;
	char **cells;
	size_t nr_cells;
};

/* Cells fill the rows from left to right. */
#define table_add(table, ...) \
	table_add_all(table, (const char *[]){ __VA_ARGS__, NULL })
void table_add_all(struct table *table, const char *const *texts);
/* Prints it with columns as wide as their contents, and empties it. */
void table_print(struct printer *out, struct table *table);

#endif

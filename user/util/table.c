// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"
#include "util/table.h"
#include "util/text.h"

#define GUTTER 2

void table_add(struct table *table, const char *text)
{
	*append(table->cells, table->nr_cells) = text_printable(text);
}

void table_add_row(struct table *table, const char *const *texts)
{
	size_t i;

	for (i = 0; table->columns[i]; i++)
		table_add(table, texts[i]);
}

void table_print(struct table *table)
{
	size_t nr_columns = strlen(table->columns), i;
	autofree int *widths = xcalloc(nr_columns, sizeof(*widths));
	int blanks = 0;

	for (i = 0; i < table->nr_cells; i++) {
		int width = text_width(table->cells[i]);

		if (width > widths[i % nr_columns])
			widths[i % nr_columns] = width;
	}
	for (i = 0; i < table->nr_cells; i++) {
		size_t column = i % nr_columns;
		char *cell = table->cells[i];
		int padding = widths[column] - text_width(cell);
		int after = table->columns[column] == 'l' ? padding : 0;

		/* Blanks wait for the next text, so no line ends in any. */
		blanks += GUTTER + padding - after;
		if (*cell) {
			printf("%*s%s", blanks, "", cell);
			blanks = 0;
		}
		blanks += after;
		if (column == nr_columns - 1) {
			putchar('\n');
			blanks = 0;
		}
		free(cell);
	}
	free(table->cells);
	*table = (struct table){ .columns = table->columns };
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "report/printer.h"
#include "util/alloc.h"

#define COLUMNS 79
#define GUTTER 2

/* The length up to the next space that is not between a number and its unit. */
static size_t word_length(const char *text)
{
	size_t length = strcspn(text, " ");

	if (length && text[length] && strchr(DIGITS, text[length - 1]))
		length += 1 + strcspn(text + length + 1, " ");
	return length;
}

char *take_paragraph(struct printer *out)
{
	char *text = out->said ?: xstrdup("");

	out->said = NULL;
	return text;
}

void end_paragraph(struct printer *out, int blank_lines)
{
	autofree char *raw = take_paragraph(out);
	autofree char *text = text_printable(raw);
	const char *word = text;
	size_t column = 0;

	if (out->write_paragraph) {
		out->write_paragraph(out, text);
		return;
	}
	while (*word) {
		size_t length = word_length(word);

		if (column) {
			column = column + 1 + length > COLUMNS ? 0 : column + 1;
			fputc(column ? ' ' : '\n', out->stream);
		}
		column += fwrite(word, 1, length, out->stream);
		word += length + strspn(word + length, " ");
	}
	while (blank_lines-- >= 0)
		fputc('\n', out->stream);
}

struct figure as_money(const struct printer *out, double amount)
{
	const char *sign = out->currency ?: "";

	if (isalpha((unsigned char)*sign) && !strchr(sign, '$'))
		return figure_of("%s %s", format_money(amount).text, sign);
	return figure_of("%s%s", sign, format_money(amount).text);
}

void table_add_all(struct table *table, const char *const *texts)
{
	while (*texts)
		*append(table->cells, table->nr_cells) =
			text_printable(*texts++);
}

void table_print(struct printer *out, struct table *table)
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
			print(out, "%*s%s", blanks, "", cell);
			blanks = 0;
		}
		blanks += after;
		if (column == nr_columns - 1) {
			fputc('\n', out->stream);
			blanks = 0;
		}
		free(cell);
	}
	free(table->cells);
	*table = (struct table){ .columns = table->columns };
}

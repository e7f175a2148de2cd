// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <math.h>

#include "trace/cells.h"
#include "util/alloc.h"
#include "util/csv_number.h"
#include "util/text.h"
#include "util/units.h"

#define LONGEST_NUMBER 64
/* Spreadsheets write smaller numbers in full. */
#define FIRST_ROUNDED 1e11
#define DOUBLE_WHOLE 1e15

static bool ends_cell(char c, char delimiter)
{
	return delimiter == BY_BLANKS ? is_blank(c) :
					c == delimiter && c != WHOLE_LINE;
}

/* A doubled quote stays doubled: it only has to be the same each time. */
static const char *closing_quote(const char *at, const char *end)
{
	while ((at = memchr(at, '"', end - at))) {
		if (at + 1 == end || at[1] != '"')
			break;
		at += 2;
	}
	return at;
}

static const char *skip_padding(const char *at, const char *end, char delimiter)
{
	while (at < end && is_blank(*at) &&
	       (delimiter == BY_BLANKS || *at != delimiter))
		at++;
	return at;
}

static bool has_line_end(struct span text)
{
	return memchr(text.at, '\n', text.length) ||
	       memchr(text.at, '\r', text.length);
}

int cells_split_carefully(struct span line, char delimiter,
			  struct span cells[MAX_CELLS])
{
	const char *at = line.at, *end = at + line.length;
	int count = 0;

	for (;; at++) {
		const char *start = skip_padding(at, end, delimiter);
		const char *quote = NULL;
		struct span cell;

		if (start == end && delimiter == BY_BLANKS)
			return count;
		if (start < end && *start == '"') {
			quote = closing_quote(start + 1, end);
			if (!quote)
				return CELLS_OPEN_QUOTE;
		}
		for (at = quote ?: start;
		     at < end && !ends_cell(*at, delimiter);)
			at++;
		cell = span_trim((struct span){ start, at - start });
		if (quote == cell.at + cell.length - 1)
			cell = (struct span){ start + 1, cell.length - 2 };
		else if (quote && has_line_end(cell))
			return CELLS_STRAY_QUOTE;
		if (count < MAX_CELLS)
			cells[count++] = span_trim(cell);
		if (at == end)
			return count;
	}
}

/* As UTF-8, for the no-break spaces that group digits. NULL if it is no text. */
static char *decode(struct span cell)
{
	autofree char *copy = NULL;
	bool guessed;

	if (cell.length > LONGEST_NUMBER || memchr(cell.at, 0, cell.length))
		return NULL;
	copy = xasprintf("%.*s", (int)cell.length, cell.at);
	return text_decode(copy, cell.length, &guessed);
}

char cell_decimal_mark(struct span cell)
{
	autofree char *text = decode(cell);

	if (!text)
		return 0;
	return csv_number_mark(text);
}

bool cell_has_exponent(struct span cell)
{
	double value;

	return cell.length >= strlen("1E+11") &&
	       cell.at[cell.length - 3] == '+' && span_real(cell, &value);
}

bool cell_was_rounded(struct span cell, double value)
{
	/* All its digits are there if those before the exponent reach that far. */
	return value >= FIRST_ROUNDED && cell_has_exponent(cell) &&
	       (value >= DOUBLE_WHOLE ||
		log10(value) >= (double)(cell.length - strlen(".E+11")));
}

static const char *read_with_exponent(struct span cell, u64 *value)
{
	double real = 0;

	span_real(cell, &real);
	if (cell_was_rounded(cell, real))
		return "a spreadsheet has rounded it; save the column as text";
	*value = (u64)round(real);
	return fabs(real - round(real)) <= 1e-15 * real ?
		       NULL :
		       "expected a whole number";
}

/* A whole number cannot end in .234, so that point groups thousands. */
static char mark_of_whole(const char *text)
{
	const char *mark = strpbrk(text, ".,");

	if (!mark || !mark[1 + strspn(mark + 1, "0")])
		return 0;
	return *mark == '.' ? ',' : '.';
}

const char *cell_whole_number(struct span cell, char mark, u64 *value)
{
	autofree char *text = decode(cell);
	struct csv_number number;
	const char *why;
	char *point;

	if (!cell.length)
		return "the cell is empty";
	if (cell_has_exponent(cell))
		return read_with_exponent(cell, value);
	if (!text)
		return "expected a whole number";
	if (!mark)
		mark = mark_of_whole(text);
	why = csv_read_number(text, mark, &number);
	if (why)
		return why;
	point = strchr(number.digits, '.');
	if (point && !point[1 + strspn(point + 1, "0")])
		*point = '\0';
	if (*number.unit ||
	    (*number.currency && strcmp(number.currency, "+") != 0))
		return "expected a whole number";
	return parse_count(number.digits, value);
}

bool cell_is_number(struct span cell)
{
	autofree char *text = NULL;
	struct csv_number number;
	u64 value;

	if (span_number(cell, &value))
		return true;
	if (cell.length && (*cell.at == '-' || *cell.at == '+'))
		cell = span_from(cell, 1);
	if (!cell.length || !isdigit((unsigned char)*cell.at))
		return false;
	text = decode(cell);
	return text && !csv_read_number(text, '.', &number) && !*number.unit;
}

char *cell_name(struct span cell)
{
	char *name = xcalloc(cell.length + 1, 1), *end = name;
	size_t i;

	for (i = 0; i < cell.length; i++) {
		if (isalnum((unsigned char)cell.at[i]))
			*end++ = (char)tolower((unsigned char)cell.at[i]);
	}
	return name;
}

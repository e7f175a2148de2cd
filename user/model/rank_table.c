// SPDX-License-Identifier: GPL-2.0-or-later
/* The ranking that a user supplies, as a spreadsheet saves it. */
#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include <cachefit/buckets.h>

#include "model/policy.h"
#include "util/alloc.h"
#include "util/csv_number.h"
#include "util/csv_read.h"
#include "util/search.h"
#include "util/text.h"
#include "util/units.h"

#define MINUS_SIGN "\u2212"

struct parser {
	const char *path;
	struct csv_file csv;
	size_t first_row;
	size_t age_column;
	size_t rank_column;
	size_t nr_columns;
	char mark;
	struct diag *diag;
};

static size_t column_named(const struct csv_row *row, const char *name)
{
	size_t column = 0;

	while (column < row->nr_cells &&
	       strcasecmp(csv_cell(row, column), name) != 0)
		column++;
	return column;
}

/* A header may have a title above it, and other columns. */
static bool find_header(struct parser *parser)
{
	const struct csv_file *csv = &parser->csv;

	for (parser->first_row = 0; parser->first_row < csv->nr_rows;) {
		const struct csv_row *row = &csv->rows[parser->first_row++];

		parser->age_column = column_named(row, "age");
		parser->rank_column = column_named(row, "rank");
		parser->nr_columns = row->nr_cells;
		if (parser->age_column < row->nr_cells &&
		    parser->rank_column < row->nr_cells)
			return true;
	}
	return false;
}

static bool find_bare_pairs(struct parser *parser)
{
	const struct csv_file *csv = &parser->csv;

	/* Excel's way to name the delimiter. */
	parser->first_row = csv->nr_rows &&
			    text_starts(csv->rows->cells[0], "sep=");
	parser->age_column = 0;
	parser->rank_column = 1;
	parser->nr_columns = 2;
	return parser->first_row == csv->nr_rows ||
	       csv->rows[parser->first_row].nr_cells == 2;
}

/* The delimiter is the first with which @fits. */
static bool split_rows(struct parser *parser, const char *text,
		       bool (*fits)(struct parser *parser))
{
	const char *delimiter;

	for (delimiter = ";\t, "; *delimiter; delimiter++) {
		csv_file_free(&parser->csv);
		csv_read(&parser->csv, text, *delimiter);
		if (fits(parser))
			return true;
	}
	return false;
}

static int find_rows(struct parser *parser, const char *text)
{
	const struct csv_file *csv = &parser->csv;
	bool found = split_rows(parser, text, find_header) ||
		     split_rows(parser, text, find_bare_pairs);

	if (csv->bad_line)
		return fail(parser->diag, "%s:%u: a quote is never closed",
			    parser->path, csv->bad_line);
	if (!found)
		return fail(parser->diag,
			    "%s:%u: expected two columns, age and rank",
			    parser->path, csv->rows[parser->first_row].line);
	return 0;
}

static const char *read_number(const char *cell, char mark, double *value)
{
	const char *digits = cell + (*cell == '-' || *cell == '+'), *why;
	struct csv_number number;

	if (text_starts(cell, MINUS_SIGN))
		digits += strlen(MINUS_SIGN);
	why = csv_read_number(digits, mark, &number);
	if (why || *number.currency || *number.unit)
		return why ?: "expected a number";
	why = parse_number(number.digits, value);
	if (digits != cell && *cell != '+')
		*value = -*value;
	return why;
}

static int read_step(const struct parser *parser, const struct csv_row *row,
		     struct rank_step *step)
{
	const char *age_cell = csv_cell(row, parser->age_column);
	const char *rank_cell = csv_cell(row, parser->rank_column);
	const char *why;
	double age = 0;

	if (row->nr_cells > parser->nr_columns)
		return fail(parser->diag,
			    "%s:%u: the row has more cells than the first",
			    parser->path, row->line);
	why = read_number(age_cell, parser->mark, &age);
	if (!why && (age < 0 || age != floor(age) || age > CACHEFIT_MAX_VALUE))
		why = "expected a whole number of references, up to 2^44";
	if (why)
		return fail(parser->diag, "%s:%u: age '%s': %s", parser->path,
			    row->line, age_cell, why);
	step->age = (u64)age;
	why = read_number(rank_cell, parser->mark, &step->rank);
	if (why)
		return fail(parser->diag, "%s:%u: rank '%s': %s", parser->path,
			    row->line, rank_cell, why);
	return 0;
}

static int read_steps(struct parser *parser, struct rank_table *table)
{
	const struct csv_file *csv = &parser->csv;
	size_t columns[] = { parser->age_column, parser->rank_column }, i;
	u64 last_age = 0;

	parser->mark = csv_decimal_mark(csv, parser->first_row, columns,
					ARRAY_SIZE(columns));
	for (i = parser->first_row; i < csv->nr_rows; i++) {
		struct rank_step step = {};

		if (read_step(parser, &csv->rows[i], &step))
			return -1;
		if (table->nr_steps && step.age <= last_age)
			return fail(parser->diag,
				    "%s:%u: ages must rise from row to row",
				    parser->path, csv->rows[i].line);
		last_age = step.age;
		/* No line has age 0, and the first rank covers the youngest. */
		if (step.age == 1 || !table->nr_steps) {
			table->nr_steps = 0;
			step.age = 1;
		}
		*append(table->steps, table->nr_steps) = step;
	}
	if (!table->nr_steps)
		return fail(parser->diag, "%s: the table of ranks is empty",
			    parser->path);
	return 0;
}

static double height_of(const struct rank_step *step)
{
	return fabs(step->rank - step[-1].rank);
}

static void find_jumps(struct rank_table *table)
{
	autofree double *heights = xcalloc(table->nr_steps, sizeof(*heights));
	double too_low = 0;
	size_t i;

	for (i = 1; i < table->nr_steps; i++)
		heights[i] = height_of(&table->steps[i]);
	gsl_sort(heights, 1, table->nr_steps);
	if (table->nr_steps > RANK_TABLE_MAX_JUMPS)
		too_low = heights[table->nr_steps - RANK_TABLE_MAX_JUMPS - 1];
	for (i = 1; i < table->nr_steps; i++) {
		if (height_of(&table->steps[i]) > too_low)
			table->jumps[table->nr_jumps++] = table->steps[i].age;
	}
}

int rank_table_parse(struct rank_table *table, const char *path,
		     const char *text, struct diag *diag)
{
	struct parser parser = { .path = path, .diag = diag };
	int err;

	*table = (struct rank_table){};
	err = find_rows(&parser, text) ?: read_steps(&parser, table);
	if (!err)
		find_jumps(table);
	csv_file_free(&parser.csv);
	return err;
}

double rank_table_at(const struct rank_table *table, u64 age)
{
	return last_at_most(table->steps, table->nr_steps, age, age)->rank;
}

void rank_table_free(struct rank_table *table)
{
	free(table->steps);
	*table = (struct rank_table){};
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <stdlib.h>

#include "trace/cells.h"
#include "trace/grid.h"
#include "trace/lines.h"
#include "util/alloc.h"

#define ROWS_JUDGED 1000
#define MAX_TITLE_ROWS 50
/* With fewer, an odd row is more likely damage than a habit. */
#define ROWS_TO_BE_RAGGED 20

/* A comma may be a decimal mark, and a blank part of a cell, so they are last. */
static const char delimiters[] = { '\t', ';', '|', ',', BY_BLANKS };

static int cells_in_use(const struct span *cells, int count)
{
	int used = 0;

	while (count-- > 0)
		used += !!cells[count].length;
	return used;
}

static void take_rows(struct grid *grid, const struct head *head)
{
	struct span cells[MAX_CELLS];
	size_t i;

	for (i = 0; i < head->nr_lines && grid->nr_rows < ROWS_JUDGED; i++) {
		struct span text = head->lines[i].text;
		int count;

		/* A header may be written as a comment. */
		if (line_is_comment(text))
			text = span_from(text, 1);
		count = cells_split_carefully(text, grid->delimiter, cells);
		if (count <= 0 || !cells_in_use(cells, count))
			continue;
		*append(grid->rows, grid->nr_rows) = (struct grid_row){
			.line = &head->lines[i],
			.cells = memcpy(xcalloc(count, sizeof(*cells)), cells,
					count * sizeof(*cells)),
			.nr_cells = count,
		};
	}
}

static bool is_comment(const struct grid_row *row)
{
	return line_is_comment(row->line->text);
}

/* Returns the share of rows that have more than one cell. */
static double measure(struct grid *grid)
{
	size_t of_width[MAX_CELLS + 1] = {}, total = 0, i;

	for (i = 0; i < grid->nr_rows; i++) {
		of_width[grid->rows[i].nr_cells] += !is_comment(&grid->rows[i]);
		total += !is_comment(&grid->rows[i]);
	}
	grid->width = 1;
	for (i = 2; i <= MAX_CELLS; i++) {
		if (of_width[i] &&
		    (grid->width == 1 || of_width[i] >= of_width[grid->width]))
			grid->width = (int)i;
	}
	grid->ragged = total >= ROWS_TO_BE_RAGGED &&
		       (total - of_width[grid->width]) > total / 4;
	return total ? 1 - (double)of_width[1] / (double)total : 0;
}

static bool try_delimiter(struct grid *grid, const struct head *head,
			  char delimiter)
{
	const struct grid_row *last;
	double share;

	*grid = (struct grid){ .delimiter = delimiter };
	take_rows(grid, head);
	share = measure(grid);
	grid->data = grid->rows;
	grid->nr_data = grid->nr_rows;
	if (!grid->nr_rows)
		return false;
	/* In a short file, titles may be half of the lines. */
	last = &grid->rows[grid->nr_rows - 1];
	return share > 2.0 / 3 ||
	       (share >= 1.0 / 3 && last->nr_cells > 1 &&
		grid->nr_rows < ROWS_TO_BE_RAGGED && last > grid->rows &&
		last[-1].nr_cells == last->nr_cells);
}

void grid_split(struct grid *grid, const struct head *head, char delimiter)
{
	size_t i;

	for (i = 0; !delimiter && i < ARRAY_SIZE(delimiters); i++) {
		if (try_delimiter(grid, head, delimiters[i]))
			return;
		grid_free(grid);
	}
	try_delimiter(grid, head, (char)(delimiter ?: WHOLE_LINE));
}

bool grid_mostly(const struct grid *grid, int column,
		 bool (*passes)(struct span cell))
{
	long lead = 0;
	size_t i;

	for (i = 0; i < grid->nr_data; i++) {
		if (!is_comment(&grid->data[i]))
			lead += passes(grid_cell(&grid->data[i], column)) ? 1 :
									    -1;
	}
	return lead > 0;
}

static int count_numbers(const struct grid_row *row)
{
	int count = 0, i;

	for (i = 0; i < row->nr_cells; i++)
		count += cell_is_number(row->cells[i]);
	return count;
}

/* Whether, below this row, some column holds numbers and little else. */
static bool has_numbers_below(const struct grid *grid, size_t row)
{
	int column;

	for (column = 0; column < grid->width; column++) {
		size_t numbers = 0, others = 0, i;

		for (i = row; i < grid->nr_rows && others < MAX_TITLE_ROWS;
		     i++) {
			if (is_comment(&grid->rows[i]))
				continue;
			if (cell_is_number(grid_cell(&grid->rows[i], column)))
				numbers++;
			else
				others++;
		}
		if (numbers > others * (grid->width > 1 ? 1 : 9))
			return true;
	}
	return false;
}

/* A title has words. A damaged first row starts with a digit, and is refused. */
static bool may_be_title(const struct grid *grid, const struct grid_row *row)
{
	if (is_comment(row) || !count_numbers(row))
		return true;
	return !isdigit((unsigned char)*row->line->text.at) &&
	       cells_in_use(row->cells, row->nr_cells) <= grid->width / 2;
}

static bool comes_again(const struct grid *grid, const struct grid_row *row)
{
	const struct grid_row *other;

	for (other = row + 1; other < grid->rows + grid->nr_rows; other++) {
		if (spans_equal(*other->cells, *row->cells))
			return true;
	}
	return false;
}

static bool is_named_header(const struct grid *grid, const struct grid_row *row,
			    names_column_fn *names_column, const void *data)
{
	int i;

	if (2 * cells_in_use(row->cells, row->nr_cells) <= grid->width &&
	    grid->width > 2)
		return false;
	if (is_comment(row) && row->nr_cells != grid->width)
		return false;
	for (i = 0; i < row->nr_cells && !count_numbers(row); i++) {
		if (names_column(row->cells[i], data))
			return true;
	}
	return false;
}

void grid_find_header(struct grid *grid, names_column_fn *names_column,
		      const void *data)
{
	size_t titles = 0, header = 0;
	bool has_header;

	if (!grid->nr_rows)
		return;
	while (titles < grid->nr_rows &&
	       (titles < MAX_TITLE_ROWS || is_comment(&grid->rows[titles])) &&
	       may_be_title(grid, &grid->rows[titles]))
		titles++;
	while (header < titles &&
	       !is_named_header(grid, &grid->rows[header], names_column, data))
		header++;
	has_header = header < titles;
	grid->named = has_header;
	/* Where all is text, only a known name shows where the data starts. */
	if (!has_numbers_below(grid, titles)) {
		if (has_header && grid->width == 1 &&
		    comes_again(grid, &grid->rows[header]))
			has_header = false;
		titles = 0;
	} else if (grid->width == 1 && titles &&
		   comes_again(grid, grid->rows)) {
		titles = 0;
	} else if (!has_header && titles &&
		   !is_comment(&grid->rows[titles - 1]) &&
		   grid->rows[titles - 1].nr_cells == grid->width) {
		has_header = true;
		header = titles - 1;
	}
	if (has_header) {
		grid->header = &grid->rows[header];
		titles = header + 1;
	}
	while (titles < grid->nr_rows && is_comment(&grid->rows[titles]))
		titles++;
	grid->data = grid->rows + titles;
	grid->nr_data = grid->nr_rows - titles;
}

void grid_free(struct grid *grid)
{
	while (grid->nr_rows)
		free(grid->rows[--grid->nr_rows].cells);
	free(grid->rows);
	*grid = (struct grid){};
}

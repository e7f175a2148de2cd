// SPDX-License-Identifier: GPL-2.0-or-later
/* Works out the layout of a table. A list of keys is a table of one column. */
#include "trace/cells.h"
#include "trace/formats.h"
#include "trace/known_tables.h"
#include "trace/lines.h"
#include "trace/table_rows.h"
#include "util/alloc.h"

static bool asked_for(const struct reader *reader, const char *name)
{
	return reader->options->format &&
	       !strcasecmp(reader->options->format, name);
}

static char delimiter_asked_for(const struct reader *reader)
{
	if (asked_for(reader, "keys") || asked_for(reader, "lirs"))
		return WHOLE_LINE;
	return asked_for(reader, "tsv") ? '\t' : 0;
}

static void use_known(struct table_rows *table, struct reader *reader,
		      const struct known_table *known)
{
	struct columns *columns = &table->columns;
	u64 unit = reader->options->unit_bytes;

	*columns = known->columns;
	if (columns->offset_bytes == SECTOR_BYTES)
		columns->offset_bytes = reader_sector(reader);
	if (columns->size_bytes == SECTOR_BYTES)
		columns->size_bytes = reader_sector(reader);
	table->width = known_table_width(known);
	table->least_cells = table->width;
	table->more_cells = known->shape[table->width];
	reader->facts->format = known->name;
	if (columns->counts_keys &&
	    (unit ? unit != TRACE_UNIT_OBJECT : reader->options->sector_bytes))
		columns->kind = TRACE_BLOCKS;
	if (columns->kind == TRACE_BLOCKS && reader->sector_bytes)
		reader->detail = xasprintf("%s with sectors of %llu bytes",
					   known->title, reader->sector_bytes);
	else
		reader->detail = xstrdup(known->title);
}

static bool is_prose(struct span cell)
{
	return memchr(cell.at, ' ', cell.length) || span_starts(cell, "<");
}

static bool has_row_starting(const struct grid *grid, const char *start)
{
	size_t i;

	for (i = 0; i < grid->nr_data; i++) {
		if (span_starts(*grid->data[i].cells, start))
			return true;
	}
	return false;
}

static bool is_number_or_mark(struct span cell)
{
	return cell_is_number(cell) || span_is(cell, "*");
}

static int name_key_list(struct table_rows *table, struct reader *reader,
			 const struct grid *grid)
{
	if (!reader->options->format && !reader->options->columns &&
	    !grid->header &&
	    (grid_mostly(grid, 0, is_prose) || has_row_starting(grid, "{\"")))
		return reader_fail(
			reader,
			"not a known trace format. If each line is a key, give --format keys");
	table->only_numbers = asked_for(reader, "lirs");
	table->numbers |= table->only_numbers;
	reader->facts->format = "keys";
	if (table->only_numbers ||
	    (table->numbers && has_row_starting(grid, "*")))
		reader->facts->format = "lirs";
	reader->detail = xasprintf("a list of %s keys",
				   table->numbers ? "numeric" : "text");
	return 0;
}

static void name_table(struct table_rows *table, struct reader *reader,
		       const struct grid *grid)
{
	autofree char *columns = columns_describe(&table->columns, grid);

	reader->facts->format = "csv";
	if (grid->delimiter == '\t')
		reader->facts->format = "tsv";
	else if (grid->delimiter == BY_BLANKS || grid->delimiter == WHOLE_LINE)
		reader->facts->format = "table";
	reader->detail = xasprintf(
		"%s with %s", *reader->facts->format == 'c' ? "CSV" : "a table",
		columns);
}

static int use_columns(struct table_rows *table, struct reader *reader,
		       const struct grid *grid)
{
	struct columns *columns = &table->columns;
	int i;

	if (columns_choose(columns, reader, grid))
		return -1;
	if (columns->kind != TRACE_KEYS &&
	    reader->options->unit_bytes != TRACE_UNIT_OBJECT &&
	    columns_choose_units(columns, reader, grid))
		return -1;
	table->width = grid->width;
	table->more_cells = grid->ragged;
	table->least_cells = grid->ragged ? 1 : grid->width;
	table->key_alone = true;
	for (i = 0; i < NR_ROLES; i++) {
		table->key_alone &= i == ROLE_KEY || !columns->number[i];
		table->least_cells =
			MAX(table->least_cells, columns->number[i]);
	}
	table->numbers = columns->number[ROLE_KEY] &&
			 grid_mostly(grid, columns->number[ROLE_KEY] - 1,
				     is_number_or_mark);
	if (grid->width == 1 && columns->kind == TRACE_KEYS)
		return name_key_list(table, reader, grid);
	name_table(table, reader, grid);
	return 0;
}

static char find_decimal_mark(const struct columns *columns,
			      const struct grid *grid)
{
	enum role role;
	char mark = 0;
	size_t i;

	for (role = ROLE_OFFSET; role <= ROLE_SIZE; role++) {
		for (i = 0; columns->number[role] && !mark && i < grid->nr_data;
		     i++)
			mark = cell_decimal_mark(grid_cell(
				&grid->data[i], columns->number[role] - 1));
	}
	return mark;
}

static int choose_layout(struct table_rows *table, struct reader *reader,
			 const struct grid *grid)
{
	const struct known_table *known =
		known_table_named(reader->options->format);

	if (known && reader->options->columns)
		return reader_fail(reader,
				   "give --columns or --format %s, not both",
				   known->name);
	if (!known && !reader->options->columns && !grid->named)
		known = known_table_detect(grid);
	if (!known)
		return use_columns(table, reader, grid);
	use_known(table, reader, known);
	return 0;
}

/* Moves the reader to the first row of data. */
static void skip_titles(struct table_rows *table, struct reader *reader,
			const struct grid *grid)
{
	const struct grid_row *end = grid->header ? grid->header + 1 :
						    grid->data;
	const struct grid_row *last, *row;

	/* The last comments may be rows, so they are counted with the rest. */
	while (!grid->header && end > grid->rows &&
	       line_is_comment(end[-1].line->text))
		end--;
	reader->line = 0;
	if (end == grid->rows)
		return;
	last = end - 1;
	for (row = grid->rows; row <= last; row++) {
		if (line_is_comment(row->line->text) ||
		    (row == grid->header && grid->named))
			continue;
		inform(reader->diag, "%s:%llu: skipped as a heading: '%.*s'",
		       reader->source->name, row->line->number,
		       SPAN_SHOWN(row->line->text));
	}
	if (grid->header)
		table->header_hash =
			span_hash(grid->delimiter == BY_BLANKS ?
					  span_trim(last->line->text) :
					  last->line->text,
				  0);
	/* What is left of that line reads as an empty one. */
	reader->source->at = last->line->text.at + last->line->text.length;
	reader->line = last->line->number - 1;
}

static int start(struct reader *reader, const struct head *head)
{
	struct table_rows *table = xcalloc(1, sizeof(*table));
	struct grid grid;
	int err;

	reader->state = table;
	grid_split(&grid, head, delimiter_asked_for(reader));
	grid_find_header(&grid, columns_know_name, reader->options->columns);
	table->delimiter = grid.delimiter;
	if (grid.nr_data) {
		table->first_line = (grid.header ?: grid.data)->line->number;
		reader->line = table->first_line;
		err = choose_layout(table, reader, &grid);
	} else if (reader->source->ended) {
		reader->line = grid.header ? grid.header->line->number : 1;
		err = reader_fail(reader, "the file has no rows of data");
	} else {
		err = reader_fail(
			reader,
			"no row of data ends in the first %u KiB, which is also the longest that a line may be",
			SOURCE_WINDOW >> 10);
	}
	if (!err) {
		table->decimal_mark = find_decimal_mark(&table->columns, &grid);
		reader->facts->kind = table->columns.kind;
		skip_titles(table, reader, &grid);
	}
	grid_free(&grid);
	return err;
}

/* It is the last resort, and says what is missing. */
static bool detect(const struct head *head)
{
	return true;
}

const struct format table_format = {
	.names = FORMAT_NAMES("table", "csv", "tsv", "txt", "keys", "lirs",
			      "msr", "spc", "umass", "alibaba", "tencent",
			      "arc"),
	.detect = detect,
	.start = start,
	.read = table_rows_read,
	.finish = table_rows_finish,
};

// SPDX-License-Identifier: GPL-2.0-or-later
#include "trace/cells.h"
#include "trace/lines.h"
#include "trace/table_rows.h"
#include "util/text.h"

#define MAX_LINES_IN_ROW 1000
#define COLD __attribute__((cold, noinline))

static struct span cell_of(const struct table_rows *table,
			   const struct span *cells, enum role role)
{
	return cell_text(cells[table->columns.number[role] - 1]);
}

static COLD int refuse_cell(struct reader *reader, enum role role,
			    struct span cell, const char *why)
{
	const struct table_rows *table = reader->state;

	return reader_fail(reader, "the %s '%.*s' in column %d: %s",
			   role_names[role], SPAN_SHOWN(cell),
			   table->columns.number[role], why);
}

static int read_number(struct reader *reader, const struct span *cells,
		       enum role role, u64 *value)
{
	const struct table_rows *table = reader->state;
	struct span cell = cell_of(table, cells, role);
	const char *why;

	if (role == ROLE_OFFSET && table->columns.hexadecimal)
		why = span_hex(cell, value) ? NULL :
					      "expected a hexadecimal number";
	else if (span_decimal(cell, value) || span_number(cell, value))
		return 0;
	else
		why = cell_whole_number(cell, table->decimal_mark, value);
	return why ? refuse_cell(reader, role, cell, why) : 0;
}

static int read_text_key(struct reader *reader, struct span cell, u64 *key)
{
	struct table_rows *table = reader->state;

	if (!cell.length || memchr(cell.at, 0, cell.length))
		return refuse_cell(reader, ROLE_KEY, cell,
				   cell.length ? "it holds a NUL byte" :
						 "the cell is empty");
	if (*cell.at == '#' && csv_starts_with_error(cell.at, cell.length))
		return refuse_cell(reader, ROLE_KEY, cell,
				   "a spreadsheet's formula failed there");
	if (*cell.at == '0' && span_starts(cell, "0x") && span_hex(cell, key))
		return 0;
	if (cell_has_exponent(cell)) {
		const char *why = cell_whole_number(cell, 0, key);

		return why ? refuse_cell(reader, ROLE_KEY, cell, why) : 0;
	}
	if (table->numbers && !table->text_key_line && !cell_is_number(cell)) {
		if (table->only_numbers)
			return refuse_cell(reader, ROLE_KEY, cell,
					   "expected a number");
		table->text_key_line = reader->line;
	}
	*key = span_hash(cell, 0);
	return 0;
}

/* 007 is text, since nothing says that it is the same key as 7. */
static inline int read_key(struct reader *reader, struct span cell, u64 *key)
{
	if (span_decimal(cell, key) && (*cell.at != '0' || cell.length == 1))
		return 0;
	return read_text_key(reader, cell, key);
}

static bool is_write(struct span cell, bool one_is_write)
{
	switch (cell.length ? *cell.at | ('a' - 'A') : 0) {
	case 'w':
		return true;
	case 'p':
	case 's':
		return span_starts(cell, "put") || span_is(cell, "set") ||
		       span_is(cell, "s") || span_is(cell, "store");
	case '1':
		return one_is_write;
	default:
		/* SCSI's WRITE(10) and WRITE(16). */
		return cell.length == 2 &&
		       (span_is(cell, "2a") || span_is(cell, "8a"));
	}
}

static bool moves_no_data(struct span cell)
{
	return cell.length >= strlen("trim") &&
	       (span_is(cell, "trim") || span_is(cell, "discard") ||
		span_is(cell, "unmap") || span_is(cell, "flush") ||
		span_is(cell, "sync"));
}

/* It may be a discard, as blktrace's D is. Numbers tell nothing. */
static bool is_odd_operation(struct span cell)
{
	int letter = cell.length ? *cell.at | ('a' - 'A') : 0;

	return letter != 'r' && letter >= 'a' && !span_is(cell, "a8") &&
	       !span_starts(cell, "get") && !span_starts(cell, "l");
}

static u64 device_of(const struct table_rows *table, const struct span *cells)
{
	u64 device = 0;
	enum role role;

	for (role = ROLE_DEVICE; role <= ROLE_HOST; role++) {
		if (table->columns.number[role])
			device = span_hash(cell_of(table, cells, role), device);
	}
	return device;
}

static int add_extent(struct reader *reader, const struct span *cells,
		      struct extent extent)
{
	const struct columns *columns =
		&((const struct table_rows *)reader->state)->columns;

	extent.offset_bytes = columns->offset_bytes;
	extent.bytes = 1;
	if (read_number(reader, cells, ROLE_OFFSET, &extent.offset))
		return -1;
	if (!columns->number[ROLE_SIZE])
		return reader_add(reader, extent);
	if (read_number(reader, cells, ROLE_SIZE, &extent.bytes))
		return -1;
	if (columns->counts_keys && !reader->unit_bytes)
		return reader_add_run(reader, extent.offset, extent.bytes,
				      false);
	if (__builtin_mul_overflow(extent.bytes, columns->size_bytes,
				   &extent.bytes))
		return reader_fail(reader,
				   "the request is too long to be real");
	return reader_add(reader, extent);
}

static void take_time(struct reader *reader, struct span cell)
{
	struct table_rows *table = reader->state;
	double time;

	if (span_real(cell, &time) && !cell_was_rounded(cell, time))
		reader_time(reader, time * table->columns.tick_s);
	else if (!table->odd_time_line)
		table->odd_time_line = reader->line;
}

static int add_row(struct reader *reader, const struct span *cells)
{
	struct table_rows *table = reader->state;
	const int *number = table->columns.number;
	struct extent extent = {};
	u64 key = 0;

	if (number[ROLE_OPERATION]) {
		struct span operation = cell_of(table, cells, ROLE_OPERATION);

		if (number[ROLE_OFFSET] && moves_no_data(operation))
			return 0;
		extent.write = is_write(operation, table->columns.one_is_write);
		if (!extent.write && is_odd_operation(operation) &&
		    number[ROLE_OFFSET] && !table->odd_operation_line)
			table->odd_operation_line = reader->line;
	}
	if (number[ROLE_TIME])
		take_time(reader, cell_of(table, cells, ROLE_TIME));
	if (number[ROLE_DEVICE] | number[ROLE_HOST])
		extent.device = device_of(table, cells);
	if (number[ROLE_KEY] &&
	    read_key(reader, cell_of(table, cells, ROLE_KEY), &key))
		return -1;
	if (!number[ROLE_OFFSET])
		return reader_add_run(reader, extent.device + key, 1,
				      extent.write);
	if (number[ROLE_KEY])
		extent.device += number_hash(key);
	return add_extent(reader, cells, extent);
}

static bool all_empty(const struct span *cells, int from, int to)
{
	while (from < to && !cell_text(cells[from]).length)
		from++;
	return from >= to;
}

/* Where the first column holds text keys, this could be one of them. */
static bool is_total(const struct table_rows *table, struct span first)
{
	return (table->numbers || table->columns.number[ROLE_KEY] != 1) &&
	       (span_is(first, "total") || span_is(first, "totals"));
}

static int skip_line(struct reader *reader)
{
	struct table_rows *table = reader->state;

	if (!table->nr_skipped++)
		table->first_skipped = reader->line;
	return 0;
}

/* Whether a line that starts with # is a row, whose key is like "#linux". */
static bool starts_with_tag(const struct reader *reader, struct span line)
{
	const struct table_rows *table = reader->state;
	struct span cells[MAX_CELLS];

	return table->columns.number[ROLE_KEY] == 1 && !table->numbers &&
	       reader->line > table->first_line &&
	       cells_split_carefully(line, table->delimiter, cells) ==
		       table->width &&
	       cells->length > 1 && cells->at[1] != '#' &&
	       !memchr(cells->at, ' ', cells->length);
}

/* Takes in more lines while a quote is open. Returns the cells' number, or -1. */
static int split_row(struct reader *reader, struct span *line,
		     struct span *cells, u64 *extra_lines)
{
	const struct table_rows *table = reader->state;
	int count;

	while ((count = cells_split_carefully(*line, table->delimiter, cells)) <
	       0) {
		if (count == CELLS_STRAY_QUOTE ||
		    ++*extra_lines == MAX_LINES_IN_ROW)
			return reader_fail(reader, "a quote is never closed");
		if (lines_extend(reader, line))
			return -1;
	}
	return count;
}

static COLD int parse_odd_row(struct reader *reader, struct span line)
{
	struct table_rows *table = reader->state;
	struct span cells[MAX_CELLS];
	u64 extra_lines = 0;
	int count, err;

	if (span_starts(line, BYTE_ORDER_MARK))
		line = span_from(line, strlen(BYTE_ORDER_MARK));
	if (span_hash(line, 0) == table->header_hash)
		return 0;
	if (line_is_comment(line) && starts_with_tag(reader, line))
		table->tag_line = table->tag_line ?: reader->line;
	else if (line_is_comment(line) || span_starts(line, "```"))
		return skip_line(reader);
	count = split_row(reader, &line, cells, &extra_lines);
	if (count < 0)
		return -1;
	if (all_empty(cells, 0, count))
		return 0;
	if (is_total(table, *cells))
		return skip_line(reader);
	/* The LIRS traces mark their phases so. */
	if (table->width == 1 && table->numbers && span_is(*cells, "*"))
		return 0;
	if (count < table->least_cells ||
	    (!table->more_cells && !all_empty(cells, table->width, count)))
		return reader_fail(reader,
				   "expected %d columns, and found %d: '%.*s'",
				   table->width, count, SPAN_SHOWN(line));
	err = add_row(reader, cells);
	reader->line += extra_lines;
	return err;
}

/* Whether a line is none of: empty cells, a comment, a header, a mark. */
static inline bool starts_plainly(const struct table_rows *table,
				  struct span line)
{
	char first = *line.at;

	return (first >= '0' && first <= '9') ||
	       (first > '*' && first != table->delimiter && first != '`' &&
		!span_starts(line, "total") &&
		span_hash(line, 0) != table->header_hash);
}

static inline int add_key(struct reader *reader, struct span cell)
{
	u64 key;

	return read_key(reader, cell, &key) ?:
		       reader_add_run(reader, key, 1, false);
}

static inline __attribute__((always_inline)) int
parse_row(struct reader *reader, struct span line)
{
	const struct table_rows *table = reader->state;
	struct span cells[MAX_CELLS];

	if (table->delimiter == BY_BLANKS)
		line = cell_text(line);
	if (!line.length || !starts_plainly(table, line) ||
	    cells_split(line, table->delimiter, cells) != table->width)
		return parse_odd_row(reader, line);
	if (table->key_alone)
		return add_key(reader, cell_of(table, cells, ROLE_KEY));
	return add_row(reader, cells);
}

static inline int parse_key(struct reader *reader, struct span line)
{
	if (!starts_plainly(reader->state, line))
		return parse_odd_row(reader, line);
	return add_key(reader, cell_text(line));
}

int table_rows_read(struct reader *reader)
{
	const struct table_rows *table = reader->state;

	if (table->delimiter == WHOLE_LINE && table->key_alone)
		return lines_read(reader, parse_key);
	return lines_read(reader, parse_row);
}

void table_rows_finish(struct reader *reader)
{
	const struct table_rows *table = reader->state;

	if (table->nr_skipped)
		inform(reader->diag,
		       "%s:%llu: skipped as a comment or a total, with %llu more such lines.",
		       reader->source->name, table->first_skipped,
		       table->nr_skipped - 1);
	if (table->text_key_line)
		warn(reader->diag, SEV_WARNING, "text-key",
		     "%s:%llu: this key is text, and most are numbers; it counts as a key like any other",
		     reader->source->name, table->text_key_line);
	if (table->tag_line)
		warn(reader->diag, SEV_WARNING, "comment-as-row",
		     "%s:%llu: this line counts as a row; a comment needs a blank after its #",
		     reader->source->name, table->tag_line);
	if (table->odd_operation_line)
		warn(reader->diag, SEV_WARNING, "operation-unknown",
		     "%s:%llu: this operation is not known, so it counts as a read: take out any rows of discards and flushes",
		     reader->source->name, table->odd_operation_line);
	if (table->odd_time_line)
		warn(reader->diag, SEV_INFO, "time-unusable",
		     "%s:%llu: this time is no plain number, or a spreadsheet has rounded it; such times are left out of the duration and the rates",
		     reader->source->name, table->odd_time_line);
}

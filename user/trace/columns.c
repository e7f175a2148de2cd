// SPDX-License-Identifier: GPL-2.0-or-later
#include "trace/cells.h"
#include "trace/columns.h"
#include "util/alloc.h"
#include "util/text.h"
#include "util/units.h"

const char *const role_names[NR_ROLES] = {
	[ROLE_KEY] = "key",   [ROLE_OFFSET] = "offset",
	[ROLE_SIZE] = "size", [ROLE_DEVICE] = "device",
	[ROLE_HOST] = "host", [ROLE_OPERATION] = "op",
	[ROLE_TIME] = "time",
};

/* One "ROLE=COLUMN[*BYTES]" of --columns. */
struct choice {
	enum role role;
	char *column;
	u64 bytes;
};

static const char *parse_choice(char *item, struct choice *choice)
{
	char *role = text_trim(strsep(&item, "="));

	*choice = (struct choice){};
	while (choice->role < NR_ROLES &&
	       strcasecmp(role, role_names[choice->role]) != 0)
		choice->role++;
	if (choice->role == NR_ROLES || !item)
		return "expected ROLE=COLUMN, where ROLE is key, offset, size, device, host, op or time";
	choice->column = text_trim(strsep(&item, "*"));
	if (!*choice->column || !choice->column[strspn(choice->column, "0")])
		return "a column is a number from 1, or a name";
	if (item && choice->role != ROLE_OFFSET && choice->role != ROLE_SIZE)
		return "only an offset or a size has a unit";
	if (item &&
	    (parse_count(text_trim(item), &choice->bytes) || !choice->bytes))
		return "expected a number of bytes after *";
	return NULL;
}

const char *trace_check_columns(const char *list)
{
	autofree char *copy = xstrdup(list);
	unsigned int roles = 0;
	struct choice choice;
	char *rest = copy;

	while (rest) {
		const char *why = parse_choice(strsep(&rest, ","), &choice);

		if (why || (roles >> choice.role & 1))
			return why ?: "a role is given twice";
		roles |= 1U << choice.role;
	}
	if (!(roles & (1U << ROLE_KEY | 1U << ROLE_OFFSET)))
		return "a key or an offset is needed";
	return NULL;
}

static bool has_name(struct span cell, const char *name)
{
	autofree char *wanted = cell_name((struct span){ name, strlen(name) });
	autofree char *found = cell_name(cell);

	return *wanted ? !strcmp(wanted, found) : span_is(cell, name);
}

bool columns_know_name(struct span cell, const void *list)
{
	autofree char *copy = list ? xstrdup(list) : NULL;
	struct choice choice;
	char *rest = copy;

	while (rest) {
		if (!parse_choice(strsep(&rest, ","), &choice) &&
		    has_name(cell, choice.column))
			return true;
	}
	return column_name_read(cell).role != NR_ROLES;
}

/* From 1; 0 if there is none. */
static int find_column(const struct grid *grid, const char *column)
{
	u64 number;
	int i;

	if (!parse_count(column, &number))
		return number <= (u64)grid->width ? (int)number : 0;
	for (i = 0; grid->header && i < grid->header->nr_cells; i++) {
		if (has_name(grid->header->cells[i], column))
			return i < grid->width ? i + 1 : 0;
	}
	return 0;
}

static struct span first_line(const struct grid *grid)
{
	return (grid->header ?: grid->data)->line->text;
}

static int take_choices(struct columns *columns, struct reader *reader,
			const struct grid *grid)
{
	autofree char *copy = xstrdup(reader->options->columns);
	struct choice choice;
	char *rest = copy;

	while (rest && !parse_choice(strsep(&rest, ","), &choice)) {
		columns->number[choice.role] = find_column(grid, choice.column);
		if (!columns->number[choice.role])
			return reader_fail(
				reader,
				"there is no column %s among the %d of '%.*s'",
				choice.column, grid->width,
				SPAN_SHOWN(first_line(grid)));
		if (choice.role == ROLE_OFFSET)
			columns->offset_bytes = choice.bytes;
		if (choice.role == ROLE_SIZE)
			columns->size_bytes = choice.bytes;
	}
	columns->tick_s = 1;
	return 0;
}

static int take_header(struct columns *columns, struct reader *reader,
		       const struct grid *grid)
{
	int rank[NR_ROLES] = {}, rival[NR_ROLES] = {}, i;
	int *number = columns->number;

	for (i = 0; i < grid->header->nr_cells && i < grid->width; i++) {
		struct column_name name =
			column_name_read(grid->header->cells[i]);

		if (name.role == NR_ROLES || name.rank < rank[name.role])
			continue;
		rival[name.role] =
			name.rank == rank[name.role] ? number[name.role] : 0;
		rank[name.role] = name.rank;
		number[name.role] = i + 1;
	}
	if (number[ROLE_OFFSET] && rank[ROLE_KEY] == RANK_WEAK)
		number[ROLE_KEY] = 0;
	/* A list of files or paths. */
	if (!number[ROLE_OFFSET] && !number[ROLE_KEY] && rank[ROLE_DEVICE] == 1)
		number[ROLE_KEY] = number[ROLE_DEVICE];
	if (number[ROLE_KEY]) {
		number[ROLE_DEVICE] = 0;
		number[ROLE_HOST] = 0;
	}
	for (i = 0; i <= ROLE_DEVICE; i++) {
		if (number[i] && rival[i] &&
		    (i != ROLE_SIZE || number[ROLE_OFFSET]))
			return reader_fail(
				reader,
				"columns %d and %d could each be the %s: choose with --columns",
				rival[i], number[i], role_names[i]);
	}
	return 0;
}

static bool has_hex_prefix(struct span cell)
{
	return span_starts(cell, "0x");
}

static bool needs_hex(const struct grid *grid, int column)
{
	size_t lettered = 0, i;

	for (i = 0; i < grid->nr_data; i++) {
		struct span cell = grid_cell(&grid->data[i], column);
		u64 value;

		lettered += span_hex(cell, &value) && !cell_is_number(cell);
	}
	return lettered > 1 && lettered > grid->nr_data / 10;
}

/* An object's offsets matter only if it is to be split into units. */
static void settle_kind(struct columns *columns, const struct reader *reader,
			const struct grid *grid)
{
	u64 unit = reader->options->unit_bytes;
	bool split = unit && unit != TRACE_UNIT_OBJECT;
	int *number = columns->number, offset;

	if (split && grid->width == 1 && number[ROLE_KEY] &&
	    !reader->options->columns && grid_mostly(grid, 0, has_hex_prefix)) {
		number[ROLE_OFFSET] = number[ROLE_KEY];
		number[ROLE_KEY] = 0;
		columns->offset_bytes = 1;
	}
	if (number[ROLE_KEY] && !(split || (!unit && reader->options->columns)))
		number[ROLE_OFFSET] = 0;
	if (!number[ROLE_OFFSET]) {
		number[ROLE_SIZE] = 0;
		columns->kind = TRACE_KEYS;
		return;
	}
	offset = number[ROLE_OFFSET] - 1;
	columns->hexadecimal = needs_hex(grid, offset);
	columns->kind = TRACE_BLOCKS;
	if (grid->header &&
	    column_name_read(grid_cell(grid->header, offset)).memory)
		columns->kind = TRACE_MEMORY;
}

int columns_choose(struct columns *columns, struct reader *reader,
		   const struct grid *grid)
{
	int *number = columns->number;

	if (reader->options->columns ?
		    take_choices(columns, reader, grid) :
		    grid->header && take_header(columns, reader, grid))
		return -1;
	if (grid->width == 1 && !number[ROLE_OFFSET])
		*columns = (struct columns){ .number[ROLE_KEY] = 1 };
	if (!number[ROLE_KEY] && !number[ROLE_OFFSET])
		return reader_fail(
			reader,
			"not a known trace format, and no header names a key or an offset: '%.*s'. For a table, give --columns, such as key=2 or offset=3,size=4; if each line is a key, --format keys",
			SPAN_SHOWN(first_line(grid)));
	settle_kind(columns, reader, grid);
	return 0;
}

char *columns_describe(const struct columns *columns, const struct grid *grid)
{
	const u64 bytes[NR_ROLES] = { [ROLE_OFFSET] = columns->offset_bytes,
				      [ROLE_SIZE] = columns->size_bytes };
	char *text = NULL;
	enum role role;

	for (role = 0; role <= ROLE_HOST; role++) {
		int number = columns->number[role];

		if (!number)
			continue;
		text_append(&text, "%s%s=", text ? ", " : "", role_names[role]);
		if (grid->header)
			text_append(&text, "%.*s",
				    SPAN_SHOWN(grid_cell(grid->header,
							 number - 1)));
		else
			text_append(&text, "%d", number);
		if (bytes[role] == 1)
			text_append(&text, " in bytes");
		else if (bytes[role])
			text_append(&text, " in sectors of %llu bytes",
				    bytes[role]);
	}
	return text;
}

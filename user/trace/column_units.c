// SPDX-License-Identifier: GPL-2.0-or-later
/* Bytes or sectors: a wrong guess is a curve that is wrong 512 times over. */
#include "trace/cells.h"
#include "trace/columns.h"

/* Counted in sectors, this would be a request of 2 MiB. */
#define TOO_MANY_SECTORS 4096

struct evidence {
	size_t count; /* of numbers above zero */
	size_t aligned; /* to a sector, if they are bytes */
	size_t large;
};

static struct evidence gather(const struct grid *grid, int number)
{
	struct evidence evidence = {};
	size_t i;

	for (i = 0; number && i < grid->nr_data; i++) {
		struct span cell = grid_cell(&grid->data[i], number - 1);
		u64 value = 0;

		if (grid->data[i].nr_cells != grid->width && !grid->ragged)
			continue;
		if (!span_number(cell, &value) &&
		    cell_whole_number(cell, 0, &value))
			continue;
		evidence.count += !!value;
		evidence.aligned += value && value % SECTOR_BYTES == 0;
		evidence.large += value >= TOO_MANY_SECTORS;
	}
	return evidence;
}

static bool all_aligned(const struct evidence *evidence)
{
	return evidence->aligned == evidence->count;
}

static struct column_name name_of(const struct grid *grid, int number)
{
	if (!grid->header || !number)
		return (struct column_name){ .role = NR_ROLES };
	return column_name_read(grid_cell(grid->header, number - 1));
}

/* 0 if neither the name nor the user says. */
static u64 stated_unit(const struct reader *reader, struct column_name name)
{
	u64 sector = reader->options->sector_bytes;

	if (name.bytes && !(name.memory && sector))
		return name.bytes;
	return name.sectors ? sector ?: SECTOR_BYTES : sector;
}

static void infer_size(struct columns *columns, const struct evidence *sizes,
		       bool offsets_are_sectors)
{
	if (all_aligned(sizes) || 4 * sizes->large >= sizes->count ||
	    columns->kind == TRACE_MEMORY)
		columns->size_bytes = 1;
	else if (offsets_are_sectors || columns->offset_bytes == 1)
		columns->size_bytes = columns->offset_bytes;
}

static void infer_offset(struct columns *columns, const struct grid *grid,
			 const struct evidence *sizes)
{
	struct evidence offsets = gather(grid, columns->number[ROLE_OFFSET]);

	if (columns->size_bytes > 1) {
		if (!all_aligned(&offsets))
			columns->offset_bytes = columns->size_bytes;
	} else if (columns->size_bytes || !columns->number[ROLE_SIZE]) {
		/* Sizes that are no whole sectors are not from a disk. */
		if ((all_aligned(&offsets) && !columns->hexadecimal) ||
		    !all_aligned(sizes))
			columns->offset_bytes = 1;
	}
}

int columns_choose_units(struct columns *columns, struct reader *reader,
			 const struct grid *grid)
{
	struct column_name offset = name_of(grid, columns->number[ROLE_OFFSET]);
	struct column_name size = name_of(grid, columns->number[ROLE_SIZE]);
	struct evidence sizes = gather(grid, columns->number[ROLE_SIZE]);
	bool like_bytes = sizes.count && all_aligned(&sizes);
	bool sized = columns->number[ROLE_SIZE];

	reader_sector(reader);
	/* CloudPhysics's CSV has sizes in bytes beside an "lbn" in sectors. */
	if (!columns->size_bytes && !size.sectors && offset.sectors &&
	    like_bytes)
		columns->size_bytes = size.bytes ?: 1;
	columns->offset_bytes = columns->offset_bytes ?:
					stated_unit(reader, offset);
	if (sized && !columns->size_bytes) {
		columns->size_bytes = stated_unit(reader, size);
		if (columns->size_bytes > 1 && !size.sectors && !size.bytes &&
		    like_bytes)
			warn(reader->diag, SEV_CRITICAL,
			     "sizes-look-like-bytes",
			     "%s: the sizes look like bytes, but --sector applies to them too. If they are bytes, write size=%d*1 in --columns",
			     reader->source->name, columns->number[ROLE_SIZE]);
	}
	if (sized && !columns->size_bytes)
		infer_size(columns, &sizes, offset.sectors);
	if (!columns->offset_bytes)
		infer_offset(columns, grid, &sizes);
	if (!columns->offset_bytes || (sized && !columns->size_bytes))
		return reader_fail(
			reader,
			"are the offsets%s in sectors or bytes? Give --sector 512 or --sector 1%s",
			sized ? " and sizes" : "",
			sized ? "; if they differ, --columns takes a unit for each, as in offset=3*512,size=4*1" :
				"");
	if (!sized && columns->kind == TRACE_BLOCKS && grid->width > 1)
		warn(reader->diag, SEV_WARNING, "no-size-column",
		     "%s: no column is taken as the size, so each request touches one unit; --columns can name one",
		     reader->source->name);
	return 0;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* The names that people give to columns. */
#include "trace/cells.h"
#include "trace/columns.h"
#include "util/alloc.h"

/* Each name has a blank on both sides. */
static const struct {
	const char *names;
	struct column_name meaning;
} known[] = {
	{ " key keys objid objectid cachekey blockid pageid itemid ",
	  { .role = ROLE_KEY, .rank = 3 } },
	{ " object obj item page pagenumber url uri hash keyhash contentid ",
	  { .role = ROLE_KEY, .rank = 2 } },
	{ " id name ", { .role = ROLE_KEY, .rank = RANK_WEAK } },
	{ " lba lbn slba sector sectornumber startsector startlba ",
	  { .role = ROLE_OFFSET, .rank = 3, .sectors = true } },
	{ " offset iooffset off ", { .role = ROLE_OFFSET, .rank = 2 } },
	{ " address addr vaddr paddr ",
	  { .role = ROLE_OFFSET, .rank = 2, .bytes = 1, .memory = true } },
	{ " block blockno blkno blocknumber startblock start position pos ",
	  { .role = ROLE_OFFSET, .rank = 1 } },
	{ " sectors nsectors nrsectors nrsector numsectors sectorcount ",
	  { .role = ROLE_SIZE, .rank = 3, .sectors = true } },
	{ " bytes nbytes numbytes bytecount ",
	  { .role = ROLE_SIZE, .rank = 3, .bytes = 1 } },
	{ " size iosize reqsize requestsize length len iolength ",
	  { .role = ROLE_SIZE, .rank = 2 } },
	{ " blocks nblocks numblocks blockcount count ",
	  { .role = ROLE_SIZE, .rank = 1 } },
	{ " device deviceid dev devid devicenumber disk diskid disknumber diskno volume volumeid vol volid lun asu drive ",
	  { .role = ROLE_DEVICE, .rank = 2 } },
	{ " file filename fileid path inode ",
	  { .role = ROLE_DEVICE, .rank = 1 } },
	{ " host hostname server ", { .role = ROLE_HOST, .rank = 1 } },
	{ " op opcode opname operation optype iotype rw rwbs readwrite ",
	  { .role = ROLE_OPERATION, .rank = 2 } },
	{ " type action ", { .role = ROLE_OPERATION, .rank = 1 } },
};

/* As in "Size (KiB)" or "byte_offset". */
static const struct {
	const char *word;
	u64 bytes;
} units[] = {
	{ "inbytes", 1 },   { "bytes", 1 },   { "byte", 1 },   { "kib", 1024 },
	{ "insectors", 0 }, { "sectors", 0 }, { "sector", 0 }, { "b", 1 },
};

static struct column_name look_up(const char *name, size_t length)
{
	autofree char *padded = xasprintf(" %.*s ", (int)length, name);
	size_t i;

	for (i = 0; i < ARRAY_SIZE(known); i++) {
		if (strstr(known[i].names, padded))
			return known[i].meaning;
	}
	return (struct column_name){ .role = NR_ROLES };
}

static struct column_name without_unit(const char *name, const char *unit)
{
	size_t length = strlen(name), cut = strlen(unit);

	if (length > cut && !strcmp(name + length - cut, unit))
		return look_up(name, length - cut);
	if (!strncmp(name, unit, cut))
		return look_up(name + cut, length - cut);
	return (struct column_name){ .role = NR_ROLES };
}

struct column_name column_name_read(struct span cell)
{
	autofree char *name = cell_name(cell);
	struct column_name plain = look_up(name, strlen(name));
	size_t i;

	for (i = 0; plain.role == NR_ROLES && i < ARRAY_SIZE(units); i++) {
		struct column_name meaning = without_unit(name, units[i].word);

		if (meaning.role != ROLE_OFFSET && meaning.role != ROLE_SIZE)
			continue;
		meaning.bytes = units[i].bytes;
		meaning.sectors = !units[i].bytes;
		return meaning;
	}
	return plain;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* VMware's records of SCSI commands, as in the CloudPhysics traces. */
#include "trace/formats.h"
#include "util/alloc.h"

#define SECTOR_AT 16
#define MICROSECONDS_AT 24
#define RECORDS_JUDGED 8

/* READ and WRITE, in their 6, 10, 12 and 16 byte forms. */
#define OPCODE_WITHOUT_FORM 0x1f
#define OPCODE_READ 0x08
#define OPCODE_WRITE 0x0a
#define OPCODE_FORMS (1 << 0 | 1 << 1 | 1 << 4 | 1 << 5)

static const struct layout {
	unsigned int version;
	size_t size;
	size_t opcode_at;
	size_t version_at;
	size_t bytes_at;
} layouts[] = {
	{ 1, 32, 12, 14, 4 },
	{ 2, 40, 0, 2, 8 },
};

static bool has_version(const char *record, const struct layout *layout)
{
	return load_le(record + layout->version_at, 2) >> 8 ==
		       layout->version &&
	       load_le(record + layout->opcode_at, 2) <= 0xff;
}

static const struct layout *find_layout(const struct head *head)
{
	size_t i, j;

	for (i = 0; i < ARRAY_SIZE(layouts); i++) {
		size_t count = head->bytes.length / layouts[i].size;

		for (j = 0; j < count && j < RECORDS_JUDGED; j++) {
			if (!has_version(head->bytes.at + j * layouts[i].size,
					 &layouts[i]))
				break;
		}
		if (j && (j == count || j == RECORDS_JUDGED))
			return &layouts[i];
	}
	return NULL;
}

static bool detect(const struct head *head)
{
	return find_layout(head);
}

static int start(struct reader *reader, const struct head *head)
{
	struct layout *layout = xmalloc(sizeof(*layout));

	*layout = *(find_layout(head) ?: layouts);
	reader->state = layout;
	reader_sector(reader);
	return 0;
}

static int take_record(struct reader *reader, const char *record)
{
	const struct layout *layout = reader->state;
	u64 opcode = load_le(record + layout->opcode_at, 2);
	u64 operation = opcode & OPCODE_WITHOUT_FORM;

	if (!has_version(record, layout))
		return reader_fail(reader, "not a vscsi record of version %u",
				   layout->version);
	if (!(OPCODE_FORMS >> (opcode >> 5) & 1) ||
	    (operation != OPCODE_READ && operation != OPCODE_WRITE))
		return reader_idle(reader);
	reader_time(reader,
		    1e-6 * (double)load_le(record + MICROSECONDS_AT, 8));
	return reader_add(
		reader, (struct extent){
				.offset = load_le(record + SECTOR_AT, 8),
				.offset_bytes = reader->sector_bytes,
				.bytes = load_le(record + layout->bytes_at, 4),
				.write = operation == OPCODE_WRITE,
			});
}

static int read_records(struct reader *reader)
{
	size_t size = ((const struct layout *)reader->state)->size;
	int got;

	while ((got = reader_record(reader, size)) > 0) {
		if (take_record(reader, reader->source->at))
			return -1;
		reader->source->at += size;
	}
	return got;
}

const struct format vscsi_format = {
	.names = FORMAT_NAMES("vscsi"),
	.title = "vscsi records",
	.kind = TRACE_BLOCKS,
	.binary = true,
	.detect = detect,
	.start = start,
	.read = read_records,
};

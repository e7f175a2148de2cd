// SPDX-License-Identifier: GPL-2.0-or-later
/* The kernel's binary block trace, in the byte order of the traced machine. */
#include <byteswap.h>
#include <glob.h>
#include <linux/blktrace_api.h>

#include "trace/block_events.h"
#include "trace/formats.h"
#include "util/alloc.h"

#define MAGIC (BLK_IO_TRACE_MAGIC | BLK_IO_TRACE_VERSION)
#define ACTION_MASK 0xff
#define MINOR_BITS 20
#define NO_DATA BLK_TC_ACT(BLK_TC_NOTIFY | BLK_TC_PC | BLK_TC_DISCARD)

static bool load_record(const char *at, struct blk_io_trace *record)
{
	memcpy(record, at, sizeof(*record));
	if (record->magic != bswap_32(MAGIC))
		return record->magic == MAGIC;
	record->time = bswap_64(record->time);
	record->sector = bswap_64(record->sector);
	record->bytes = bswap_32(record->bytes);
	record->action = bswap_32(record->action);
	record->device = bswap_32(record->device);
	record->pdu_len = bswap_16(record->pdu_len);
	return true;
}

static enum block_stage stage_of(const struct blk_io_trace *record)
{
	if (!record->bytes || (record->action & NO_DATA))
		return NR_STAGES;
	switch (record->action & ACTION_MASK) {
	case __BLK_TA_ISSUE:
		return STAGE_ISSUED;
	case __BLK_TA_QUEUE:
		return STAGE_QUEUED;
	case __BLK_TA_INSERT:
		return STAGE_INSERTED;
	case __BLK_TA_COMPLETE:
		return STAGE_COMPLETED;
	default:
		return NR_STAGES;
	}
}

static bool detect(const struct head *head)
{
	struct blk_io_trace record;

	return head->bytes.length >= sizeof(record.magic) &&
	       load_record(head->bytes.at, &record);
}

/* Each CPU's file holds a part of the requests, so it is no trace by itself. */
static void warn_of_other_cpus(const char *path, struct diag *diag)
{
	const char *suffix = strstr(path, ".blktrace.");
	autofree char *pattern = NULL;
	glob_t found = {};

	if (!suffix)
		return;
	pattern = xasprintf("%.*s.blktrace.[0-9]*", (int)(suffix - path), path);
	if (!glob(pattern, 0, NULL, &found) && found.gl_pathc > 1)
		warn(diag, SEV_CRITICAL, "one-cpu-of-blktrace",
		     "%s holds the requests of one CPU in %zu. Put them all in order first: blkparse -i %.*s -O -d all.bin",
		     path, found.gl_pathc, (int)(suffix - path), path);
	globfree(&found);
}

static int start(struct reader *reader, const struct head *head)
{
	enum block_stage best = NR_STAGES;
	struct blk_io_trace record;
	size_t at = 0;

	while (at + sizeof(record) <= head->bytes.length &&
	       load_record(head->bytes.at + at, &record)) {
		if (stage_of(&record) < best)
			best = stage_of(&record);
		at += sizeof(record) + record.pdu_len;
	}
	block_events_start(reader, best);
	warn_of_other_cpus(reader->source->name, reader->diag);
	return 0;
}

static int take_record(struct reader *reader)
{
	struct blk_io_trace record;
	struct block_event event;

	if (!load_record(reader->source->at, &record))
		return reader_fail(
			reader,
			"not a blktrace record: its magic number is wrong");
	event = (struct block_event){
		.stage = stage_of(&record),
		.major = record.device >> MINOR_BITS,
		.minor = record.device % (1U << MINOR_BITS),
		.sector = record.sector,
		.bytes = record.bytes,
		.write = record.action & BLK_TC_ACT(BLK_TC_WRITE),
		.time_s = 1e-9 * (double)record.time,
	};
	if (reader_record(reader, sizeof(record) + record.pdu_len) < 0 ||
	    block_events_add(reader, &event))
		return -1;
	reader->source->at += sizeof(record) + record.pdu_len;
	return 0;
}

static int read_records(struct reader *reader)
{
	int got;

	while ((got = reader_record(reader, sizeof(struct blk_io_trace))) > 0) {
		if (take_record(reader))
			return -1;
	}
	return got;
}

const struct format blktrace_format = {
	.names = FORMAT_NAMES("blktrace"),
	.title = "binary blktrace",
	.kind = TRACE_BLOCKS,
	.binary = true,
	.detect = detect,
	.start = start,
	.read = read_records,
	.finish = block_events_finish,
};

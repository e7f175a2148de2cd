// SPDX-License-Identifier: GPL-2.0-or-later
/* libCacheSim's records: u32 seconds, u64 id, u32 size, s64 next access. */
#include "trace/formats.h"

#define RECORD_BYTES 24
#define TIME_AT 0
#define ID_AT 4
#define SIZE_AT 12
#define NEXT_AT 16

/* A position in the trace, or one of the marks for "never". */
static bool next_is_sane(const char *record)
{
	u64 next = load_le(record + NEXT_AT, 8);

	return next + 2 < BIT_ULL(48) || next == INT64_MAX;
}

/* There is no magic number. Times rise, and objects have sizes. */
static bool detect(const struct head *head)
{
	size_t count = head->bytes.length / RECORD_BYTES, back = 0, i;
	u64 latest = 0, sizes = 0;

	for (i = 0; i < count; i++) {
		const char *record = head->bytes.at + i * RECORD_BYTES;

		if (!next_is_sane(record))
			break;
		back += load_le(record + TIME_AT, 4) < latest;
		latest = load_le(record + TIME_AT, 4);
		sizes |= load_le(record + SIZE_AT, 4);
	}
	return sizes && back <= i / 4 && (i == count || i >= 16);
}

static int read_records(struct reader *reader)
{
	int got;

	while ((got = reader_record(reader, RECORD_BYTES)) > 0) {
		struct source *source = reader->source;
		size_t count = source_left(source) / RECORD_BYTES, i;
		struct run *runs = reader->runs + reader->nr_runs;
		const char *record = source->at;

		if (count > READER_RUNS - reader->nr_runs)
			count = READER_RUNS - reader->nr_runs;
		for (i = 0; i < count && next_is_sane(record); i++) {
			runs[i] = (struct run){ load_le(record + ID_AT, 8), 1 };
			record += RECORD_BYTES;
		}
		reader_time(reader, (double)load_le(source->at + TIME_AT, 4));
		source->at = record;
		if (i < count)
			return reader_fail(
				reader,
				"not an oracleGeneral record: its next access is no position in a trace");
		reader_time(reader,
			    (double)load_le(record - RECORD_BYTES + TIME_AT,
					    4));
		reader->nr_runs += count;
		reader->facts->requests += count;
	}
	return got;
}

const struct format oracle_general_format = {
	.names = FORMAT_NAMES("oracleGeneral", "oracle-general", "oracle"),
	.title = "oracleGeneral records",
	.kind = TRACE_KEYS,
	.binary = true,
	.detect = detect,
	.read = read_records,
};

// SPDX-License-Identifier: GPL-2.0-or-later
/* "8,16 3 5 0.000026 3645 D R 4938888 + 256 [java]", and then a summary. */
#include "trace/block_events.h"
#include "trace/formats.h"
#include "trace/lines.h"

/* By &enum block_stage. */
static const char stage_letters[NR_STAGES] = "DQIC";

/* How the lines that are not events start. */
static const char *const summary_starts[] = {
	"CPU",	  "Total",	"Read",	  "Write", "PC ",	 "IO ",
	"Events", "Throughput", "Skips:", "All",   "Input file", "#",
};

static bool take_device(struct span word, struct block_event *event)
{
	const char *comma = memchr(word.at, ',', word.length);
	u64 major, minor;

	if (!comma ||
	    !span_decimal((struct span){ word.at, comma - word.at }, &major) ||
	    !span_decimal(span_from(word, comma + 1 - word.at), &minor))
		return false;
	event->major = major;
	event->minor = minor;
	return true;
}

/* Flushes and SCSI commands have no "SECTOR + COUNT"; discards are no reference. */
static bool take_extent(struct span rest, struct block_event *event)
{
	struct span flags = span_word(&rest), sector = span_word(&rest);
	struct span plus = span_word(&rest);
	u64 count;

	event->write = memchr(flags.at, 'W', flags.length);
	if (!span_is(plus, "+")) {
		event->stage = NR_STAGES;
		return plus.length || span_starts(sector, "[");
	}
	if (!span_decimal(sector, &event->sector) ||
	    !span_decimal(span_word(&rest), &count) ||
	    __builtin_mul_overflow(count, SECTOR_BYTES, &event->bytes))
		return false;
	if (!count || (!event->write && !memchr(flags.at, 'R', flags.length)))
		event->stage = NR_STAGES;
	return true;
}

static bool parse_event(struct span rest, struct block_event *event)
{
	struct span action;
	const char *letter;
	u64 number;

	if (!take_device(span_word(&rest), event) ||
	    !span_decimal(span_word(&rest), &number) ||
	    !span_decimal(span_word(&rest), &number) ||
	    !span_real(span_word(&rest), &event->time_s) ||
	    !span_decimal(span_word(&rest), &number))
		return false;
	action = span_word(&rest);
	if (!action.length || action.length > 2 || *action.at < 'A')
		return false;
	letter = memchr(stage_letters, *action.at, NR_STAGES);
	event->stage = letter && action.length == 1 ? letter - stage_letters :
						      NR_STAGES;
	return event->stage == NR_STAGES || take_extent(rest, event);
}

static bool is_summary(struct span line)
{
	size_t i;

	line = span_trim(line);
	for (i = 0; i < ARRAY_SIZE(summary_starts); i++) {
		if (span_starts(line, summary_starts[i]))
			return true;
	}
	/* With -s, each process has a part: "java (3645)". */
	return !line.length || line.at[line.length - 1] == ')' ||
	       span_contains(line, " wait:");
}

static bool detect(const struct head *head)
{
	struct block_event event;
	size_t i = 0;

	while (i < head->nr_lines && is_summary(head->lines[i].text) &&
	       !parse_event(head->lines[i].text, &event))
		i++;
	return i < head->nr_lines && parse_event(head->lines[i].text, &event);
}

static int start(struct reader *reader, const struct head *head)
{
	enum block_stage best = NR_STAGES;
	struct block_event event;
	size_t i;

	for (i = 0; i < head->nr_lines; i++) {
		if (parse_event(head->lines[i].text, &event) &&
		    event.stage < best)
			best = event.stage;
	}
	block_events_start(reader, best);
	return 0;
}

static int parse_line(struct reader *reader, struct span line)
{
	struct block_event event;

	if (parse_event(line, &event))
		return block_events_add(reader, &event);
	if (is_summary(line))
		return 0;
	return reader_fail(
		reader, "expected an event in blkparse's default form: '%.*s'",
		SPAN_SHOWN(line));
}

static int read_lines(struct reader *reader)
{
	return lines_read(reader, parse_line);
}

const struct format blkparse_format = {
	.names = FORMAT_NAMES("blkparse"),
	.title = "blkparse text",
	.kind = TRACE_BLOCKS,
	.detect = detect,
	.start = start,
	.read = read_lines,
	.finish = block_events_finish,
};

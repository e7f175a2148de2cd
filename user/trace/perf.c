// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * perf script: "[COMMAND PID] [TIME:] [EVENT:] ADDRESS [... IP [SYMBOL]]".
 * perf pads each address to 16 columns, which tells it from the other fields.
 */
#include "trace/formats.h"
#include "trace/lines.h"

#define ADDRESS_COLUMNS 16

struct sample {
	u64 address;
	double time_s;
	bool write;
	/* It has a time or an event, as no other format has. */
	bool labelled;
	/* The one address is followed by a symbol: it is the instruction's. */
	bool only_code;
};

/* @word is the latest that was taken off a line, from @start on. */
static bool is_padded(struct span word, const char *start, u64 *address)
{
	return word.at + word.length - start >= ADDRESS_COLUMNS &&
	       span_hex(word, address);
}

static void take_label(struct span word, struct sample *sample)
{
	double time_s;

	word.length--;
	sample->labelled = true;
	if (span_real(word, &time_s))
		sample->time_s = time_s;
	else
		sample->write = span_contains(word, "store");
}

static bool has_another_address(struct span rest)
{
	u64 address;

	while (rest.length) {
		const char *start = rest.at;

		if (is_padded(span_word(&rest), start, &address))
			return true;
	}
	return false;
}

static bool parse_sample(struct span line, struct sample *sample)
{
	struct span rest = line, after = line, word;
	const char *start;

	*sample = (struct sample){ .time_s = NAN };
	/* A command's name may look like an address, so skip to the labels. */
	while ((word = span_word(&rest)).length) {
		if (word.at[word.length - 1] != ':')
			continue;
		take_label(word, sample);
		after = rest;
	}
	for (rest = after; rest.length;) {
		start = rest.at;
		word = span_word(&rest);
		if (is_padded(word, start, &sample->address) ||
		    (!span_trim(rest).length &&
		     span_hex(word, &sample->address))) {
			rest = span_trim(rest);
			sample->only_code = rest.length &&
					    !has_another_address(rest) &&
					    rest.at[rest.length - 1] == ')';
			return true;
		}
	}
	return false;
}

static bool is_sample(struct span line)
{
	struct span rest = line, word = span_word(&rest);
	struct sample sample;

	if (!parse_sample(line, &sample))
		return false;
	if (sample.labelled)
		return true;
	/* Numbers that fill the field may be any list of ids. */
	return is_blank(*line.at) &&
	       word.at + word.length - line.at == ADDRESS_COLUMNS;
}

static bool detect(const struct head *head)
{
	return lines_mostly(head, is_sample);
}

static int parse_line(struct reader *reader, struct span line)
{
	struct sample sample;

	if (!span_trim(line).length || line_is_comment(line))
		return 0;
	if (!parse_sample(line, &sample) || sample.only_code)
		return reader_fail(
			reader,
			"no data address in '%.*s': use 'perf record -d', then 'perf script -F time,event,addr'",
			SPAN_SHOWN(span_trim(line)));
	if (!sample.address)
		return 0;
	reader_time(reader, sample.time_s);
	return reader_add(reader, (struct extent){ .offset = sample.address,
						   .offset_bytes = 1,
						   .bytes = 1,
						   .write = sample.write });
}

static int read_lines(struct reader *reader)
{
	return lines_read(reader, parse_line);
}

const struct format perf_format = {
	.names = FORMAT_NAMES("perf", "perf-script"),
	.title = "addresses from perf script",
	.caveat =
		"perf gives samples, and the next use of a sampled address is seldom sampled. Unless every access was recorded, this curve is not the program's: use 'cachefit record --cpu'",
	.kind = TRACE_MEMORY,
	.detect = detect,
	.read = read_lines,
};

// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <iconv.h>

#include "trace/encoding.h"
#include "util/text.h"

/* Damage further on is reported by its line. */
#define BYTES_JUDGED 256
#define LONGEST_CHARACTER 4

struct converter {
	iconv_t iconv;
	/* A character that did not fit the room that was left. */
	char held[LONGEST_CHARACTER];
	size_t nr_held;
};

static bool is_control(unsigned char byte)
{
	return byte < ' ' && !(byte >= '\t' && byte <= '\r') &&
	       byte != '\x1a' && byte != '\033';
}

/* Traces are mostly ASCII, whose high bytes are zero. */
static bool is_utf16(const struct source *source, bool big_endian)
{
	size_t length = MIN(source_left(source), BYTES_JUDGED) / 2, ascii = 0,
	       i;

	for (i = 0; i < length; i++) {
		if (source->at[2 * i + !big_endian])
			continue;
		if (is_control(source->at[2 * i + big_endian]))
			return false;
		ascii++;
	}
	return source_starts(source, big_endian ? "\xfe\xff" : "\xff\xfe", 2) ||
	       2 * ascii > length;
}

static const char *wide_encoding(const struct source *source)
{
	if (is_utf16(source, false))
		return "UTF-16LE";
	return is_utf16(source, true) ? "UTF-16BE" : NULL;
}

bool encoding_is_text(const struct source *source)
{
	size_t i;

	for (i = 0; i < MIN(source_left(source), BYTES_JUDGED); i++) {
		if (is_control(source->at[i]))
			return wide_encoding(source);
	}
	return true;
}

static ssize_t convert(struct source *source, char *to, size_t room)
{
	struct converter *converter = source->state;
	struct source *inner = source->inner;
	size_t left = room, in_left;
	char *in;

	if (source_left(inner) < LONGEST_CHARACTER && source_fill(inner))
		return -1;
	in = (char *)inner->at;
	in_left = source_left(inner);
	iconv(converter->iconv, &in, &in_left, &to, &left);
	inner->at = in;
	if (left == room && in_left)
		return fail(source->diag, "%s: offset %llu: the %s text is %s",
			    source->name, source_offset(inner), source->coding,
			    errno == EINVAL ? "cut short" : "damaged");
	return (ssize_t)(room - left);
}

static ssize_t pull_converted(struct source *source, char *to, size_t room)
{
	struct converter *converter = source->state;
	ssize_t got;

	if (!converter->nr_held) {
		if (room >= LONGEST_CHARACTER)
			return convert(source, to, room);
		got = convert(source, converter->held, LONGEST_CHARACTER);
		if (got <= 0)
			return got;
		converter->nr_held = got;
	}
	*to = converter->held[0];
	memmove(converter->held, converter->held + 1, --converter->nr_held);
	return 1;
}

static void release_converter(struct source *source)
{
	iconv_close(((struct converter *)source->state)->iconv);
}

int encoding_decode(struct source **source, struct diag *diag)
{
	const char *encoding = wide_encoding(*source);

	if (encoding) {
		struct converter *converter;

		*source = source_wrap(*source, encoding, sizeof(*converter));
		converter = (*source)->state;
		converter->iconv = iconv_open("UTF-8", encoding);
		if ((long)converter->iconv == -1)
			return fail(diag, "%s: cannot convert %s: %m",
				    (*source)->name, encoding);
		(*source)->pull = pull_converted;
		(*source)->release = release_converter;
		if (source_fill(*source))
			return -1;
	}
	while (source_starts(*source, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)))
		(*source)->at += strlen(BYTE_ORDER_MARK);
	return 0;
}

/* A list of GUIDs starts with a brace too, but has no quote after it. */
bool source_holds_json(const struct source *source)
{
	const char *wanted = "{\"", *at;

	if (!encoding_is_text(source))
		return false;
	for (at = source->at; *wanted && at < source->end; at++) {
		if (*at == *wanted)
			wanted++;
		else if (!strchr(" \t\r\n\xef\xbb\xbf\xfe\xff", *at))
			return *wanted == '"' && *at == '}';
	}
	return *wanted != '{';
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_TRACE_SPAN_H
#define CACHEFIT_TRACE_SPAN_H

/* Pieces of a line, in a source's window, and the numbers that they spell. */

#include <endian.h>
#include <strings.h>

#include <cachefit/portable.h>

struct span {
	const char *at;
	size_t length;
};

/* For "%.*s" in a message. */
#define SPAN_SHOWN(span) \
	(int)((span).length < 60 ? (span).length : 60), (span).at

static inline bool is_blank(char c)
{
	return c == ' ' || c == '\t';
}

static inline struct span span_from(struct span span, size_t start)
{
	return (struct span){ span.at + start, span.length - start };
}

static inline struct span span_trim(struct span span)
{
	while (span.length && is_blank(*span.at))
		span = span_from(span, 1);
	while (span.length && is_blank(span.at[span.length - 1]))
		span.length--;
	return span;
}

/* In any letter case. */
static inline bool span_starts(struct span span, const char *prefix)
{
	return span.length >= strlen(prefix) &&
	       !strncasecmp(span.at, prefix, strlen(prefix));
}

static inline bool span_is(struct span span, const char *word)
{
	return span.length == strlen(word) && span_starts(span, word);
}

static inline bool span_contains(struct span span, const char *text)
{
	return memmem(span.at, span.length, text, strlen(text));
}

static inline bool spans_equal(struct span a, struct span b)
{
	return a.length == b.length && !memcmp(a.at, b.at, a.length);
}

/* Takes the next word off @rest. It is empty at the end. */
static inline struct span span_word(struct span *rest)
{
	struct span word = { rest->at, 0 };
	const char *end = rest->at + rest->length;

	while (word.at < end && is_blank(*word.at))
		word.at++;
	while (word.at + word.length < end && !is_blank(word.at[word.length]))
		word.length++;
	*rest = span_from(*rest, word.at + word.length - rest->at);
	return word;
}

/* One to eight digits at once. It loads eight bytes, whatever @length is. */
static inline bool few_digits(const char *at, size_t length, u64 *value)
{
	const u64 each = 0x0101010101010101;
	u64 digits;
	bool valid;

	memcpy(&digits, at, sizeof(digits));
	digits = (le64toh(digits) ^ ('0' * each)) << (64 - 8 * length);
	valid = !((digits | (digits + 6 * each)) & (0xf0 * each));
	digits = (digits * 10 + (digits >> 8)) & 0x00ff00ff00ff00ff;
	digits = (digits * 100 + (digits >> 16)) & 0x0000ffff0000ffff;
	*value = (u32)(digits * 10000 + (digits >> 32));
	return valid;
}

/* Digits alone, below 2^64. The span must lie in a source's window. */
static inline bool span_decimal(struct span span, u64 *value)
{
	size_t done = (span.length - 1) % 8 + 1;
	u64 more;

	if (!span.length || !few_digits(span.at, done, value))
		return false;
	for (; done < span.length; done += 8) {
		if (!few_digits(span.at + done, 8, &more) ||
		    __builtin_mul_overflow(*value, 100000000, value) ||
		    __builtin_add_overflow(*value, more, value))
			return false;
	}
	return true;
}

/* With or without 0x. */
bool span_hex(struct span span, u64 *value);
/* Decimal, or hexadecimal after 0x. */
bool span_number(struct span span, u64 *value);
/* Digits with a decimal point or comma, and perhaps an exponent. */
bool span_real(struct span span, double *value);
/* For names of keys and devices. Any two collide with a chance of 2^-64. */
u64 span_hash(struct span span, u64 seed);
u64 number_hash(u64 number);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <stdio.h>

#include <cachefit/portable.h>

#include "util/alloc.h"
#include "util/csv_number.h"
#include "util/text.h"

/* The length of a blank or apostrophe that may group thousands. */
static size_t gap_length(const char *text)
{
	static const char *const gaps[] = { " ",      "'",	"\u00a0",
					    "\u2009", "\u202f", "\u2019" };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(gaps); i++) {
		if (text_starts(text, gaps[i]))
			return strlen(gaps[i]);
	}
	return 0;
}

static bool copy_trimmed(char *to, size_t size, const char *from, size_t length)
{
	autofree char *copy = xasprintf("%.*s", (int)length, from);
	const char *trimmed = text_trim(copy);

	trimmed += gap_length(trimmed);
	return snprintf(to, size, "%s", trimmed) < (int)size;
}

/* Such as the E+03 of 1.2E+03. Returns its length. */
static size_t take_exponent(const char *text, struct csv_number *number)
{
	size_t length = 0;

	if (tolower((unsigned char)*text) == 'e') {
		size_t start = text[1] == '+' || text[1] == '-' ? 2 : 1;
		size_t digits = strspn(text + start, DIGITS);

		if (digits && start + digits < sizeof(number->exponent))
			length = start + digits;
	}
	*(char *)mempcpy(number->exponent, text, length) = '\0';
	return length;
}

/* Cuts a cell into its parts. In @number->digits, every kind of gap is a space. */
static bool split(const char *cell, struct csv_number *number)
{
	size_t before = strcspn(cell, DIGITS ".,-"), used = 0;
	const char *at;

	/* The point of "kr.95" ends a word. */
	if (before && cell[before] == '.' &&
	    isalpha((unsigned char)cell[before - 1]))
		before++;
	at = cell + before;
	for (; used < sizeof(number->digits) - sizeof(number->exponent);
	     used++) {
		size_t gap = gap_length(at);

		if (gap && isdigit((unsigned char)at[gap])) {
			number->digits[used] = ' ';
			at += gap;
		} else if (*at && strchr(DIGITS ".,", *at)) {
			number->digits[used] = *at++;
		} else {
			break;
		}
	}
	number->digits[used] = '\0';
	at += take_exponent(at, number);
	return strpbrk(number->digits, DIGITS) &&
	       !isdigit((unsigned char)*at) &&
	       copy_trimmed(number->currency, sizeof(number->currency), cell,
			    before) &&
	       copy_trimmed(number->unit, sizeof(number->unit), at, strlen(at));
}

static bool valid_with(const char *digits, char mark)
{
	const char *end = strchrnul(digits, mark);
	size_t lead = strspn(digits, DIGITS);
	const char *at = digits + lead;

	if (*end && end[1 + strspn(end + 1, DIGITS)])
		return false;
	if (at < end && (!lead || lead > 3 || *digits == '0'))
		return false;
	for (; at < end; at += 4) {
		if (strspn(at + 1, DIGITS) != 3)
			return false;
	}
	return true;
}

static char only_valid_mark(const char *digits)
{
	bool point = valid_with(digits, '.'), comma = valid_with(digits, ',');

	if (point == comma)
		return 0;
	return point ? '.' : ',';
}

char csv_number_mark(const char *cell)
{
	struct csv_number number;

	if (!split(cell, &number))
		return 0;
	return only_valid_mark(number.digits);
}

const char *csv_read_number(const char *cell, char mark,
			    struct csv_number *number)
{
	char *in, *out = number->digits;

	if (!split(cell, number))
		return strchr(cell, '-') ? "it cannot be negative" :
					   "expected a number";
	if (only_valid_mark(number->digits))
		mark = only_valid_mark(number->digits);
	else if (!valid_with(number->digits, '.'))
		return "its digits are grouped wrongly";
	else if (!mark && strpbrk(number->digits, ".,"))
		return "the separator could mark decimals or thousands: write it without, or with another number of decimals";

	for (in = number->digits; *in; in++) {
		if (*in == mark)
			*out++ = '.';
		else if (isdigit((unsigned char)*in))
			*out++ = *in;
	}
	snprintf(out, sizeof(number->digits) - (out - number->digits), "%s",
		 number->exponent);
	return NULL;
}

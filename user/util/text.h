/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_UTIL_TEXT_H
#define CACHEFIT_UTIL_TEXT_H

#include <stdbool.h>
#include <stddef.h>

#include "util/alloc.h"

#define DIGITS "0123456789"
/* In UTF-8. */
#define BYTE_ORDER_MARK "\xef\xbb\xbf"

/* A list that does not own its strings. Free @items. */
struct texts {
	const char **items;
	size_t count;
};

#define for_each_text(text, texts)    \
	for ((text) = (texts)->items; \
	     (text) && (text) < (texts)->items + (texts)->count; (text)++)

/*
 * A copy that is valid UTF-8 and cannot steer a terminal: other bytes, and
 * control characters, become \xNN.
 */
char *text_printable(const char *text);
/* Columns that printable text takes on a terminal. */
int text_width(const char *text);

/* Cuts white space, no-break spaces too, from both ends, in place. */
char *text_trim(char *text);
/* Undoes the kernel's \ooo escapes, in place. */
char *text_unescape(char *text);
/* Lengthens a string that was allocated, or is NULL. */
void text_append(char **text, const char *format, ...) printf_like(2);

bool text_starts(const char *text, const char *prefix);

/*
 * Converts a file's bytes to UTF-8 without a byte order mark, from UTF-8,
 * UTF-16 or Windows-1252. Returns NULL if they are none of those. No byte shows
 * which code page was meant, so the last case sets @guessed.
 */
char *text_decode(const char *bytes, size_t length, bool *guessed);

#endif

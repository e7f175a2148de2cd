// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <iconv.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "util/text.h"

#define NO_BREAK_SPACE "\xc2\xa0"
#define LAST_CODE_POINT 0x10ffff

/*
 * Files are UTF-8 whatever the user's locale. Loading it takes a while, and ASCII
 * can do without. Returns the locale to restore.
 */
static locale_t use_utf8(const char *text)
{
	while (*text && isascii(*text))
		text++;
	return uselocale(*text ? newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL) :
				 NULL);
}

static void restore_locale(locale_t before)
{
	locale_t utf8 = uselocale(before);

	if (utf8 != before)
		freelocale(utf8);
}

static bool steers_terminal(wchar_t c)
{
	bool reorders = (c >= 0x202a && c <= 0x202e) ||
			(c >= 0x2066 && c <= 0x2069);

	return c < ' ' || (c >= 0x7f && c <= 0x9f) || reorders;
}

char *text_printable(const char *text)
{
	size_t left = strlen(text);
	char *copy = xcalloc(left + 1, sizeof("\\xNN")), *out = copy;
	locale_t before = use_utf8(text);

	while (left) {
		mbstate_t state = {};
		wchar_t c;
		size_t length = mbrtowc(&c, text, left, &state);

		if (length > left || c > LAST_CODE_POINT ||
		    steers_terminal(c)) {
			length = 1;
			out += sprintf(out, "\\x%02x", (unsigned char)*text);
		} else {
			out = mempcpy(out, text, length);
		}
		text += length;
		left -= length;
	}
	restore_locale(before);
	return copy;
}

int text_width(const char *text)
{
	size_t bytes = strlen(text);
	autofree wchar_t *wide = xcalloc(bytes + 1, sizeof(*wide));
	locale_t before = use_utf8(text);
	size_t length = mbstowcs(wide, text, bytes);
	int width = length <= bytes ? wcswidth(wide, length) : -1;

	restore_locale(before);
	return width < 0 ? (int)bytes : width;
}

bool text_starts(const char *text, const char *prefix)
{
	return !strncmp(text, prefix, strlen(prefix));
}

char *text_trim(char *text)
{
	char *end;

	while (isspace((unsigned char)*text) ||
	       text_starts(text, NO_BREAK_SPACE))
		text += isspace((unsigned char)*text) ? 1 : 2;
	end = text + strlen(text);
	for (;;) {
		if (end > text && isspace((unsigned char)end[-1]))
			end--;
		else if (end - text > 1 && text_starts(end - 2, NO_BREAK_SPACE))
			end -= 2;
		else
			break;
	}
	*end = '\0';
	return text;
}

char *text_unescape(char *text)
{
	char *in = text, *out = text;

	while (*in) {
		if (*in == '\\' && strspn(in + 1, "01234567") >= 3) {
			*out++ = (char)((in[1] - '0') << 6 |
					(in[2] - '0') << 3 | (in[3] - '0'));
			in += 4;
		} else {
			*out++ = *in++;
		}
	}
	*out = '\0';
	return text;
}

static char *convert(const char *encoding, const char *bytes, size_t length)
{
	size_t room = 3 * length;
	char *text = xcalloc(room + 1, 1), *out = text, *in = (char *)bytes;
	iconv_t converter = iconv_open("UTF-8", encoding);
	bool failed = (long)converter == -1;

	if (!failed) {
		failed = iconv(converter, &in, &length, &out, &room) != 0;
		iconv_close(converter);
	}
	if (failed || text + strlen(text) != out) {
		free(text);
		return NULL;
	}
	if (text_starts(text, BYTE_ORDER_MARK))
		memmove(text, text + 3, strlen(text + 3) + 1);
	return text;
}

char *text_decode(const char *bytes, size_t length, bool *guessed)
{
	char *text;

	*guessed = false;
	if (length >= 2 && (text_starts(bytes, "\xff\xfe") || !bytes[1]))
		return convert("UTF-16LE", bytes, length);
	if (length >= 2 && (text_starts(bytes, "\xfe\xff") || !bytes[0]))
		return convert("UTF-16BE", bytes, length);
	text = convert("UTF-8", bytes, length);
	*guessed = !text;
	return text ?: convert("WINDOWS-1252", bytes, length);
}

void text_append(char **text, const char *format, ...)
{
	autofree char *part = format_arguments(format);
	autofree char *before = *text;

	*text = xasprintf("%s%s", before ?: "", part);
}

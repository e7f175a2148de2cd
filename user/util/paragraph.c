// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"
#include "util/paragraph.h"
#include "util/text.h"

#define COLUMNS 79

static char *said;
static void (*diversion)(const char *text);

void say(const char *format, ...)
{
	autofree char *before = said;
	autofree char *part = NULL;
	va_list args;

	va_start(args, format);
	part = xvasprintf(format, args);
	va_end(args);
	said = xasprintf("%s%s", before ?: "", part);
}

/* The length up to the next space that is not between a number and its unit. */
static size_t word_length(const char *text)
{
	size_t length = strcspn(text, " ");

	if (length && text[length] && strchr(DIGITS, text[length - 1]))
		length += 1 + strcspn(text + length + 1, " ");
	return length;
}

char *take_paragraph(void)
{
	char *text = said ?: xstrdup("");

	said = NULL;
	return text;
}

void divert_paragraphs(void (*take)(const char *text))
{
	diversion = take;
}

void end_paragraph(int blank_lines)
{
	autofree char *raw = take_paragraph();
	autofree char *text = text_printable(raw);
	const char *word = text;
	size_t column = 0;

	if (diversion) {
		diversion(text);
		return;
	}
	while (*word) {
		size_t length = word_length(word);

		if (column) {
			column = column + 1 + length > COLUMNS ? 0 : column + 1;
			putchar(column ? ' ' : '\n');
		}
		column += fwrite(word, 1, length, stdout);
		word += length + strspn(word + length, " ");
	}
	while (blank_lines-- >= 0)
		putchar('\n');
}

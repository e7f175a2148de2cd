// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <string.h>

#include "report/html/markup.h"
#include "util/alloc.h"
#include "util/text.h"

static FILE *stream;
static char *document;
static size_t document_length;

static void write_paragraph(const char *text)
{
	html("<p>%s</p>\n", text);
}

void html_begin(void)
{
	stream = open_memstream(&document, &document_length);
	if (!stream)
		out_of_memory();
	divert_paragraphs(write_paragraph);
}

char *html_end(void)
{
	divert_paragraphs(NULL);
	if (ferror(stream) || fclose(stream))
		out_of_memory();
	return document;
}

static void write_text(const char *raw)
{
	autofree char *text = text_printable(raw);
	const char *at;

	for (at = text; *at; at++) {
		if (strchr("&<>\"'", *at))
			fprintf(stream, "&#%d;", *at);
		else
			fputc(*at, stream);
	}
}

void html(const char *markup, ...)
{
	va_list args;

	va_start(args, markup);
	for (; *markup; markup++) {
		const char *start = markup;

		if (*markup == '%')
			markup = strpbrk(markup + 1, "%sduf");
		if (markup == start || *markup == '%')
			fputc(*markup, stream);
		else if (*markup == 's')
			write_text(va_arg(args, const char *));
		else if (*markup == 'd')
			fprintf(stream, "%d", va_arg(args, int));
		else if (*markup == 'u')
			fprintf(stream, "%zu", va_arg(args, size_t));
		else
			fprintf(stream, "%.*f", markup[-1] - '0',
				va_arg(args, double));
	}
	va_end(args);
}

void html_said(void)
{
	autofree char *text = take_paragraph();

	write_text(text);
}

void html_verbatim(const char *markup)
{
	fputs(markup, stream);
}

void html_table(const char *class, const char *const *titles)
{
	html("<div class=\"table\"><table class=\"%s\">\n<thead><tr>", class);
	for (; *titles; titles++) {
		if (**titles == '>')
			html("<th class=\"n\">%s</th>", *titles + 1);
		else
			html("<th>%s</th>", *titles);
	}
	html("</tr></thead>\n<tbody>\n");
}

void html_table_end(void)
{
	html("</tbody>\n</table></div>\n");
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <string.h>

#include "report/html/markup.h"
#include "util/alloc.h"
#include "util/text.h"

static void write_text(struct printer *out, const char *raw)
{
	autofree char *text = text_printable(raw);
	const char *at;

	for (at = text; *at; at++) {
		if (strchr("&<>\"'", *at))
			fprintf(out->stream, "&#%d;", *at);
		else
			fputc(*at, out->stream);
	}
}

void html(struct printer *out, const char *markup, ...)
{
	va_list args;

	va_start(args, markup);
	for (; *markup; markup++) {
		const char *start = markup;

		if (*markup == '%')
			markup = strpbrk(markup + 1, "%sduf");
		if (markup == start || *markup == '%')
			fputc(*markup, out->stream);
		else if (*markup == 's')
			write_text(out, va_arg(args, const char *));
		else if (*markup == 'd')
			fprintf(out->stream, "%d", va_arg(args, int));
		else if (*markup == 'u')
			fprintf(out->stream, "%zu", va_arg(args, size_t));
		else
			fprintf(out->stream, "%.*f", markup[-1] - '0',
				va_arg(args, double));
	}
	va_end(args);
}

void html_said(struct printer *out)
{
	autofree char *text = take_paragraph(out);

	write_text(out, text);
}

void html_titles(struct printer *out, const char *class,
		 const char *const *titles)
{
	html(out, "<div class=\"table\"><table class=\"%s\">\n<thead><tr>",
	     class);
	for (; *titles; titles++) {
		if (**titles == '>')
			html(out, "<th class=\"n\">%s</th>", *titles + 1);
		else
			html(out, "<th>%s</th>", *titles);
	}
	html(out, "</tr></thead>\n<tbody>\n");
}

void html_table_end(struct printer *out)
{
	html(out, "</tbody>\n</table></div>\n");
}

void html_paragraph(struct printer *out, const char *text)
{
	html(out, "<p>%s</p>\n", text);
}

void html_figures(struct printer *out, const char *const *texts)
{
	while (*texts)
		html(out, "<td class=\"n\">%s</td>", *texts++);
	html(out, "</tr>\n");
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_HTML_MARKUP_H
#define CACHEFIT_REPORT_HTML_MARKUP_H

/* HTML in which no text can become markup. */

#include "report/printer.h"

/* As the @write_paragraph of a printer. */
void html_paragraph(struct printer *out, const char *text);

/*
 * @markup is written as it is, and every %s is made printable and escaped, so
 * no argument can become markup. It also takes %d, %zu and %.Nf.
 */
void html(struct printer *out, const char *markup, ...) printf_like(2);
/* Writes what say() has gathered, as text. */
void html_said(struct printer *out);

/* Opens a table and its body. A title that starts with > is for figures. */
#define html_table(out, class, ...) \
	html_titles(out, class, (const char *[]){ __VA_ARGS__, NULL })
void html_titles(struct printer *out, const char *class,
		 const char *const *titles);
/* Ends a row with cells of figures. */
#define html_row_end(out, ...) \
	html_figures(out, (const char *[]){ __VA_ARGS__, NULL })
void html_figures(struct printer *out, const char *const *texts);
void html_table_end(struct printer *out);

#endif

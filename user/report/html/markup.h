/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_HTML_MARKUP_H
#define CACHEFIT_REPORT_HTML_MARKUP_H

/* Writes one HTML document, in memory. */

#include "util/paragraph.h"

/* Until html_end(), each end_paragraph() makes a paragraph of the document. */
void html_begin(void);
/* Returns the document. Free it. */
char *html_end(void);

/*
 * @markup is written as it is, and every %s is made printable and escaped, so
 * no argument can become markup. It also takes %d, %zu and %.Nf.
 */
void html(const char *markup, ...) printf_like(1);
/* Writes what say() has gathered, as text. */
void html_said(void);
/* For the project's own style sheet and script. */
void html_verbatim(const char *markup);

/* Opens a table and its body. A title that starts with > is for figures. */
void html_table(const char *class, const char *const *titles);
void html_table_end(void);

#endif

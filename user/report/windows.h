/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_WINDOWS_H
#define CACHEFIT_REPORT_WINDOWS_H

/* Which windows a result stands on. */

#include "model/window_choice.h"
#include "report/printer.h"

/* "the 1 h from Mon 2026-12-21 14:00". Free it. */
char *window_title(const struct window *window);

/* On standard error. It is a warning if --when left some out. */
void window_report_summary(const struct window_choice *choice);
void window_report_table(struct printer *out,
			 const struct window_choice *choice);
json_t *window_report_json(const struct window_choice *choice, bool each);

#endif

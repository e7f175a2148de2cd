/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_TOP_SCREEN_H
#define CACHEFIT_CLI_TOP_SCREEN_H

#include "report/top.h"

/* Whether standard input and output are a terminal that can show it. */
bool top_screen_possible(void);

/* Runs until the user quits, or for @count updates if that is not 0. */
int top_screen_run(struct top *top, struct monitor *monitor, double interval_s,
		   u64 count);

#endif

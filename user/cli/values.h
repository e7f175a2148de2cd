/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_VALUES_H
#define CACHEFIT_CLI_VALUES_H

/* The values of options. Each parser returns NULL, or why the text is wrong. */

#include "util/calendar.h"

#define MAX_LIST_ITEMS 10000
#define INTERVAL(member) \
	NUMBER(member, parse_seconds), WITHIN(1, DAY_S, "expected 1s to 1d")

/* A bare number is in bytes, or in seconds. */
const char *parse_bytes(const char *text, double *bytes);
const char *parse_seconds(const char *text, double *seconds);
/* It needs a unit, and cannot be 0. */
const char *parse_capacity(const char *text, double *bytes);
/* Into a u64. */
const char *take_whole_bytes(const char *text, void *whole);
/* For -o. */
const char *check_output(const char *path);
/* Sizes in a list, as bytes or as whole units. A bare number counts units. */
const char *parse_size_list(const char *text, double unit_bytes, double **bytes,
			    size_t *count);
const char *parse_sizes(const char *text, double unit_bytes, double **units,
			size_t *count);
/* For --sizes, which is read once the unit is known. */
const char *check_sizes(const char *text);
/* Whether any size of a valid list has a unit. */
bool sizes_are_in_bytes(const char *text);
/* Gives @take each item between the commas, trimmed. */
const char *parse_list(const char *text,
		       const char *(*take)(const char *item, void *data),
		       void *data);

#endif

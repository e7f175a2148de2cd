/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROFILE_ROWS_H
#define CACHEFIT_PROFILE_ROWS_H

/*
 * The module's files and a saved profile carry the same named rows of counts.
 * This is the one place that knows what each means.
 */

#include "profile/profile.h"

#define ROW_MAX_VALUES (3 + CACHEFIT_NR_GROUPS)

struct row {
	const char *name;
	u64 values[ROW_MAX_VALUES];
	size_t nr_values;
};

/* Whether several rows may have this name. */
bool row_repeats(const char *name);

/* Skips a name that it does not know. Returns NULL, or what is wrong. */
const char *row_store(struct subject *subject, const struct row *row);

/* Calls @emit for each row that is not all zeroes or does not repeat. */
void rows_emit(const struct subject *subject,
	       void (*emit)(const struct row *row, void *data), void *data);

/* Whether the rows agree with each other. Returns NULL, or what is wrong. */
const char *rows_check(const struct subject *subject);

#endif

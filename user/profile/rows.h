/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROFILE_ROWS_H
#define CACHEFIT_PROFILE_ROWS_H

/* The module's files and a saved profile carry a field as the same rows of counts. */

#include "profile/streams.h"

#define ROW_MAX_VALUES (1 + sizeof(struct cachefit_band) / sizeof(u64))

struct row {
	u64 values[ROW_MAX_VALUES];
	size_t nr_values;
};

/* Before the first row: nothing is measured yet. */
void rows_begin(struct subject *subject);
/* These return NULL, or what is wrong. */
const char *row_store(struct subject *subject, const struct field *field,
		      const struct row *row);
const char *rows_check(const struct subject *subject);
/* After the last. */
void rows_end(struct subject *subject);

size_t field_nr_rows(const struct field *field);
/* Returns whether that row is worth writing. */
bool row_fetch(const struct subject *subject, const struct field *field,
	       size_t index, struct row *row);

#endif

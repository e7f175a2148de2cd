/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_SWEEP_H
#define CACHEFIT_LOOPS_SWEEP_H

/* The same program for several values of one parameter. */

#include "loops/analysis.h"

/* @capacity has the misses of each cache, in the user's order. */
struct sweep_result {
	int64_t value;
	u64 accesses;
	u64 compulsory;
	u64 *capacity;
	bool fell_back;
};

/* @name is NULL if there is no sweep. */
struct sweep {
	char *name;
	struct sweep_result *runs;
	size_t nr_runs;
	const struct sweep_result *best;
};

/* Takes NAME=LIST. Returns NULL, or why it is wrong. */
const char *sweep_parse(struct sweep *sweep, const char *text);
/* Reports its errors. */
int sweep_run(struct sweep *sweep, const struct source *source,
	      const struct question *question);
void sweep_free(struct sweep *sweep);

/* Splits NAME=VALUE into a new *@name and *@value. NULL, or why it is wrong. */
const char *parse_assignment(const char *text, char **name, const char **value);
const char *parse_integer(const char *text, int64_t *value);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_FRONT_FRONT_H
#define CACHEFIT_LOOPS_FRONT_FRONT_H

/* Reads C into a program. */

#include "loops/program.h"
#include "util/diag.h"

#define MAX_SOURCE_BYTES (16U << 20)

struct parameter {
	char *name;
	int64_t value;
};

/**
 * struct source - a file, and how to read it
 * @path: for messages, and to find what it includes
 * @text: its contents
 * @function: the one to model, or NULL
 * @flags: -D, -I and so on, each in one word
 * @nr_flags: their number
 * @parameters: values of variables
 * @nr_parameters: their number
 * @swept: a variable or macro that the source must not override, or NULL
 * @diag: where its errors go
 */
struct source {
	const char *path;
	const char *text;
	const char *function;
	char **flags;
	size_t nr_flags;
	struct parameter *parameters;
	size_t nr_parameters;
	const struct parameter *swept;
	struct diag *diag;
};

/* Reports its errors. A failure too needs program_free(). */
int program_read(struct program *program, const struct source *source);

#endif

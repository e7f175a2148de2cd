/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LIB_SHELL_H
#define CACHEFIT_LIB_SHELL_H

/* Runs commands as a user would. The latest one's results stay in @ran. */

#include <errno.h>
#include <stdbool.h>

#include "util/diag.h"

extern struct ran {
	int status;
	char *out;
	char *err;
	json_t *json; /* NULL unless @out is JSON */
} ran;

/* Returns the exit status. */
int shell(const char *format, ...) printf_like(1);

/* For set-up: a failure ends the program. */
#define must(condition) \
	((condition) ? (void)0 : give_up(__FILE__, __LINE__, #condition))
#define must_run(...) must(!shell(__VA_ARGS__))

__attribute__((noreturn)) void give_up(const char *file, int line,
				       const char *what);

/* A path is keys and indexes, such as "levels.0.bytes". */
json_t *result_at(const char *path);
/* NaN where there is no number; true and false are 1 and 0. */
double result(const char *path);
/* Empty where there is no string. */
const char *result_text(const char *path);

/* @ran.out, or "" if that is only the JSON of an error that @ran.err has too. */
const char *output_besides_error(void);

/* Whether @text holds @phrase, wherever its lines were wrapped. */
bool says(const char *text, const char *phrase);

/* Makes an empty folder the current one, until the program ends. */
void enter_scratch_folder(void);
void write_text(const char *path, const char *text);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_UTIL_FILE_H
#define CACHEFIT_UTIL_FILE_H

#include <stdbool.h>
#include <stddef.h>

#include <cachefit/portable.h>

#include "util/diag.h"

/*
 * These report nothing, and leave the cause in errno: EFBIG past @limit.
 * The contents end with an added NUL. The path "-" is standard input.
 */
int file_open(const char *path);
char *file_read(const char *path, size_t limit, size_t *length);
/* A kernel file, such as those in /proc, named as by printf(). */
char *file_read_small(const char *format, ...) printf_like(1);
int file_read_count(const char *folder, const char *name, u64 *count);
int file_write_value(const char *folder, const char *name, u64 value);

/* The rest report their errors. */
char *file_read_text(const char *path, const char *what, size_t limit,
		     struct diag *diag);
char *file_decode_text(const char *name, const char *what, const char *bytes,
		       size_t length, struct diag *diag);

/* For messages: "-" is "standard input". */
const char *file_display_name(const char *path);
/* Whether @path is the same file as one of @paths, which ends with NULL. */
bool file_among(const char *path, char *const *paths);

#endif

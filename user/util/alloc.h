/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_UTIL_ALLOC_H
#define CACHEFIT_UTIL_ALLOC_H

/* Allocation that never fails. */

#include <stdarg.h>
#include <stddef.h>

#define printf_like(n) __attribute__((format(printf, n, (n) + 1)))

/* Each program defines it, and so decides how that ends. */
__attribute__((noreturn)) void out_of_memory(void);

void *xmalloc(size_t size);
void *xcalloc(size_t count, size_t size);
void *xreallocarray(void *array, size_t count, size_t size);
char *xstrdup(const char *string);
char *xasprintf(const char *format, ...) printf_like(1);
char *xvasprintf(const char *format, va_list args)
	__attribute__((format(printf, 1, 0)));

/* xasprintf() of the arguments of the function that it stands in. */
#define format_arguments(format)                   \
	({                                         \
		char *text_;                       \
		va_list args_;                     \
		va_start(args_, format);           \
		text_ = xvasprintf(format, args_); \
		va_end(args_);                     \
		text_;                             \
	})

/* Lengthens an array by one zeroed element, and gives its address. */
#define append(array, count)                                   \
	((array) = grow_array(array, count, sizeof(*(array))), \
	 &(array)[(count)++])

void *grow_array(void *array, size_t count, size_t size);

/* Frees a pointer variable when it goes out of scope. */
#define autofree __attribute__((cleanup(free_indirect)))

void free_indirect(void *address);

#endif

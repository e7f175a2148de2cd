/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_UTIL_UNITS_H
#define CACHEFIT_UTIL_UNITS_H

#include <stdbool.h>

#include <cachefit/portable.h>

#include "util/alloc.h"

#define KIB 1024.0
#define MIB (1024 * KIB)
#define GIB (1024 * MIB)
/* An exbibyte. Sums of a few sizes still fit a JSON integer. */
#define MAX_BYTES (GIB * GIB)

/*
 * The parsers take plain decimal numbers, never negative, and any letter case.
 * Each returns NULL, or the reason that the text is wrong.
 */
const char *parse_number(const char *text, double *value);
const char *parse_count(const char *text, u64 *count);
/* A bare number is in units of @bare bytes or seconds; 0 demands a unit. */
const char *parse_size(const char *text, double bare, double *bytes);
const char *parse_time(const char *text, double bare, double *seconds);
/* 0.25 or 25%, at most 1. */
const char *parse_share(const char *text, double *share);

/* Returned by value, so that calls can be arguments of printf(). */
struct figure {
	char text[40];
};

/* Cut short if it does not fit. */
struct figure figure_of(const char *format, ...) printf_like(1);
struct figure format_size(double bytes);
struct figure format_time(double seconds);
struct figure format_percent(double share);
struct figure format_count(double count);
struct figure format_money(double amount);

#endif

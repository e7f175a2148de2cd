/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LIB_PATTERN_H
#define CACHEFIT_LIB_PATTERN_H

/* Streams of page numbers with a known shape. */

#include <cachefit/portable.h>

enum pattern {
	PATTERN_ZIPF, /* exponent 0.9, hot pages scattered */
	PATTERN_UNIFORM,
	PATTERN_80_20,
	PATTERN_LOOP,
	PATTERN_HOT_SCAN, /* half to a fifth of the pages; half scan the rest */
	NR_PATTERNS
};

extern const char *const pattern_names[NR_PATTERNS];

/* The caller frees it. */
u32 *pattern_stream(enum pattern pattern, u32 pages, size_t length, u32 seed);

#endif

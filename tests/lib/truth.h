/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LIB_TRUTH_H
#define CACHEFIT_LIB_TRUTH_H

/* The oracle's curve for a stream, to hold an estimate against. */

#include <cachefit/portable.h>

#include "model/curve.h"

#define TRUTH_MAX_SIZES 16

struct truth {
	u32 count;
	u32 sizes[TRUTH_MAX_SIZES];
	double misses[TRUTH_MAX_SIZES];
};

/* The sizes are the middles of @count equal parts of @pages. */
struct truth truth_of(const u32 *stream, size_t length, u32 pages, u32 count);
/* The mean absolute error, in miss ratio. */
double truth_error(const struct truth *truth, const struct curve *curve);

#endif

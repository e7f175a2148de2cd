/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_FUZZ_FUZZ_H
#define CACHEFIT_FUZZ_FUZZ_H

/*
 * Each target takes any bytes, and aborts if the parser accepts them and gives
 * a senseless result. The sanitizers find the rest.
 */

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "model/lru.h"
#include "util/alloc.h"
#include "util/diag.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

#define holds(condition) ((condition) ? (void)0 : abort())

/* Free it. */
static inline char *as_text(const uint8_t *bytes, size_t length)
{
	return memcpy(xcalloc(length + 1, 1), bytes, length);
}

/* The path of a file with just these bytes, until the next call. */
static inline const char *as_file(const uint8_t *bytes, size_t length)
{
	static char path[32];
	static int fd;

	if (!fd) {
		fd = memfd_create("input", MFD_CLOEXEC);
		snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	}
	holds(!ftruncate(fd, (off_t)length) &&
	      pwrite(fd, bytes, length, 0) == (ssize_t)length);
	return path;
}

/* Miss ratios are from 0 to 1, fall with size, and have a finite error. */
static inline void curves_make_sense(const struct profile *profile)
{
	const double rounding = 1e-6;
	size_t i;
	int bit;

	for (i = 0; i < profile->nr_subjects; i++) {
		struct curve curve = {};
		double above = 1;

		if (lru_curve(&curve, &profile->subjects[i]))
			continue;
		for (bit = 0; bit < 48; bit += 3) {
			struct curve_point point =
				curve_at(&curve, ldexp(1, bit));

			holds(point.misses >= -rounding &&
			      point.misses <= above + rounding &&
			      isfinite(point.error));
			above = point.misses;
		}
		curve_free(&curve);
	}
}

#endif

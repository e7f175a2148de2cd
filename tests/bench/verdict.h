/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_BENCH_VERDICT_H
#define CACHEFIT_BENCH_VERDICT_H

#include <math.h>
#include <stdbool.h>
#include <stdio.h>

/* Ends a row with its target. A figure that is NaN misses it. */
static inline bool verdict(double figure, double most)
{
	printf("  %s %g\n", figure <= most ? "within" : "MISSES", most);
	fflush(stdout);
	return figure <= most;
}

#endif

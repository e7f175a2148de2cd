/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_POLY_COUNT_H
#define CACHEFIT_LOOPS_POLY_COUNT_H

/* Counts the points of a set without visiting them. */

#include "loops/poly/polynomial.h"
#include "loops/poly/set.h"

/* Its arguments last only for the call. */
typedef void (*term_taker)(const struct set *guard,
			   const struct polynomial *count, void *data);

/*
 * Counts along @variables, in which @set must be bounded, as a function of the
 * other variables. The result is the sum of the terms that go to @take: each is
 * @count inside @guard, where it is never negative, and 0 elsewhere.
 */
void set_count_along(const struct set *set, u64 variables, term_taker take,
		     void *data);
s128 set_count(const struct set *set);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_MODEL_CASES_H
#define CACHEFIT_LOOPS_MODEL_CASES_H

/* An expression is affine within each of some cases, which do not overlap. */

#include "loops/model/nest.h"

/* In scratch memory. */
struct value_case {
	struct value_case *next;
	const struct set *where;
	struct affine value;
};

/* A value that fails its check is a fault of the nest @blamed, if there is one. */
struct valuation {
	struct affine counters[MAX_DEPTH];
	struct nest *blamed;
};

struct value_case *cases_of(const struct expr *expr, const struct set *set,
			    const struct valuation *valuation);
/* Adds to the union @sides[1] where @expr is true, and the rest to @sides[0]. */
void split_by_truth(const struct expr *expr, const struct set *set,
		    const struct valuation *valuation, struct set *sides[2]);
/* Whether @value is outside @range at any point of @set, which is bounded. */
bool leaves_range(const struct set *set, const struct affine *value,
		  struct range range);

#endif

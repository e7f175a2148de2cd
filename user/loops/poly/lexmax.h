/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_POLY_LEXMAX_H
#define CACHEFIT_LOOPS_POLY_LEXMAX_H

/* The lexicographically last point of a set, as a function of its parameters. */

#include "loops/poly/set.h"

/* In scratch memory. @point holds within @where, a set of parameters. */
struct maximum {
	struct maximum *next;
	struct set *where;
	struct affine point[];
};

/*
 * Maximises @count variables from @first on, in which @set is bounded. Where
 * several of the maxima apply, the greatest is the answer. The parameters for
 * which there is a point are added to *@covered, in sets that may overlap.
 */
struct maximum *set_lexmax(const struct set *set, symbol_t first,
			   unsigned int count, struct set **covered);

#endif

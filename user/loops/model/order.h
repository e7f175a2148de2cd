/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_MODEL_ORDER_H
#define CACHEFIT_LOOPS_MODEL_ORDER_H

/* Compares two accesses: which comes first, and whether they share a line. */

#include "loops/model/nest.h"

/* One execution of an access: @at holds the round of each loop around it. */
struct instant {
	const struct access *access;
	const struct affine *at;
};

/* Its argument lasts only for the call. */
typedef void (*set_taker)(const struct set *part, void *data);

/* How many loops are around both. */
unsigned int shared_depth(const struct access *a, const struct access *b);
/* Fills @at with the variables from @first on, from index @from on. */
void name_rounds(struct affine at[MAX_DEPTH], symbol_t first,
		 unsigned int from);
/* Gives @take the parts of @set in which @a is before @b. */
void where_before(const struct set *set, struct instant a, struct instant b,
		  set_taker take, void *data);
/* same_line.c: those in which @then touches the line of @now. */
void where_same_line(const struct set *set, struct instant then,
		     const struct access *now, s64 line_bytes, set_taker take,
		     void *data);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_MODEL_DISTANCE_H
#define CACHEFIT_LOOPS_MODEL_DISTANCE_H

/* A stack distance, as a sum of polynomials that each have their conditions. */

#include "loops/model/previous.h"
#include "loops/poly/polynomial.h"

/* A row of the distance's table, times two, plus one if it is negated. */
typedef uint16_t condition_t;

#define ALWAYS UINT16_MAX

/* @count where all @conditions hold, and 0 elsewhere. It is never negative. */
struct term {
	const struct polynomial *count;
	const condition_t *conditions;
	unsigned int nr_conditions;
};

/**
 * struct distance - one more than the sum of the terms; all in kept memory
 * @where: the points that it is for; what holds at all of them is no condition
 * @rows: that the conditions name
 * @nr_rows: their number
 * @terms: no two have the same conditions
 * @nr_terms: their number
 * @known: a hash table of the rows that were met
 * @nr_known: how many it holds
 */
struct distance {
	const struct set *where;
	const struct affine **rows;
	unsigned int nr_rows;
	struct term *terms;
	unsigned int nr_terms;
	const struct known_row **known;
	unsigned int nr_known;
};

/* terms.c */
void distance_init(struct distance *distance, const struct set *where);
void distance_add(struct distance *distance, const struct set *guard,
		  const struct polynomial *count);
/* Adds the terms of @other, with a value in place of one variable. */
void distance_add_changed(struct distance *distance,
			  const struct distance *other,
			  const struct substitution *change);
struct affine condition_row(const struct distance *distance,
			    condition_t condition);

/* distance.c: a cheap bound, which settles most reuse in innermost loops. */
double distance_at_most(const struct nest *nest, const struct piece *piece,
			double enough);
/* @all has the pieces of every access. @piece has a source. */
void find_distance(struct distance *distance, const struct piece *piece,
		   const struct piece *all, size_t count);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_POLY_SET_H
#define CACHEFIT_LOOPS_POLY_SET_H

/* The integer points at which each of some expressions is at least 0. */

#include "loops/poly/affine.h"

#define SET_MAX_ROWS 64

/* Made on the stack. set_store() gives a short copy that cannot grow. */
struct set {
	struct set *next; /* in a union, whose sets never overlap */
	bool contradictory;
	unsigned int nr_rows;
	struct affine rows[SET_MAX_ROWS];
};

struct range {
	s64 low;
	s64 high;
};

#define NO_LOW INT64_MIN
#define NO_HIGH INT64_MAX

/* How many values it has. */
static inline double range_width(struct range range)
{
	return range.high < range.low ?
		       0 :
		       (double)range.high - (double)range.low + 1;
}

static inline u64 set_all_rows(const struct set *set)
{
	return set->nr_rows ? UINT64_MAX >> (64 - set->nr_rows) : 0;
}

void set_init(struct set *set);
void set_copy(struct set *copy, const struct set *set);
struct set *set_store(struct arena *arena, const struct set *set);

struct affine row_negate(const struct affine *row);
/* The floor of the bound that @row puts on @variable, negated if it is lower. */
struct affine row_bound(const struct affine *row, symbol_t variable);

void set_add(struct set *set, const struct affine *row);
void set_add_negation(struct set *set, const struct affine *row);
/* @a + @gap <= @b */
void set_add_order(struct set *set, const struct affine *a, s64 gap,
		   const struct affine *b);
void set_add_equal(struct set *set, const struct affine *a,
		   const struct affine *b);
void set_add_range(struct set *set, const struct affine *a, struct range range);
/* Adds the rows of @other, as @change makes them. */
void set_add_changed(struct set *set, const struct set *other,
		     const struct substitution *change);
/* If @symbol is a quotient, @result holds only where it equals @value. */
void set_replace(struct set *result, const struct set *set, symbol_t symbol,
		 const struct affine *value);
void set_remove_row(struct set *set, unsigned int index);

u64 set_variables(const struct set *set);
/* As a mask, the rows that have any of @variables or that others link to them. */
u64 set_linked_rows(const struct set *set, u64 variables);
/* A quotient in a row that divides any of @variables, or 0. */
symbol_t set_find_quotient(const struct set *set, u64 variables);
/* The row that bounds row @index from the other side, or NULL. */
const struct affine *set_opposite_row(const struct set *set,
				      unsigned int index);

/*
 * These prove what they can. True is certain, and a range holds every value.
 * No count rests on the converse, which can fail.
 */
bool set_is_empty(const struct set *set);
bool set_implies(const struct set *set, const struct affine *row);
bool set_excludes(const struct set *set, const struct affine *row);
bool set_row_is_redundant(const struct set *set, unsigned int index);
/* @low is above @high if the set is found empty. */
struct range set_range(const struct set *set, const struct affine *a);

void set_drop_redundant(struct set *set);
/* Equals @a within @set, without the symbols that are constant there. */
struct affine set_simplify(const struct set *set, const struct affine *a);
/* The same points, by fewer rows with fewer quotients, in scratch memory. */
const struct set *set_tidied(const struct set *set);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_POLY_AFFINE_H
#define CACHEFIT_LOOPS_POLY_AFFINE_H

/*
 * Quasi-affine expressions. A symbol is a variable or a quotient, the floor of
 * an expression over a constant. Equal quotients get the same symbol.
 */

#include "loops/poly/work.h"

#define NR_VARIABLES 64
#define AFFINE_MAX_TERMS 15

typedef uint16_t symbol_t;

/* Symbols rise, and no factor is 0. */
struct affine {
	s64 constant;
	uint16_t nr_terms;
	symbol_t symbol[AFFINE_MAX_TERMS];
	s64 factor[AFFINE_MAX_TERMS];
};

/* Quotients inside @numerator have lower symbols than @symbol. */
struct quotient {
	struct affine numerator;
	s64 divisor;
	u64 variables;
	symbol_t symbol;
	const struct quotient *next;
};

/* Puts @values in place of @count symbols from @first on, all at once. */
struct substitution {
	symbol_t first;
	unsigned int count;
	const struct affine *values;
};

static inline bool is_quotient(symbol_t symbol)
{
	return symbol >= NR_VARIABLES;
}

static inline const struct quotient *quotient_of(symbol_t symbol)
{
	return work->quotients[symbol - NR_VARIABLES];
}

static inline u64 symbol_variables(symbol_t symbol)
{
	return is_quotient(symbol) ? quotient_of(symbol)->variables :
				     BIT_ULL(symbol);
}

static inline struct affine affine_constant(s64 constant)
{
	return (struct affine){ .constant = narrow(constant) };
}

static inline struct affine affine_symbol(symbol_t symbol)
{
	return (struct affine){ 0, 1, { symbol }, { 1 } };
}

/* @a_factor * @a + @b_factor * @b + @constant */
struct affine affine_combine(s64 a_factor, const struct affine *a, s64 b_factor,
			     const struct affine *b, s64 constant);
/* @factor * @a + @constant */
struct affine affine_scale(s64 factor, const struct affine *a, s64 constant);
/* @a + @factor * @symbol */
struct affine affine_with(const struct affine *a, s64 factor, symbol_t symbol);
/*
 * @a has @quotient with a factor of 1 or -1. Gives what has the floor @a, when
 * it is divided by that quotient's divisor.
 */
struct affine affine_unfold(const struct affine *a,
			    const struct quotient *quotient);
/* @divisor is above 0. */
struct affine affine_floor(const struct affine *a, s64 divisor);

static inline struct affine affine_minus(const struct affine *a,
					 const struct affine *b, s64 constant)
{
	return affine_combine(1, a, -1, b, constant);
}

s64 affine_factor(const struct affine *a, symbol_t symbol);
/* The greatest common divisor of the factors, or 0 if there is none. */
s64 affine_content(const struct affine *a);
/* As a mask, those inside quotients too. */
u64 affine_variables(const struct affine *a);
/* Only those inside quotients. */
u64 affine_divided_variables(const struct affine *a);
/* Whether @a is @sign * @b, but for the constant. */
bool affine_parallel(const struct affine *a, const struct affine *b, int sign);
bool affine_equal(const struct affine *a, const struct affine *b);
u64 affine_hash(const struct affine *a);

/* False only if the substitution leaves @symbol as it is. */
bool substitution_affects(const struct substitution *change, symbol_t symbol);
struct affine affine_substitute(const struct affine *a,
				const struct substitution *change);
/* The same expression in the present work's symbols. */
struct affine affine_import(const struct affine *a, const struct work *from);

/*
 * The least multiple of @period by which @variable can step, so that @symbol
 * changes by the same amount at each step. It stops at %LONG_PERIOD.
 */
#define LONG_PERIOD INT32_MAX

s64 symbol_period(symbol_t symbol, symbol_t variable, s64 period);

/* A variable that is not in @taken. */
symbol_t fresh_variable(u64 taken);

#endif

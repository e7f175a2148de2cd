/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_POLY_POLYNOMIAL_H
#define CACHEFIT_LOOPS_POLY_POLYNOMIAL_H

/*
 * Polynomials with rational coefficients. They never change, and are made in
 * scratch memory.
 *
 * A quotient's symbol here stands for the remainder of its division. Floors
 * that nearly cancel then do cancel, and leave only small remainders.
 */

#include "loops/poly/affine.h"

#define MAX_DEGREE 8

/* Packs a falling list of factors, each as its symbol plus one. */
typedef unsigned __int128 monomial_key;

struct monomial {
	monomial_key key;
	s128 coefficient;
};

#define KEY_BITS 16

/* Each factor of each of @count monomials. It is two loops, so do not break. */
#define for_each_factor(symbol, monomials, count)                     \
	for (unsigned int symbol##_term = 0; symbol##_term < (count); \
	     symbol##_term++)                                         \
		for (monomial_key symbol##_left =                     \
			     (monomials)[symbol##_term].key;          \
		     symbol##_left &&                                 \
		     ((symbol) = (symbol_t)symbol##_left - 1, true);  \
		     symbol##_left >>= KEY_BITS)

struct polynomial {
	s128 denominator;
	unsigned int nr_terms;
	struct monomial terms[];
};

/* What @symbol stands for in a polynomial: a variable, or a remainder. */
struct affine factor_value(symbol_t symbol);

const struct polynomial *polynomial_constant(s64 value);
const struct polynomial *polynomial_store(struct arena *arena,
					  const struct polynomial *p);
const struct polynomial *polynomial_add(const struct polynomial *a,
					const struct polynomial *b);
const struct polynomial *polynomial_replace(const struct polynomial *p,
					    symbol_t symbol,
					    const struct affine *value);
/* With @value in place of a variable, or of a remainder. */
const struct polynomial *polynomial_fix(const struct polynomial *p,
					symbol_t symbol, s64 value);
/* Over @variable from @low to @high. No remainder in @p may depend on it. */
const struct polynomial *polynomial_sum(const struct polynomial *p,
					symbol_t variable,
					const struct affine *low,
					const struct affine *high);

u64 polynomial_variables(const struct polynomial *p);
unsigned int polynomial_degree(const struct polynomial *p);
/* Its highest power of @symbol. */
unsigned int polynomial_power(const struct polynomial *p, symbol_t symbol);
/* @p has no symbols, and is a whole number. */
s128 polynomial_value(const struct polynomial *p);
/* @p times its denominator, for a degree of at most 1. */
struct affine polynomial_numerator(const struct polynomial *p);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
#include "loops/poly/polynomial.h"

#define MAX_MONOMIALS 1024

struct affine factor_value(symbol_t symbol)
{
	if (!is_quotient(symbol))
		return affine_symbol(symbol);
	return affine_with(&quotient_of(symbol)->numerator,
			   -quotient_of(symbol)->divisor, symbol);
}

static size_t polynomial_bytes(unsigned int nr_terms)
{
	return sizeof(struct polynomial) + nr_terms * sizeof(struct monomial);
}

static struct polynomial *begin(unsigned int room, s128 denominator)
{
	struct polynomial *p = scratch_alloc(
		polynomial_bytes(room < MAX_MONOMIALS ? room : MAX_MONOMIALS));

	p->denominator = denominator;
	p->nr_terms = 0;
	return p;
}

static void accumulate(struct polynomial *p, monomial_key key, s128 coefficient)
{
	struct monomial *term;

	for (term = p->terms; term < p->terms + p->nr_terms; term++) {
		if (term->key == key) {
			term->coefficient =
				wide_plus(term->coefficient, coefficient);
			return;
		}
	}
	if (p->nr_terms == MAX_MONOMIALS)
		abandon("a polynomial has too many terms");
	p->terms[p->nr_terms++] = (struct monomial){ key, coefficient };
}

static s128 wide_gcd(s128 a, s128 b)
{
	while (a > SMALL_MAX || a < -SMALL_MAX || b > SMALL_MAX ||
	       b < -SMALL_MAX) {
		s128 rest;

		if (!b)
			return a < 0 ? wide_times(a, -1) : a;
		if (b == -1)
			return 1;
		rest = a % b;
		a = b;
		b = rest;
	}
	return gcd((s64)a, (s64)b);
}

/* Drops zeros, and reduces to lowest terms. */
static const struct polynomial *finish(struct polynomial *p)
{
	s128 common = p->denominator;
	unsigned int i, kept = 0;

	spend(1 + p->nr_terms * (16 + p->nr_terms) / 64);
	for (i = 0; i < p->nr_terms; i++) {
		if (!p->terms[i].coefficient)
			continue;
		common = wide_gcd(p->terms[i].coefficient, common);
		p->terms[kept++] = p->terms[i];
	}
	p->nr_terms = kept;
	if (common > 1) {
		p->denominator /= common;
		for (i = 0; i < kept; i++)
			p->terms[i].coefficient /= common;
	}
	return p;
}

static const struct polynomial *single(monomial_key key, s128 coefficient)
{
	struct polynomial *p = begin(1, 1);

	if (coefficient)
		accumulate(p, key, coefficient);
	return p;
}

const struct polynomial *polynomial_constant(s64 value)
{
	return single(0, value);
}

const struct polynomial *polynomial_store(struct arena *arena,
					  const struct polynomial *p)
{
	return arena_copy(arena, p, polynomial_bytes(p->nr_terms));
}

/* @a + @b * @numerator / @denominator */
static const struct polynomial *add_scaled(const struct polynomial *a,
					   const struct polynomial *b,
					   s128 numerator, s128 denominator)
{
	s128 below = wide_times(b->denominator, denominator);
	s128 common = wide_gcd(a->denominator, below);
	s128 a_times = below / common;
	s128 b_times = wide_times(numerator, a->denominator / common);
	struct polynomial *sum = begin(a->nr_terms + b->nr_terms,
				       wide_times(a->denominator, a_times));
	unsigned int i;

	for (i = 0; i < a->nr_terms; i++)
		sum->terms[sum->nr_terms++] = (struct monomial){
			a->terms[i].key,
			wide_times(a->terms[i].coefficient, a_times)
		};
	for (i = 0; i < b->nr_terms; i++)
		accumulate(sum, b->terms[i].key,
			   wide_times(b->terms[i].coefficient, b_times));
	return finish(sum);
}

const struct polynomial *polynomial_add(const struct polynomial *a,
					const struct polynomial *b)
{
	return add_scaled(a, b, 1, 1);
}

static monomial_key key_product(monomial_key a, monomial_key b)
{
	monomial_key product = 0;
	unsigned int degree;

	if (!a || !b)
		return a | b;
	for (degree = 0; a || b; degree++) {
		monomial_key *larger = (symbol_t)a > (symbol_t)b ? &a : &b;

		if (degree == MAX_DEGREE)
			abandon("a polynomial has too high a degree");
		product |= (monomial_key)(symbol_t)*larger << degree * KEY_BITS;
		*larger >>= KEY_BITS;
	}
	return product;
}

static const struct polynomial *multiply(const struct polynomial *a,
					 const struct polynomial *b)
{
	struct polynomial *product =
		begin(a->nr_terms * b->nr_terms,
		      wide_times(a->denominator, b->denominator));
	const struct monomial *x, *y;

	for (x = a->terms; x < a->terms + a->nr_terms; x++)
		for (y = b->terms; y < b->terms + b->nr_terms; y++)
			accumulate(product, key_product(x->key, y->key),
				   wide_times(x->coefficient, y->coefficient));
	return finish(product);
}

static const struct polynomial *polynomial_of(const struct affine *a)
{
	struct polynomial *plain = begin(a->nr_terms + 1, 1);
	const struct polynomial *p = plain;
	unsigned int i;

	if (a->constant)
		accumulate(plain, 0, a->constant);
	for (i = 0; i < a->nr_terms && !is_quotient(a->symbol[i]); i++)
		accumulate(plain, a->symbol[i] + 1, a->factor[i]);
	for (; i < a->nr_terms; i++) {
		const struct quotient *quotient = quotient_of(a->symbol[i]);

		p = add_scaled(
			p,
			polynomial_add(polynomial_of(&quotient->numerator),
				       single(a->symbol[i] + 1, -1)),
			a->factor[i], quotient->divisor);
	}
	return p;
}

/* Sorts @p by the powers of @symbol, and returns the highest. */
static unsigned int split_powers(const struct polynomial *p, symbol_t symbol,
				 struct polynomial *parts[MAX_DEGREE + 1])
{
	const struct monomial *term;
	unsigned int highest = 0;

	parts[0] = begin(p->nr_terms, p->denominator);
	for (term = p->terms; term < p->terms + p->nr_terms; term++) {
		unsigned int power = 0, others = 0;
		monomial_key rest = 0;
		symbol_t factor;

		for_each_factor(factor, term, 1) {
			if (factor == symbol)
				power++;
			else
				rest |= (monomial_key)(factor + 1)
					<< others++ * KEY_BITS;
		}
		while (highest < power)
			parts[++highest] = begin(p->nr_terms, p->denominator);
		parts[power]->terms[parts[power]->nr_terms++] =
			(struct monomial){ rest, term->coefficient };
	}
	return highest;
}

/* All symbols are split off before any value goes in, as it may name them. */
static const struct polynomial *compose(const struct polynomial *p,
					const symbol_t *symbols,
					const struct polynomial **values,
					unsigned int count)
{
	struct polynomial *parts[MAX_DEGREE + 1];
	const struct polynomial *result;
	unsigned int power;

	if (!count || !p->nr_terms)
		return p;
	power = split_powers(p, *symbols, parts);
	result = compose(parts[power], symbols + 1, values + 1, count - 1);
	while (power--)
		result = polynomial_add(multiply(result, *values),
					compose(parts[power], symbols + 1,
						values + 1, count - 1));
	return result;
}

const struct polynomial *polynomial_replace(const struct polynomial *p,
					    symbol_t symbol,
					    const struct affine *value)
{
	symbol_t *symbols =
		scratch_alloc(sizeof(*symbols) * p->nr_terms * MAX_DEGREE);
	struct substitution change = { symbol, 1, value };
	const struct polynomial **values;
	unsigned int count = 0, i;
	symbol_t factor;

	for_each_factor(factor, p->terms, p->nr_terms) {
		for (i = 0; i < count && symbols[i] != factor; i++)
			;
		if (i == count && substitution_affects(&change, factor))
			symbols[count++] = factor;
	}
	values = scratch_alloc(count * sizeof(void *));
	for (i = 0; i < count; i++) {
		struct affine changed = factor_value(symbols[i]);

		changed = affine_substitute(&changed, &change);
		values[i] = polynomial_of(&changed);
	}
	return compose(p, symbols, values, count);
}

const struct polynomial *polynomial_fix(const struct polynomial *p,
					symbol_t symbol, s64 value)
{
	const struct polynomial *constant = polynomial_constant(value);
	struct affine fixed = affine_constant(value);

	if (is_quotient(symbol))
		return compose(p, &symbol, &constant, 1);
	return polynomial_replace(p, symbol, &fixed);
}

/*
 * Faulhaber's formula: the sum of v^k from low to high follows from the sums of
 * the lower powers, as (v + 1)^(k + 1) - v^(k + 1) telescopes.
 */
const struct polynomial *polynomial_sum(const struct polynomial *p,
					symbol_t variable,
					const struct affine *low,
					const struct affine *high)
{
	struct affine past = affine_scale(1, high, 1);
	const struct polynomial *start = polynomial_of(low);
	const struct polynomial *end = polynomial_of(&past);
	const struct polynomial *start_power = start, *end_power = end;
	const struct polynomial *zero = polynomial_constant(0), *total = zero;
	const struct polynomial *sums[MAX_DEGREE + 1];
	struct polynomial *parts[MAX_DEGREE + 1];
	unsigned int highest = split_powers(p, variable, parts), k, j;

	for (k = 0; k <= highest; k++) {
		s64 binomial = 1;

		if (k) {
			start_power = multiply(start_power, start);
			end_power = multiply(end_power, end);
		}
		sums[k] = add_scaled(end_power, start_power, -1, 1);
		for (j = 0; j < k; j++) {
			sums[k] = add_scaled(sums[k], sums[j], -binomial, 1);
			binomial = binomial * (k + 1 - j) / (j + 1);
		}
		if (k)
			sums[k] = add_scaled(zero, sums[k], 1, k + 1);
		total = polynomial_add(multiply(parts[k], sums[k]), total);
	}
	return total;
}

u64 polynomial_variables(const struct polynomial *p)
{
	u64 variables = 0;
	symbol_t symbol;

	for_each_factor(symbol, p->terms, p->nr_terms)
		variables |= symbol_variables(symbol);
	return variables;
}

unsigned int polynomial_degree(const struct polynomial *p)
{
	unsigned int degree = 0, i;
	monomial_key all = 0;

	for (i = 0; i < p->nr_terms; i++)
		all |= p->terms[i].key;
	for (; all; all >>= KEY_BITS)
		degree++;
	return degree;
}

unsigned int polynomial_power(const struct polynomial *p, symbol_t symbol)
{
	unsigned int highest = 0, i;
	symbol_t factor;

	for (i = 0; i < p->nr_terms; i++) {
		unsigned int power = 0;

		for_each_factor(factor, &p->terms[i], 1)
			power += factor == symbol;
		highest = MAX(power, highest);
	}
	return highest;
}

s128 polynomial_value(const struct polynomial *p)
{
	s128 numerator = p->nr_terms ? p->terms[0].coefficient : 0;

	if (polynomial_degree(p) || numerator % p->denominator)
		abandon("a count came out as no whole number");
	return numerator / p->denominator;
}

struct affine polynomial_numerator(const struct polynomial *p)
{
	struct affine result = affine_constant(0);
	unsigned int i;

	for (i = 0; i < p->nr_terms; i++) {
		symbol_t symbol = (symbol_t)p->terms[i].key - 1;
		struct affine value = affine_constant(1);

		if (p->terms[i].key)
			value = factor_value(symbol);
		result = affine_combine(
			1, &result, narrow(p->terms[i].coefficient), &value, 0);
	}
	return result;
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include "loops/poly/affine.h"

#define MAX_QUOTIENTS 60000

static void push(struct affine *a, symbol_t symbol, s64 factor)
{
	if (!factor)
		return;
	if (a->nr_terms == AFFINE_MAX_TERMS)
		abandon("an expression has too many terms");
	a->symbol[a->nr_terms] = symbol;
	a->factor[a->nr_terms++] = factor;
}

struct affine affine_combine(s64 a_factor, const struct affine *a, s64 b_factor,
			     const struct affine *b, s64 constant)
{
	struct affine sum = affine_constant(
		narrow((s128)a_factor * a->constant +
		       (s128)b_factor * b->constant + constant));
	unsigned int i = 0, j = 0;

	while (i < a->nr_terms || j < b->nr_terms) {
		symbol_t left = i < a->nr_terms ? a->symbol[i] : UINT16_MAX;
		symbol_t right = j < b->nr_terms ? b->symbol[j] : UINT16_MAX;
		s128 factor = 0;

		if (i < a->nr_terms && left <= right)
			factor += (s128)a_factor * a->factor[i++];
		if (j < b->nr_terms && right <= left)
			factor += (s128)b_factor * b->factor[j++];
		push(&sum, left < right ? left : right, narrow(factor));
	}
	return sum;
}

struct affine affine_scale(s64 factor, const struct affine *a, s64 constant)
{
	static const struct affine zero;

	return affine_combine(factor, a, 0, &zero, constant);
}

struct affine affine_with(const struct affine *a, s64 factor, symbol_t symbol)
{
	struct affine single = affine_symbol(symbol);

	return affine_combine(1, a, factor, &single, 0);
}

s64 affine_factor(const struct affine *a, symbol_t symbol)
{
	unsigned int i;

	for (i = 0; i < a->nr_terms; i++)
		if (a->symbol[i] == symbol)
			return a->factor[i];
	return 0;
}

s64 affine_content(const struct affine *a)
{
	s64 content = 0;
	unsigned int i;

	for (i = 0; i < a->nr_terms && content != 1; i++)
		content = gcd(a->factor[i], content);
	return content;
}

u64 affine_variables(const struct affine *a)
{
	u64 variables = 0;
	unsigned int i;

	for (i = 0; i < a->nr_terms; i++)
		variables |= symbol_variables(a->symbol[i]);
	return variables;
}

u64 affine_divided_variables(const struct affine *a)
{
	u64 variables = 0;
	unsigned int i;

	for (i = 0; i < a->nr_terms; i++)
		if (is_quotient(a->symbol[i]))
			variables |= quotient_of(a->symbol[i])->variables;
	return variables;
}

bool affine_parallel(const struct affine *a, const struct affine *b, int sign)
{
	unsigned int i;

	if (a->nr_terms != b->nr_terms)
		return false;
	for (i = 0; i < a->nr_terms; i++)
		if (a->symbol[i] != b->symbol[i] ||
		    a->factor[i] != sign * b->factor[i])
			return false;
	return true;
}

bool affine_equal(const struct affine *a, const struct affine *b)
{
	return a->constant == b->constant && affine_parallel(a, b, 1);
}

u64 affine_hash(const struct affine *a)
{
	const u64 golden = 0x9e3779b97f4a7c15ULL;
	u64 hash = (u64)a->constant * golden;
	unsigned int i;

	for (i = 0; i < a->nr_terms; i++)
		hash = (hash + ((u64)a->factor[i] << 16) + a->symbol[i]) *
		       golden;
	return hash ^ hash >> 32;
}

static symbol_t intern(const struct affine *numerator, s64 divisor)
{
	const struct quotient **bucket =
		&work->buckets[(affine_hash(numerator) + divisor) %
			       QUOTIENT_BUCKETS];
	const struct quotient *known;
	struct quotient *fresh;

	for (known = *bucket; known; known = known->next)
		if (known->divisor == divisor &&
		    affine_equal(&known->numerator, numerator))
			return known->symbol;
	if (work->nr_quotients == MAX_QUOTIENTS)
		abandon("there are too many different divisions");
	fresh = arena_alloc(&work->quotient_store, sizeof(*fresh));
	*fresh = (struct quotient){
		.numerator = *numerator,
		.divisor = divisor,
		.variables = affine_variables(numerator),
		.symbol = NR_VARIABLES + work->nr_quotients,
		.next = *bucket,
	};
	*bucket = fresh;
	work_add_quotient(work, fresh);
	return fresh->symbol;
}

/* Makes @a = @divisor * @whole + @rest, with the smallest factors in @rest. */
static void divide(const struct affine *a, s64 divisor, struct affine *whole,
		   struct affine *rest)
{
	unsigned int i;

	*whole = affine_constant(floor_div(a->constant, divisor));
	*rest = affine_constant(a->constant - times(whole->constant, divisor));
	for (i = 0; i < a->nr_terms; i++) {
		s64 part = floor_div(plus(a->factor[i], (divisor - 1) / 2),
				     divisor);

		push(whole, a->symbol[i], part);
		push(rest, a->symbol[i], a->factor[i] - times(part, divisor));
	}
}

struct affine affine_unfold(const struct affine *a,
			    const struct quotient *quotient)
{
	s64 sign = affine_factor(a, quotient->symbol);
	struct affine rest = affine_with(a, -sign, quotient->symbol);

	return affine_combine(quotient->divisor, &rest, sign,
			      &quotient->numerator,
			      sign < 0 ? quotient->divisor - 1 : 0);
}

/* The floor of @rest / @divisor, in the one form that is interned. */
static struct affine floor_of_rest(struct affine rest, s64 divisor)
{
	s64 common = gcd(affine_content(&rest), divisor);
	unsigned int i;

	if (!rest.nr_terms)
		return affine_constant(0);
	rest.constant /= common;
	divisor /= common;
	for (i = 0; i < rest.nr_terms; i++)
		rest.factor[i] /= common;

	/* A floor of a floor is one floor. */
	for (i = 0; i < rest.nr_terms; i++) {
		const struct quotient *inner;

		if (!is_quotient(rest.symbol[i]) ||
		    magnitude(rest.factor[i]) != 1)
			continue;
		inner = quotient_of(rest.symbol[i]);
		rest = affine_unfold(&rest, inner);
		return affine_floor(&rest, times(divisor, inner->divisor));
	}
	if (rest.factor[0] < 0) {
		rest = affine_scale(-1, &rest, divisor - 1);
		rest = affine_floor(&rest, divisor);
		return affine_scale(-1, &rest, 0);
	}
	return affine_symbol(intern(&rest, divisor));
}

struct affine affine_floor(const struct affine *a, s64 divisor)
{
	struct affine whole, rest;

	if (divisor == 1)
		return *a;
	divide(a, divisor, &whole, &rest);
	rest = floor_of_rest(rest, divisor);
	return affine_combine(1, &whole, 1, &rest, 0);
}

static bool is_replaced(const struct substitution *change, symbol_t symbol)
{
	return symbol >= change->first &&
	       (unsigned int)(symbol - change->first) < change->count;
}

bool substitution_affects(const struct substitution *change, symbol_t symbol)
{
	const struct affine *numerator;
	unsigned int i;

	if (is_replaced(change, symbol))
		return true;
	if (!is_quotient(symbol))
		return false;
	numerator = &quotient_of(symbol)->numerator;
	for (i = 0; i < numerator->nr_terms; i++)
		if (substitution_affects(change, numerator->symbol[i]))
			return true;
	return false;
}

static struct affine symbol_substitute(symbol_t symbol,
				       const struct substitution *change)
{
	struct affine numerator;

	if (is_replaced(change, symbol))
		return change->values[symbol - change->first];
	numerator = affine_substitute(&quotient_of(symbol)->numerator, change);
	return affine_floor(&numerator, quotient_of(symbol)->divisor);
}

struct affine affine_substitute(const struct affine *a,
				const struct substitution *change)
{
	struct affine result = affine_constant(a->constant);
	u64 affected = 0;
	unsigned int i;

	for (i = 0; i < a->nr_terms; i++) {
		if (substitution_affects(change, a->symbol[i]))
			affected |= BIT_ULL(i);
		else
			push(&result, a->symbol[i], a->factor[i]);
	}
	for_each_bit(i, affected) {
		struct affine value = symbol_substitute(a->symbol[i], change);

		result = affine_combine(1, &result, a->factor[i], &value, 0);
	}
	return result;
}

struct affine affine_import(const struct affine *a, const struct work *from)
{
	struct affine result = affine_constant(a->constant);
	unsigned int i;

	for (i = 0; i < a->nr_terms; i++) {
		struct affine value = affine_symbol(a->symbol[i]);

		if (is_quotient(a->symbol[i])) {
			const struct quotient *foreign =
				from->quotients[a->symbol[i] - NR_VARIABLES];

			value = affine_import(&foreign->numerator, from);
			value = affine_floor(&value, foreign->divisor);
		}
		result = affine_combine(1, &result, a->factor[i], &value, 0);
	}
	return result;
}

/* What @symbol gains as @variable gains @step, a multiple of its period. */
static s64 symbol_gain(symbol_t symbol, symbol_t variable, s64 step);

static s64 affine_gain(const struct affine *a, symbol_t variable, s64 step)
{
	unsigned int i;
	s64 gain = 0;

	for (i = 0; i < a->nr_terms; i++)
		gain = plus(gain,
			    times(a->factor[i],
				  symbol_gain(a->symbol[i], variable, step)));
	return gain;
}

static s64 symbol_gain(symbol_t symbol, symbol_t variable, s64 step)
{
	if (!is_quotient(symbol))
		return symbol == variable ? step : 0;
	return affine_gain(&quotient_of(symbol)->numerator, variable, step) /
	       quotient_of(symbol)->divisor;
}

s64 symbol_period(symbol_t symbol, symbol_t variable, s64 period)
{
	const struct quotient *quotient;
	unsigned int i;
	s64 longer;

	if (!is_quotient(symbol))
		return period;
	quotient = quotient_of(symbol);
	for (i = 0; i < quotient->numerator.nr_terms; i++)
		period = symbol_period(quotient->numerator.symbol[i], variable,
				       period);
	if (period == LONG_PERIOD)
		return period;
	/* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): divisors are above 0 */
	longer = quotient->divisor /
		 gcd(affine_gain(&quotient->numerator, variable, period),
		     quotient->divisor);
	return (s128)longer * period < LONG_PERIOD ? longer * period :
						     LONG_PERIOD;
}

symbol_t fresh_variable(u64 taken)
{
	if (!~taken)
		abandon("a step needs too many variables");
	return fls64(~taken) - 1;
}

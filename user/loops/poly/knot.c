// SPDX-License-Identifier: GPL-2.0-or-later
#include "loops/poly/knot.h"

#define MAX_PERIOD 128

static void add_quotient(struct knot *knot, const struct quotient *quotient)
{
	const struct affine *numerator = &quotient->numerator;

	if (quotient == knot->first)
		return;
	knot->first = knot->first ?: quotient;
	knot->several |= quotient != knot->first;
	knot->unlike |= magnitude(affine_factor(numerator, knot->variable)) !=
				1 ||
			(quotient->divisor % knot->first->divisor &&
			 knot->first->divisor % quotient->divisor) ||
			!affine_parallel(numerator, &knot->first->numerator, 1);
	knot->period = symbol_period(quotient->symbol, knot->variable,
				     knot->period ?: 1);
}

static void add_symbol(struct knots *knots, symbol_t symbol)
{
	u64 variables = symbol_variables(symbol) & knots->variables;
	symbol_t variable;

	if (!is_quotient(symbol) || !variables)
		return;
	for_each_bit(variable, variables) {
		knots->of[variable].variable = variable;
		add_quotient(&knots->of[variable], quotient_of(symbol));
	}
	knots_add(knots, &quotient_of(symbol)->numerator);
}

void knots_add(struct knots *knots, const struct affine *a)
{
	unsigned int i;

	for (i = 0; i < a->nr_terms; i++)
		add_symbol(knots, a->symbol[i]);
}

void knots_add_set(struct knots *knots, const struct set *set)
{
	unsigned int i;

	for (i = 0; i < set->nr_rows; i++)
		knots_add(knots, &set->rows[i]);
}

void knots_add_polynomial(struct knots *knots, const struct polynomial *p)
{
	symbol_t symbol;
	unsigned int i;

	for (i = 0; i < p->nr_terms; i++)
		for_each_factor(symbol, &p->terms[i])
			add_symbol(knots, symbol);
}

const struct knot *knots_easiest(const struct knots *knots)
{
	const struct knot *best = NULL;
	symbol_t variable;

	for_each_bit(variable, knots->variables) {
		const struct knot *knot = &knots->of[variable];

		if (knot->several && knot->unlike && knot->period > 1 &&
		    knot->period <= (best ? best->period - 1 : MAX_PERIOD))
			best = knot;
	}
	return best;
}

void for_each_residue(const struct set *set, const struct knot *knot,
		      residue_taker take, void *data)
{
	struct affine value = affine_symbol(knot->variable);
	struct substitution change = { knot->variable, 1, &value };
	struct range values = set_range(set, &value);
	struct set part;

	if ((s128)values.high - values.low >= knot->period)
		values = (struct range){ 0, knot->period - 1 };
	value.factor[0] = knot->period;
	for (value.constant = values.low; value.constant <= values.high;
	     value.constant++) {
		set_replace(&part, set, knot->variable, &value);
		if (!set_is_empty(&part))
			take(&part, &change, data);
	}
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include "loops/poly/periodicity.h"

#define MAX_PERIOD 128

static void add_quotient(struct periodicity *periodicity, symbol_t variable,
			 const struct quotient *quotient)
{
	const struct affine *numerator = &quotient->numerator;

	if (quotient == periodicity->first)
		return;
	periodicity->first = periodicity->first ?: quotient;
	periodicity->several |= quotient != periodicity->first;
	periodicity->unlike |=
		magnitude(affine_factor(numerator, variable)) != 1 ||
		(quotient->divisor % periodicity->first->divisor &&
		 periodicity->first->divisor % quotient->divisor) ||
		!affine_parallel(numerator, &periodicity->first->numerator, 1);
	periodicity->period = symbol_period(quotient->symbol, variable,
					    periodicity->period ?: 1);
}

static void add_symbol(struct periodicities *periodicities, symbol_t symbol)
{
	u64 variables = symbol_variables(symbol) & periodicities->variables;
	symbol_t variable;

	if (!is_quotient(symbol) || !variables)
		return;
	for_each_bit(variable, variables)
		add_quotient(&periodicities->of[variable], variable,
			     quotient_of(symbol));
	periodicities_add(periodicities, &quotient_of(symbol)->numerator);
}

void periodicities_add(struct periodicities *periodicities,
		       const struct affine *a)
{
	unsigned int i;

	for (i = 0; i < a->nr_terms; i++)
		add_symbol(periodicities, a->symbol[i]);
}

void periodicities_add_polynomial(struct periodicities *periodicities,
				  const struct polynomial *p)
{
	symbol_t symbol;

	for_each_factor(symbol, p->terms, p->nr_terms)
		add_symbol(periodicities, symbol);
}

bool for_each_residue(const struct set *set,
		      const struct periodicities *periodicities,
		      residue_taker take, void *data)
{
	struct affine value;
	struct substitution change = { .count = 1, .values = &value };
	s64 period = MAX_PERIOD + 1;
	struct range values;
	symbol_t variable;
	struct set part;

	for_each_bit(variable, periodicities->variables) {
		const struct periodicity *of = &periodicities->of[variable];

		if (of->several && of->unlike && of->period > 1 &&
		    of->period < period) {
			period = of->period;
			change.first = variable;
		}
	}
	if (period > MAX_PERIOD)
		return false;
	value = affine_symbol(change.first);
	values = set_range(set, &value);
	if ((s128)values.high - values.low >= period)
		values = (struct range){ 0, period - 1 };
	value.factor[0] = period;
	for (value.constant = values.low; value.constant <= values.high;
	     value.constant++) {
		set_replace(&part, set, change.first, &value);
		if (!set_is_empty(&part))
			take(&part, &change, data);
	}
	return true;
}

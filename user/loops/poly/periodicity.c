// SPDX-License-Identifier: GPL-2.0-or-later
#include "loops/poly/periodicity.h"

#define MAX_PERIOD 128

static void add_quotient(struct periodicity *periodicity,
			 const struct quotient *quotient)
{
	const struct affine *numerator = &quotient->numerator;

	if (quotient == periodicity->first)
		return;
	periodicity->first = periodicity->first ?: quotient;
	periodicity->several |= quotient != periodicity->first;
	periodicity->unlike |=
		magnitude(affine_factor(numerator, periodicity->variable)) !=
			1 ||
		(quotient->divisor % periodicity->first->divisor &&
		 periodicity->first->divisor % quotient->divisor) ||
		!affine_parallel(numerator, &periodicity->first->numerator, 1);
	periodicity->period = symbol_period(quotient->symbol,
					    periodicity->variable,
					    periodicity->period ?: 1);
}

static void add_symbol(struct periodicities *periodicities, symbol_t symbol)
{
	u64 variables = symbol_variables(symbol) & periodicities->variables;
	symbol_t variable;

	if (!is_quotient(symbol) || !variables)
		return;
	for_each_bit(variable, variables) {
		periodicities->of[variable].variable = variable;
		add_quotient(&periodicities->of[variable], quotient_of(symbol));
	}
	periodicities_add(periodicities, &quotient_of(symbol)->numerator);
}

void periodicities_add(struct periodicities *periodicities,
		       const struct affine *a)
{
	unsigned int i;

	for (i = 0; i < a->nr_terms; i++)
		add_symbol(periodicities, a->symbol[i]);
}

void periodicities_add_set(struct periodicities *periodicities,
			   const struct set *set)
{
	unsigned int i;

	for (i = 0; i < set->nr_rows; i++)
		periodicities_add(periodicities, &set->rows[i]);
}

void periodicities_add_polynomial(struct periodicities *periodicities,
				  const struct polynomial *p)
{
	symbol_t symbol;
	unsigned int i;

	for (i = 0; i < p->nr_terms; i++)
		for_each_factor(symbol, &p->terms[i])
			add_symbol(periodicities, symbol);
}

const struct periodicity *
periodicities_easiest(const struct periodicities *periodicities)
{
	const struct periodicity *best = NULL;
	symbol_t variable;

	for_each_bit(variable, periodicities->variables) {
		const struct periodicity *periodicity =
			&periodicities->of[variable];

		if (periodicity->several && periodicity->unlike &&
		    periodicity->period > 1 &&
		    periodicity->period <=
			    (best ? best->period - 1 : MAX_PERIOD))
			best = periodicity;
	}
	return best;
}

void for_each_residue(const struct set *set,
		      const struct periodicity *periodicity, residue_taker take,
		      void *data)
{
	struct affine value = affine_symbol(periodicity->variable);
	struct substitution change = { periodicity->variable, 1, &value };
	struct range values = set_range(set, &value);
	struct set part;

	if ((s128)values.high - values.low >= periodicity->period)
		values = (struct range){ 0, periodicity->period - 1 };
	value.factor[0] = periodicity->period;
	for (value.constant = values.low; value.constant <= values.high;
	     value.constant++) {
		set_replace(&part, set, periodicity->variable, &value);
		if (!set_is_empty(&part))
			take(&part, &change, data);
	}
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "loops/poly/bounds.h"

/* Far above the rounding error of a sum, as a share of its terms' sizes. */
#define ROUNDING 1e-11
#define NO_SLOT BOX_MAX_SYMBOLS

/* A monomial whose factors are indexes of the box. */
struct product {
	double coefficient;
	unsigned int degree;
	uint8_t slots[MAX_DEGREE];
};

/* @used lists the slots that the products have. */
struct formula {
	struct product *products;
	unsigned int nr_products;
	uint8_t used[BOX_MAX_SYMBOLS];
	unsigned int nr_used;
	struct interval values[BOX_MAX_SYMBOLS];
};

void box_init(struct box *box, const struct set *set, struct box *around)
{
	box->set = set;
	box->around = around;
	box->count = 0;
}

static struct range known_range(const struct box *box, symbol_t symbol)
{
	unsigned int slot;

	for (; box; box = box->around)
		for (slot = 0; slot < box->count; slot++)
			if (box->symbols[slot] == symbol)
				return box->ranges[slot];
	if (is_quotient(symbol))
		return (struct range){ 0, quotient_of(symbol)->divisor - 1 };
	return (struct range){ NO_LOW, NO_HIGH };
}

static unsigned int slot_of(struct box *box, symbol_t symbol)
{
	struct range range, known;
	struct affine value;
	unsigned int slot;

	for (slot = 0; slot < box->count; slot++)
		if (box->symbols[slot] == symbol)
			return slot;
	if (slot == BOX_MAX_SYMBOLS)
		abandon("a stack distance has too many remainders");
	value = factor_value(symbol);
	known = known_range(box->around, symbol);
	range = known.low < known.high ? set_range(box->set, &value) : known;
	range.low = MAX(range.low, known.low);
	range.high = MIN(range.high, known.high);
	if (range.low == NO_LOW || range.high == NO_HIGH) {
		if (!box->around)
			abandon("no bound on a loop could be proved");
		range = box_range(box->around, symbol);
	}
	/* Any one value will do for an empty set. */
	range.high = MAX(range.high, range.low);
	box->symbols[slot] = symbol;
	box->ranges[box->count++] = range;
	return slot;
}

struct range box_range(struct box *box, symbol_t symbol)
{
	return box->ranges[slot_of(box, symbol)];
}

void box_assume(struct box *box, symbol_t symbol, struct range range)
{
	box->ranges[slot_of(box, symbol)] = range;
}

static void translate(struct formula *formula, struct box *box,
		      const struct polynomial *p)
{
	symbol_t symbol;
	unsigned int i;

	*formula = (struct formula){
		.products = scratch_alloc(p->nr_terms * sizeof(struct product)),
		.nr_products = p->nr_terms,
	};
	for (i = 0; i < p->nr_terms; i++) {
		struct product *product = &formula->products[i];

		product->coefficient = (double)p->terms[i].coefficient /
				       (double)p->denominator;
		product->degree = 0;
		for_each_factor(symbol, &p->terms[i], 1) {
			unsigned int slot = slot_of(box, symbol);

			product->slots[product->degree++] = slot;
			if (memchr(formula->used, (int)slot, formula->nr_used))
				continue;
			formula->used[formula->nr_used++] = slot;
			formula->values[slot] = (struct interval){
				(double)box->ranges[slot].low,
				(double)box->ranges[slot].high
			};
		}
	}
	spend(1 + formula->nr_used * p->nr_terms / 4);
}

static double reach(struct interval a)
{
	return MAX(-a.low, a.high);
}

static struct interval multiply(struct interval a, struct interval b)
{
	double w = a.low * b.low, x = a.low * b.high;
	double y = a.high * b.low, z = a.high * b.high;

	return (struct interval){ MIN(MIN(w, x), MIN(y, z)),
				  MAX(MAX(w, x), MAX(y, z)) };
}

/* The formula over @values, or its derivative by slot @by. */
static struct interval evaluate(const struct formula *formula,
				const struct interval *values, unsigned int by)
{
	struct interval sum = {};
	unsigned int i, j;

	for (i = 0; i < formula->nr_products; i++) {
		const struct product *product = &formula->products[i];
		unsigned int power = by == NO_SLOT;
		struct interval part;
		bool dropped = false;

		for (j = 0; j < product->degree; j++)
			power += product->slots[j] == by;
		if (!power)
			continue;
		part.low = part.high = product->coefficient * power;
		for (j = 0; j < product->degree; j++) {
			if (product->slots[j] == by && !dropped)
				dropped = true;
			else
				part = multiply(part,
						values[product->slots[j]]);
		}
		sum.low += part.low - reach(part) * ROUNDING;
		sum.high += part.high + reach(part) * ROUNDING;
	}
	return sum;
}

/*
 * The greatest value of @sign times the formula. A factor that it only rises or
 * falls with is put at one end; the mean value theorem bounds the others.
 */
static double extreme(const struct formula *formula, int sign)
{
	struct interval values[BOX_MAX_SYMBOLS] = {}, plain, centred;
	bool narrowed = true;
	double spread = 0;
	unsigned int i;

	for (i = 0; i < formula->nr_used; i++)
		values[formula->used[i]] = formula->values[formula->used[i]];
	while (narrowed) {
		narrowed = false;
		spread = 0;
		for (i = 0; i < formula->nr_used; i++) {
			struct interval *value = &values[formula->used[i]],
					slope;

			if (value->low == value->high)
				continue;
			slope = evaluate(formula, values, formula->used[i]);
			if (slope.low < 0 && slope.high > 0) {
				spread += reach(slope) *
					  (value->high - value->low) / 2;
				continue;
			}
			if ((slope.high > 0) == (sign > 0))
				value->low = value->high;
			else
				value->high = value->low;
			narrowed = true;
		}
	}
	plain = evaluate(formula, values, NO_SLOT);
	for (i = 0; i < formula->nr_used; i++) {
		struct interval *value = &values[formula->used[i]];

		value->low = value->high = (value->low + value->high) / 2;
	}
	centred = evaluate(formula, values, NO_SLOT);
	spread *= 1 + ROUNDING;
	return sign > 0 ? MIN(plain.high, centred.high + spread) :
			  MIN(-plain.low, spread - centred.low);
}

struct interval box_bounds(struct box *box, const struct polynomial *p)
{
	struct formula formula;

	translate(&formula, box, p);
	return (struct interval){ -extreme(&formula, -1),
				  extreme(&formula, 1) };
}

symbol_t box_steepest(struct box *box, const struct polynomial *p)
{
	struct formula formula;
	symbol_t steepest = 0;
	double most = -1;
	unsigned int i;

	translate(&formula, box, p);
	for (i = 0; i < formula.nr_used; i++) {
		unsigned int slot = formula.used[i];
		double change =
			reach(evaluate(&formula, formula.values, slot)) *
			(formula.values[slot].high - formula.values[slot].low);

		if (change > most) {
			most = change;
			steepest = box->symbols[slot];
		}
	}
	return steepest;
}

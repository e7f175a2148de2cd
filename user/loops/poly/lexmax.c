// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Variables are projected out exactly, last one first. On the way back each
 * takes the least of its upper bounds.
 */
#include "loops/poly/lexmax.h"
#include "loops/poly/union.h"

#define MAX_UNKNOWNS 32

/* The variables to maximise, the most significant first. */
struct order {
	unsigned int count;
	symbol_t variables[MAX_UNKNOWNS];
};

static struct maximum *solve(const struct set *set, const struct order *order,
			     struct set **covered);

static u64 order_mask(const struct order *order)
{
	unsigned int i;
	u64 mask = 0;

	for (i = 0; i < order->count; i++)
		mask |= BIT_ULL(order->variables[i]);
	return mask;
}

static struct maximum *add_maximum(struct maximum **list,
				   const struct set *where, unsigned int count)
{
	struct maximum *maximum = scratch_alloc(
		sizeof(*maximum) + count * sizeof(*maximum->point));

	maximum->where = union_of(where);
	maximum->next = *list;
	*list = maximum;
	return maximum;
}

static struct affine evaluate(struct affine a, const struct order *order,
			      const struct maximum *maximum)
{
	unsigned int i;

	for (i = 0; i < order->count; i++) {
		struct substitution change = { order->variables[i], 1,
					       &maximum->point[i] };

		a = affine_substitute(&a, &change);
	}
	return a;
}

/* Adds to @list what @outer becomes with each of @uppers as the next value. */
static void extend(struct maximum **list, const struct maximum *outer,
		   const struct order *order, const struct affine *uppers,
		   unsigned int nr_uppers)
{
	struct affine values[SET_MAX_ROWS];
	unsigned int count = 0, i, j;
	struct maximum *maximum;
	struct set where;

	for (i = 0; i < nr_uppers; i++)
		values[count++] = evaluate(uppers[i], order, outer);
	for (i = count; i--;) {
		for (j = 0; j < count; j++) {
			struct affine excess =
				affine_minus(&values[i], &values[j], 0);

			if (j != i && set_implies(outer->where, &excess)) {
				values[i] = values[--count];
				break;
			}
		}
	}
	for (i = 0; i < count; i++) {
		set_copy(&where, outer->where);
		for (j = 0; j < count; j++)
			set_add_order(&where, &values[i], j < i, &values[j]);
		if (count > 1 && set_is_empty(&where))
			continue;
		maximum = add_maximum(list, &where, order->count + 1);
		memcpy(maximum->point, outer->point,
		       order->count * sizeof(*outer->point));
		maximum->point[order->count] = values[i];
	}
}

/* Adds the condition that an integer lies between two bounds. */
static void add_projected(struct set *projection, const struct affine *lower,
			  const struct affine *upper, symbol_t variable,
			  u64 unknowns)
{
	s64 up = affine_factor(lower, variable);
	s64 down = -affine_factor(upper, variable);
	struct affine row, rounded;

	if (up == 1 || down == 1) {
		row = affine_combine(down, lower, up, upper, 0);
	} else {
		struct substitution change = { variable, 1, &rounded };
		const struct affine *other = lower;

		rounded = row_bound(upper, variable);
		if (affine_divided_variables(&rounded) & unknowns) {
			rounded = row_bound(lower, variable);
			rounded = affine_scale(-1, &rounded, 0);
			other = upper;
		}
		row = affine_substitute(other, &change);
	}
	if (!affine_divided_variables(&row) || !set_implies(projection, &row))
		set_add(projection, &row);
}

static struct maximum *solve_by_projection(const struct set *set,
					   const struct order *order,
					   struct set **covered)
{
	struct order outer = *order;
	symbol_t variable = outer.variables[--outer.count];
	struct affine uppers[SET_MAX_ROWS];
	struct maximum *list = NULL, *maximum;
	unsigned int nr_uppers = 0, i, j;
	struct set projection;

	set_init(&projection);
	for (i = 0; i < set->nr_rows; i++)
		if (!affine_factor(&set->rows[i], variable))
			set_add(&projection, &set->rows[i]);
	for (i = 0; i < set->nr_rows; i++) {
		if (affine_factor(&set->rows[i], variable) >= 0)
			continue;
		uppers[nr_uppers++] = row_bound(&set->rows[i], variable);
		for (j = 0; j < set->nr_rows; j++)
			if (affine_factor(&set->rows[j], variable) > 0)
				add_projected(&projection, &set->rows[j],
					      &set->rows[i], variable,
					      order_mask(&outer));
	}
	/* The points are finite in number, so with no bound there are none. */
	if (!nr_uppers)
		return NULL;
	for (maximum = solve(&projection, &outer, covered); maximum;
	     maximum = maximum->next)
		extend(&list, maximum, &outer, uppers, nr_uppers);
	return list;
}

/*
 * A quotient that rises or falls with the last variable becomes a variable just
 * before it, which leaves the order of the points as it is.
 */
static struct maximum *solve_by_lifting(const struct set *set,
					const struct order *order,
					struct set **covered, symbol_t quotient)
{
	unsigned int last = order->count - 1;
	symbol_t fresh = fresh_variable(order_mask(order) | set_variables(set));
	struct affine value = affine_symbol(fresh);
	struct maximum *list, *maximum;
	struct order longer = *order;
	struct set lifted;

	value.factor[0] = affine_factor(&quotient_of(quotient)->numerator,
					order->variables[last]);
	longer.variables[longer.count++] = order->variables[last];
	longer.variables[last] = fresh;
	set_replace(&lifted, set, quotient, &value);
	list = solve(&lifted, &longer, covered);
	for (maximum = list; maximum; maximum = maximum->next)
		maximum->point[last] = maximum->point[last + 1];
	return list;
}

static struct maximum *solve_by_cases(const struct set *set,
				      const struct order *order,
				      struct set **covered, s64 modulus)
{
	unsigned int last = order->count - 1;
	struct affine value = affine_symbol(order->variables[last]);
	struct range values = set_range(set, &value);
	struct maximum *list = NULL, *maximum, *next;
	struct set part;

	if ((s128)values.high - values.low >= modulus)
		values = (struct range){ 0, modulus - 1 };
	value.factor[0] = modulus;
	for (value.constant = values.low; value.constant <= values.high;
	     value.constant++) {
		set_replace(&part, set, value.symbol[0], &value);
		for (maximum = solve(&part, order, covered); maximum;
		     maximum = next) {
			next = maximum->next;
			maximum->point[last] = affine_scale(
				modulus, &maximum->point[last], value.constant);
			maximum->next = list;
			list = maximum;
		}
	}
	return list;
}

/* A quotient within @symbol that divides @variable and no quotient of it. */
static const struct quotient *innermost(symbol_t symbol, symbol_t variable)
{
	const struct affine *numerator = &quotient_of(symbol)->numerator;
	unsigned int i;

	for (i = 0; i < numerator->nr_terms; i++)
		if (is_quotient(numerator->symbol[i]) &&
		    (symbol_variables(numerator->symbol[i]) &
		     BIT_ULL(variable)))
			return innermost(numerator->symbol[i], variable);
	return quotient_of(symbol);
}

static struct maximum *solve(const struct set *set, const struct order *order,
			     struct set **covered)
{
	const struct quotient *quotient;
	struct maximum *list = NULL;
	symbol_t variable, symbol;
	struct set lean;
	s64 factor;

	if (set_is_empty(set))
		return NULL;
	set_copy(&lean, set);
	set_drop_redundant(&lean);
	if (!order->count) {
		union_push(covered, &lean);
		return add_maximum(&list, &lean, 0);
	}
	variable = order->variables[order->count - 1];
	symbol = set_find_quotient(&lean, BIT_ULL(variable));
	if (!symbol)
		return solve_by_projection(&lean, order, covered);

	quotient = innermost(symbol, variable);
	factor = affine_factor(&quotient->numerator, variable);
	if (magnitude(factor) == 1 && order->count < MAX_UNKNOWNS)
		return solve_by_lifting(&lean, order, covered,
					quotient->symbol);
	return solve_by_cases(&lean, order, covered,
			      quotient->divisor /
				      gcd(factor, quotient->divisor));
}

struct maximum *set_lexmax(const struct set *set, symbol_t first,
			   unsigned int count, struct set **covered)
{
	struct order order;

	for (order.count = 0; order.count < count; order.count++)
		order.variables[order.count] = first + order.count;
	return solve(set, &order, covered);
}

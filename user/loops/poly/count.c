// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The summed variables are freed of their quotients. Then Faulhaber's formula
 * sums over one after another.
 */
#include <math.h>

#include "loops/poly/count.h"
#include "loops/poly/periodicity.h"

/* What a count was asked for. */
struct request {
	u64 variables;
	term_taker take;
	void *data;
};

static void sum(struct set *set, const struct polynomial *weight, u64 variables,
		const struct request *request);

static void sum_replaced(const struct set *set, const struct polynomial *weight,
			 u64 variables, const struct request *request,
			 symbol_t variable, const struct affine *value)
{
	struct arena_mark mark = arena_mark(&work->scratch);
	struct set changed;

	set_replace(&changed, set, variable, value);
	if (!set_is_empty(&changed))
		sum(&changed, polynomial_replace(weight, variable, value),
		    variables, request);
	arena_release(&work->scratch, mark);
}

/* The common divisor of the factors of @variables in @row; 0 if it has none. */
static s64 content_along(const struct affine *row, u64 variables)
{
	s64 content = 0;
	unsigned int i;

	for (i = 0; i < row->nr_terms && !is_quotient(row->symbol[i]); i++)
		if (variables & BIT_ULL(row->symbol[i]))
			content = gcd(row->factor[i], content);
	return content;
}

/*
 * Looks for two rows that leave room for only one value of some expression in
 * @variables. Then *@zero is 0 throughout the set.
 */
static bool find_equality(const struct set *set, u64 variables,
			  struct affine *zero)
{
	unsigned int i;

	for (i = 0; i < set->nr_rows; i++) {
		const struct affine *row = &set->rows[i], *opposite;
		s64 content = content_along(row, variables);

		opposite = content ? set_opposite_row(set, i) : NULL;
		if (opposite &&
		    plus(row->constant, opposite->constant) < content) {
			*zero = affine_floor(row, content);
			return true;
		}
	}
	return false;
}

/* Solves for a variable, or takes one step of Euclid's algorithm toward it. */
static void sum_with_equality(const struct set *set,
			      const struct polynomial *weight, u64 variables,
			      const struct request *request,
			      const struct affine *zero)
{
	u64 present = variables & affine_variables(zero);
	symbol_t variable, pivot = 0;
	s64 least = INT64_MAX;
	struct affine value;

	for_each_bit(variable, present) {
		s64 factor = affine_factor(zero, variable);

		if (magnitude(factor) < magnitude(least)) {
			least = factor;
			pivot = variable;
		}
	}
	value = affine_symbol(pivot);
	if (magnitude(least) == 1) {
		value = affine_combine(1, &value, -least, zero, 0);
		variables &= ~BIT_ULL(pivot);
	} else {
		for_each_bit(variable, present & ~BIT_ULL(pivot))
			value = affine_with(
				&value, -affine_factor(zero, variable) / least,
				variable);
	}
	sum_replaced(set, weight, variables, request, pivot, &value);
}

/* Into how many residues @other must split before @variable can be summed. */
static s64 residues_needed(const struct set *set, symbol_t variable,
			   symbol_t other)
{
	const s64 hopeless = INT32_MAX;
	s64 residues = 1;
	unsigned int i;

	for (i = 0; i < set->nr_rows; i++) {
		s64 factor = magnitude(affine_factor(&set->rows[i], variable));

		if (factor < 2)
			continue;
		factor /= gcd(factor, affine_factor(&set->rows[i], other));
		factor /= gcd(factor, residues);
		if (factor > hopeless / residues)
			return hopeless;
		residues *= factor;
	}
	return residues;
}

/* @split is the variable to split into @residues first, if there are several. */
struct choice {
	symbol_t variable;
	unsigned int nr_bounds[2];
	symbol_t split;
	s64 residues;
	double cost;
};

static struct choice weigh(const struct set *set, u64 variables,
			   symbol_t variable)
{
	const double split_cost = SET_MAX_ROWS * SET_MAX_ROWS;
	struct choice choice = { .variable = variable, .residues = 1 };
	u64 neighbours = 0, steep = 0;
	double splits = 1;
	symbol_t other;
	unsigned int i;

	for (i = 0; i < set->nr_rows; i++) {
		s64 factor = affine_factor(&set->rows[i], variable);

		if (!factor)
			continue;
		choice.nr_bounds[factor < 0]++;
		neighbours |= affine_variables(&set->rows[i]);
		if (magnitude(factor) > 1)
			steep |= affine_variables(&set->rows[i]);
	}
	for_each_bit(other, steep & variables & ~BIT_ULL(variable)) {
		s64 residues = residues_needed(set, variable, other);

		splits *= (double)residues;
		if (residues > choice.residues) {
			choice.residues = residues;
			choice.split = other;
		}
	}
	choice.cost = (splits - 1) * split_cost +
		      choice.nr_bounds[0] * choice.nr_bounds[1] +
		      (double)hweight64(neighbours & variables) / NR_VARIABLES;
	return choice;
}

static struct choice choose(const struct set *set, u64 variables)
{
	struct choice best = { .cost = INFINITY };
	symbol_t variable;

	for_each_bit(variable, variables) {
		struct choice choice = weigh(set, variables, variable);

		if (choice.cost <= best.cost)
			best = choice;
	}
	return best;
}

/* Splits by residue, or by value if some variable has fewer values than that. */
static void sum_split(const struct set *set, const struct polynomial *weight,
		      u64 variables, const struct request *request,
		      const struct choice *choice)
{
	struct range values = { 0, choice->residues - 1 };
	symbol_t variable, split = choice->split;
	struct affine value = affine_symbol(split);
	u64 left = variables;

	value.factor[0] = choice->residues;
	for_each_bit(variable, variables) {
		struct affine alone = affine_symbol(variable);
		struct range range = set_range(set, &alone);

		if ((s128)range.high - range.low <= values.high - values.low) {
			values = range;
			split = variable;
			value = affine_constant(0);
			left = variables & ~BIT_ULL(variable);
		}
	}
	for (value.constant = values.low; value.constant <= values.high;
	     value.constant++)
		sum_replaced(set, weight, left, request, split, &value);
}

/* A bound on the same side as another may be idle, and would split the sum. */
static void drop_idle_bounds(struct set *set, struct choice *choice)
{
	unsigned int i;

	for (i = set->nr_rows; i--;) {
		s64 factor = affine_factor(&set->rows[i], choice->variable);

		if (factor && choice->nr_bounds[factor < 0] > 1 &&
		    set_row_is_redundant(set, i)) {
			set_remove_row(set, i);
			choice->nr_bounds[factor < 0]--;
		}
	}
}

/* Lower bounds are kept negated, so that on both sides the least one binds. */
struct bounds {
	unsigned int count;
	struct affine of[SET_MAX_ROWS];
};

static void add_binding(struct set *set, const struct bounds *bounds,
			unsigned int binding)
{
	unsigned int i;

	for (i = 0; i < bounds->count; i++)
		if (i != binding)
			set_add_order(set, &bounds->of[binding], i < binding,
				      &bounds->of[i]);
}

static void take_bounds(struct set *set, symbol_t variable,
			struct bounds sides[2])
{
	unsigned int i;

	sides[0].count = 0;
	sides[1].count = 0;
	for (i = set->nr_rows; i--;) {
		s64 factor = affine_factor(&set->rows[i], variable);
		struct bounds *side = &sides[factor < 0];

		if (!factor)
			continue;
		side->of[side->count++] = row_bound(&set->rows[i], variable);
		set_remove_row(set, i);
	}
}

/*
 * Keeps the part of @chamber in which @low <= @high; false if there is none. A
 * sum from @high + 1 to @high comes out as 0, so that needs no row of its own.
 */
static bool add_room(struct set *chamber, const struct affine *low,
		     const struct affine *high, bool may_be_empty)
{
	struct affine length = affine_minus(high, low, 1);
	struct set occupied;

	set_copy(&occupied, chamber);
	set_add_order(&occupied, low, 0, high);
	if (occupied.contradictory || (may_be_empty && set_is_empty(&occupied)))
		return false;
	if (length.nr_terms && !set_implies(chamber, &length))
		set_copy(chamber, &occupied);
	return true;
}

/* One sum for each pair of bounds, over the chamber in which they bind. */
static void sum_chambers(struct set *set, const struct polynomial *weight,
			 u64 variables, const struct request *request,
			 symbol_t variable)
{
	struct arena_mark mark = arena_mark(&work->scratch);
	struct bounds sides[2];
	unsigned int pair, nr_pairs;
	struct set chamber;

	take_bounds(set, variable, sides);
	/* The count is finite, so a part that lacks a bound adds nothing. */
	nr_pairs = sides[0].count * sides[1].count;
	for (pair = 0; sides[1].count && pair < nr_pairs; pair++) {
		unsigned int lower = pair / sides[1].count;
		unsigned int upper = pair % sides[1].count;
		struct affine low = affine_scale(-1, &sides[0].of[lower], 0);
		const struct affine *high = &sides[1].of[upper];

		set_copy(&chamber, set);
		add_binding(&chamber, &sides[0], lower);
		add_binding(&chamber, &sides[1], upper);
		if (!add_room(&chamber, &low, high, nr_pairs > 1))
			continue;
		sum(&chamber, polynomial_sum(weight, variable, &low, high),
		    variables & ~BIT_ULL(variable), request);
		arena_release(&work->scratch, mark);
	}
}

/* No quotient depends on @variables. @set is used up. */
static void sum(struct set *set, const struct polynomial *weight, u64 variables,
		const struct request *request)
{
	struct choice choice;
	struct affine zero;

	if (set->contradictory)
		return;
	if (!variables) {
		request->take(set, weight, request->data);
		return;
	}
	if (find_equality(set, variables, &zero)) {
		sum_with_equality(set, weight, variables, request, &zero);
		return;
	}
	choice = choose(set, variables);
	if (choice.residues > 1) {
		set_drop_redundant(set);
		choice = choose(set, variables);
	} else {
		drop_idle_bounds(set, &choice);
	}
	if (choice.residues > 1)
		sum_split(set, weight, variables, request, &choice);
	else
		sum_chambers(set, weight, variables, request, choice.variable);
}

/* A quotient has one value at each point, so it can be summed as well. */
static void lift_and_sum(const struct set *set, const struct request *request)
{
	struct arena_mark mark = arena_mark(&work->scratch);
	u64 variables = request->variables;
	struct set lifted, before;
	symbol_t quotient;

	set_copy(&lifted, set);
	while (!lifted.contradictory &&
	       (quotient = set_find_quotient(&lifted, variables))) {
		symbol_t fresh = fresh_variable(variables | set_variables(set));
		struct affine value = affine_symbol(fresh);

		set_copy(&before, &lifted);
		set_replace(&lifted, &before, quotient, &value);
		variables |= BIT_ULL(fresh);
	}
	if (!set_is_empty(&lifted))
		sum(&lifted, polynomial_constant(1), variables, request);
	arena_release(&work->scratch, mark);
}

/* False if nothing is periodic. */
static bool split_by_residue(const struct set *set, u64 variables,
			     residue_taker take, void *data)
{
	struct periodicities periodicities = { .variables = variables };
	unsigned int i;

	for (i = 0; i < set->nr_rows; i++)
		periodicities_add(&periodicities, &set->rows[i]);
	return for_each_residue(set, &periodicities, take, data);
}

static void count_along(const struct set *set,
			const struct substitution *unused, void *data)
{
	const struct request *request = data;

	if (!split_by_residue(set, request->variables, count_along, data))
		lift_and_sum(set, request);
}

void set_count_along(const struct set *set, u64 variables, term_taker take,
		     void *data)
{
	struct request request = { variables, take, data };

	count_along(set, NULL, &request);
}

static void add_term(const struct set *guard, const struct polynomial *count,
		     void *total)
{
	*(s128 *)total = wide_plus(*(s128 *)total, polynomial_value(count));
}

static void add_count(const struct set *part, const struct substitution *unused,
		      void *total)
{
	*(s128 *)total = wide_plus(*(s128 *)total, set_count(part));
}

static s128 count_linked(const struct set *set)
{
	s128 total = 0;
	struct request request = { set_variables(set), add_term, &total };

	if (!split_by_residue(set, request.variables, add_count, &total))
		lift_and_sum(set, &request);
	return total;
}

/* Groups of variables that no row links are counted apart. */
s128 set_count(const struct set *set)
{
	u64 left = set_all_rows(set), rows;
	s128 product = !set->contradictory;
	struct set group;
	unsigned int i;

	for (; left && product; left &= ~rows) {
		rows = set_linked_rows(
			set, affine_variables(&set->rows[fls64(left) - 1]));
		set_init(&group);
		for_each_bit(i, rows)
			group.rows[group.nr_rows++] = set->rows[i];
		product = wide_times(product, count_linked(&group));
	}
	return product;
}

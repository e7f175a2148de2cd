// SPDX-License-Identifier: GPL-2.0-or-later
/* Frees the summed variables of their quotients, and then sums. */
#include "loops/poly/count.h"
#include "loops/poly/periodicity.h"

/* A quotient has one value at each point, so it can be summed as well. */
static void lift_and_sum(const struct set *set, u64 variables, term_taker take,
			 void *data)
{
	struct arena_mark mark = arena_mark(&work->scratch);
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
		sum_along(&lifted, variables, take, data);
	arena_release(&work->scratch, mark);
}

struct request {
	u64 variables;
	term_taker take;
	void *data;
};

/* False if nothing is periodic. */
static bool split_by_residue(const struct set *set, u64 variables,
			     residue_taker take, void *data)
{
	struct periodicities periodicities = { .variables = variables };
	const struct periodicity *periodicity;

	periodicities_add_set(&periodicities, set);
	periodicity = periodicities_easiest(&periodicities);
	if (periodicity)
		for_each_residue(set, periodicity, take, data);
	return periodicity;
}

static void count_along(const struct set *set,
			const struct substitution *unused, void *data)
{
	const struct request *request = data;

	if (!split_by_residue(set, request->variables, count_along, data))
		lift_and_sum(set, request->variables, request->take,
			     request->data);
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
	u64 variables = set_variables(set);
	s128 total = 0;

	if (!split_by_residue(set, variables, add_count, &total))
		lift_and_sum(set, variables, add_term, &total);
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

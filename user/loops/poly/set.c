// SPDX-License-Identifier: GPL-2.0-or-later
#include "loops/poly/set.h"

static size_t set_bytes(const struct set *set)
{
	return offsetof(struct set, rows) + set->nr_rows * sizeof(*set->rows);
}

void set_init(struct set *set)
{
	set->next = NULL;
	set->contradictory = false;
	set->nr_rows = 0;
}

void set_copy(struct set *copy, const struct set *set)
{
	memcpy(copy, set, set_bytes(set));
	copy->next = NULL;
}

struct set *set_store(struct arena *arena, const struct set *set)
{
	struct set *stored = arena_alloc(arena, set_bytes(set));

	set_copy(stored, set);
	return stored;
}

/* Of the quotients with a factor of 1 or -1, that with the last variables. */
static int quotient_to_unfold(const struct affine *row)
{
	int i, best = -1;

	for (i = 0; i < row->nr_terms; i++)
		if (is_quotient(row->symbol[i]) &&
		    magnitude(row->factor[i]) == 1 &&
		    (best < 0 || symbol_variables(row->symbol[i]) >=
					 symbol_variables(row->symbol[best])))
			best = i;
	return best;
}

/* The simplest expression that is at least 0 wherever @row is. */
static struct affine row_normalize(const struct affine *row)
{
	s64 content = affine_content(row);
	struct affine result = *row;
	int i;

	if (content > 1) {
		result.constant = floor_div(result.constant, content);
		for (i = 0; i < result.nr_terms; i++)
			result.factor[i] /= content;
	}
	i = quotient_to_unfold(&result);
	if (i < 0)
		return result;

	/* floor(n / d) >= x is n >= d x. */
	result = affine_unfold(&result, quotient_of(result.symbol[i]));
	return row_normalize(&result);
}

struct affine row_negate(const struct affine *row)
{
	return affine_scale(-1, row, -1);
}

struct affine row_bound(const struct affine *row, symbol_t variable)
{
	s64 factor = affine_factor(row, variable);
	struct affine rest = affine_with(row, -factor, variable);

	return affine_floor(&rest, magnitude(factor));
}

void set_add(struct set *set, const struct affine *row)
{
	struct affine normal, *parallel = NULL;
	unsigned int i;

	if (set->contradictory)
		return;
	spend(1);
	normal = row_normalize(row);
	if (!normal.nr_terms) {
		set->contradictory = normal.constant < 0;
		return;
	}
	for (i = 0; i < set->nr_rows; i++) {
		struct affine *old = &set->rows[i];

		if (affine_parallel(old, &normal, 1))
			parallel = old;
		else if (affine_parallel(old, &normal, -1) &&
			 old->constant < -normal.constant)
			set->contradictory = true;
	}
	if (!parallel) {
		if (set->nr_rows == SET_MAX_ROWS)
			abandon("a set has too many constraints");
		set->rows[set->nr_rows++] = normal;
	} else if (normal.constant < parallel->constant) {
		parallel->constant = normal.constant;
	}
}

void set_add_negation(struct set *set, const struct affine *row)
{
	struct affine negation = row_negate(row);

	set_add(set, &negation);
}

void set_add_order(struct set *set, const struct affine *a, s64 gap,
		   const struct affine *b)
{
	struct affine row = affine_minus(b, a, -gap);

	set_add(set, &row);
}

void set_add_equal(struct set *set, const struct affine *a,
		   const struct affine *b)
{
	set_add_order(set, a, 0, b);
	set_add_order(set, b, 0, a);
}

void set_add_range(struct set *set, const struct affine *a, struct range range)
{
	struct affine row;

	if (range.low != NO_LOW) {
		row = affine_scale(1, a, -range.low);
		set_add(set, &row);
	}
	if (range.high != NO_HIGH) {
		row = affine_scale(-1, a, range.high);
		set_add(set, &row);
	}
}

/* Says that quotient @symbol is @value, without naming the quotient. */
static void set_add_definition(struct set *set, symbol_t symbol,
			       const struct affine *value)
{
	const struct quotient *quotient = quotient_of(symbol);
	struct affine rest = affine_combine(1, &quotient->numerator,
					    -quotient->divisor, value, 0);

	set_add_range(set, &rest, (struct range){ 0, quotient->divisor - 1 });
}

void set_add_changed(struct set *set, const struct set *other,
		     const struct substitution *change)
{
	unsigned int i;

	set->contradictory |= other->contradictory;
	for (i = 0; i < other->nr_rows && !set->contradictory; i++) {
		struct affine row = affine_substitute(&other->rows[i], change);

		set_add(set, &row);
	}
}

void set_replace(struct set *result, const struct set *set, symbol_t symbol,
		 const struct affine *value)
{
	struct substitution change = { symbol, 1, value };

	set_init(result);
	set_add_changed(result, set, &change);
	if (is_quotient(symbol))
		set_add_definition(result, symbol, value);
}

void set_remove_row(struct set *set, unsigned int index)
{
	set->nr_rows--;
	memmove(&set->rows[index], &set->rows[index + 1],
		(set->nr_rows - index) * sizeof(*set->rows));
}

u64 set_variables(const struct set *set)
{
	u64 variables = 0;
	unsigned int i;

	for (i = 0; i < set->nr_rows; i++)
		variables |= affine_variables(&set->rows[i]);
	return variables;
}

u64 set_linked_rows(const struct set *set, u64 variables)
{
	u64 in_row[SET_MAX_ROWS], left = set_all_rows(set), before = 0;
	unsigned int i;

	for (i = 0; i < set->nr_rows; i++)
		in_row[i] = affine_variables(&set->rows[i]);
	while (variables != before) {
		before = variables;
		for (i = 0; i < set->nr_rows; i++) {
			if (in_row[i] & variables) {
				variables |= in_row[i];
				left &= ~BIT_ULL(i);
			}
		}
	}
	return set_all_rows(set) & ~left;
}

symbol_t set_find_quotient(const struct set *set, u64 variables)
{
	unsigned int i, j;

	for (i = 0; i < set->nr_rows; i++) {
		for (j = 0; j < set->rows[i].nr_terms; j++) {
			symbol_t symbol = set->rows[i].symbol[j];

			if (is_quotient(symbol) &&
			    (symbol_variables(symbol) & variables))
				return symbol;
		}
	}
	return 0;
}

const struct affine *set_opposite_row(const struct set *set, unsigned int index)
{
	unsigned int i;

	for (i = 0; i < set->nr_rows; i++)
		if (affine_parallel(&set->rows[i], &set->rows[index], -1))
			return &set->rows[i];
	return NULL;
}

void set_drop_redundant(struct set *set)
{
	unsigned int i;

	/* Rows with quotients cost more later on, so they are tried first. */
	for (i = set->nr_rows; i--;)
		if (affine_divided_variables(&set->rows[i]) &&
		    set_row_is_redundant(set, i))
			set_remove_row(set, i);
	for (i = set->nr_rows; i--;)
		if (!affine_divided_variables(&set->rows[i]) &&
		    set_row_is_redundant(set, i))
			set_remove_row(set, i);
}

/*
 * Finds a @symbol in @a that has just one @value within @set. It skips the
 * variables of @varying, and adds to them.
 */
static bool find_constant(const struct set *set, const struct affine *a,
			  u64 *varying, symbol_t *symbol, struct affine *value)
{
	unsigned int i;

	for (i = 0; i < a->nr_terms; i++) {
		struct affine alone = affine_symbol(a->symbol[i]);
		bool quotient = is_quotient(a->symbol[i]);
		struct range range;

		if (quotient &&
		    find_constant(set, &quotient_of(a->symbol[i])->numerator,
				  varying, symbol, value))
			return true;
		if (!quotient && *varying & BIT_ULL(a->symbol[i]))
			continue;
		range = set_range(set, &alone);
		if (range.low == range.high) {
			*symbol = a->symbol[i];
			*value = affine_constant(range.low);
			return true;
		}
		if (!quotient)
			*varying |= BIT_ULL(a->symbol[i]);
	}
	return false;
}

struct affine set_simplify(const struct set *set, const struct affine *a)
{
	struct affine simple = *a, value;
	struct substitution change = { .count = 1, .values = &value };
	u64 varying = 0;

	while (find_constant(set, &simple, &varying, &change.first, &value))
		simple = affine_substitute(&simple, &change);
	return simple;
}

const struct set *set_tidied(const struct set *set)
{
	struct affine value, alone;
	struct set tidy, before;
	unsigned int i = 0;
	u64 settled = 0;
	symbol_t symbol;

	set_copy(&tidy, set);
	set_drop_redundant(&tidy);
	while (i < tidy.nr_rows && !tidy.contradictory) {
		if (!find_constant(&tidy, &tidy.rows[i++], &settled, &symbol,
				   &value))
			continue;
		set_copy(&before, &tidy);
		set_replace(&tidy, &before, symbol, &value);
		if (!is_quotient(symbol)) {
			alone = affine_symbol(symbol);
			set_add_equal(&tidy, &alone, &value);
			settled |= BIT_ULL(symbol);
		}
		set_drop_redundant(&tidy);
		i = 0;
	}
	return set_store(&work->scratch, &tidy);
}

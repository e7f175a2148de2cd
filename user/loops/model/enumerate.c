// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Variables that the distance does not have are summed out, and leave a weight.
 * All but one of the others are enumerated. Along the last, in steps of its
 * period, distance and weight are plain polynomials: bisection finds where the
 * one crosses a cache size, and the other has a closed sum.
 */
#include "loops/model/bins.h"
#include "loops/poly/count.h"
#include "loops/poly/series.h"
#include "loops/program.h"

#define MAX_QUOTIENTS_USED 128

/**
 * struct level - one variable of the enumeration
 * @variable: which
 * @range: its values
 * @folded: only its remainders matter, so it stands for one of them
 * @period: see symbol_period()
 * @rows: a mask of the guard's rows whose last variable it is
 * @quotients: those whose last variable it is, each after those inside it
 * @nr_quotients: their number
 */
struct level {
	symbol_t variable;
	struct range range;
	bool folded;
	s64 period;
	u64 rows;
	const struct quotient *quotients[MAX_QUOTIENTS_USED];
	unsigned int nr_quotients;
};

/* @values and @factors are by symbol; for a quotient, the latter is its rest. */
struct walk {
	const struct polynomial *distance;
	const struct polynomial *weight;
	const struct set *guard;
	struct bins bins;
	s128 *sums;
	struct level levels[MAX_DEPTH];
	unsigned int nr_levels;
	unsigned int distance_power;
	unsigned int weight_power;
	s64 *values;
	s64 *factors;
};

/* The variable that gains most from bisection goes last. Returns the cost. */
static double choose_levels(struct walk *walk, struct box *box,
			    const struct polynomial *distance)
{
	double points = 1, best_gain = 0;
	unsigned int best = 0;
	symbol_t variable, symbol;
	struct level last;

	walk->nr_levels = 0;
	for_each_bit(variable, polynomial_variables(distance)) {
		struct level *level = &walk->levels[walk->nr_levels];
		unsigned int power = polynomial_power(distance, variable);
		double gain;

		level->variable = variable;
		level->range = box_range(box, variable);
		level->period = 1;
		for_each_factor(symbol, distance->terms, distance->nr_terms)
			level->period =
				symbol_period(symbol, variable, level->period);
		level->folded = !power && level->period < LONG_PERIOD &&
				(double)level->period <
					range_width(level->range);
		if (level->folded)
			level->range = (struct range){ 0, level->period - 1 };
		points *= range_width(level->range);
		gain = range_width(level->range) /
		       (double)(level->period * (power + 2));
		if (gain > best_gain) {
			best_gain = gain;
			best = walk->nr_levels;
		}
		walk->nr_levels++;
	}
	last = walk->levels[best];
	walk->levels[best] = walk->levels[walk->nr_levels - 1];
	walk->levels[walk->nr_levels - 1] = last;
	return best_gain > 1 ? points / best_gain : points;
}

double enumeration_cost(struct box *box, const struct polynomial *distance)
{
	struct walk walk;

	return choose_levels(&walk, box, distance);
}

static struct level *last_level(struct walk *walk, u64 variables)
{
	struct level *level = &walk->levels[walk->nr_levels - 1];

	while (level > walk->levels && !(variables & BIT_ULL(level->variable)))
		level--;
	return level;
}

static void use_symbol(struct walk *walk, symbol_t symbol)
{
	const struct quotient *quotient;
	struct level *level;
	unsigned int i;

	if (!is_quotient(symbol))
		return;
	quotient = quotient_of(symbol);
	level = last_level(walk, quotient->variables);
	for (i = 0; i < level->nr_quotients; i++)
		if (level->quotients[i] == quotient)
			return;
	for (i = 0; i < quotient->numerator.nr_terms; i++)
		use_symbol(walk, quotient->numerator.symbol[i]);
	if (level->nr_quotients == MAX_QUOTIENTS_USED)
		abandon("a stack distance has too many remainders");
	level->quotients[level->nr_quotients++] = quotient;
	level->period = symbol_period(symbol, level->variable, level->period);
}

static s64 value_of(const struct walk *walk, const struct affine *a)
{
	s128 sum = a->constant;
	unsigned int i;

	for (i = 0; i < a->nr_terms; i++)
		sum = wide_plus(sum, (s128)a->factor[i] *
					     walk->values[a->symbol[i]]);
	return narrow(sum);
}

/* Times its denominator. */
static s128 numerator_of(const struct walk *walk, const struct polynomial *p)
{
	symbol_t symbol;
	unsigned int i;
	s128 sum = 0;

	for (i = 0; i < p->nr_terms; i++) {
		s128 product = p->terms[i].coefficient;

		for_each_factor(symbol, &p->terms[i], 1)
			product = wide_times(product, walk->factors[symbol]);
		sum = wide_plus(sum, product);
	}
	return sum;
}

static void move_to(struct walk *walk, const struct level *level, s64 value)
{
	unsigned int i;

	walk->values[level->variable] = value;
	walk->factors[level->variable] = value;
	for (i = 0; i < level->nr_quotients; i++) {
		const struct quotient *quotient = level->quotients[i];
		s64 numerator = value_of(walk, &quotient->numerator);
		s64 whole = floor_div(numerator, quotient->divisor);

		walk->values[quotient->symbol] = whole;
		walk->factors[quotient->symbol] =
			numerator - whole * quotient->divisor;
	}
}

/* Keeps the t of @range with @start + @slope * t >= 0. */
static void clip(struct range *range, s64 start, s64 slope)
{
	s64 bound = floor_div(start, slope ? magnitude(slope) : 1);

	if (slope > 0 && -bound > range->low)
		range->low = -bound;
	else if (slope < 0 && bound < range->high)
		range->high = bound;
	else if (!slope && start < 0)
		range->high = range->low - 1;
}

/* Applies the rows that do not divide the variable, and leaves the others. */
static struct range range_of(struct walk *walk, const struct level *level,
			     u64 *rows_left)
{
	struct range range = level->range;
	unsigned int i;

	*rows_left = 0;
	walk->values[level->variable] = 0;
	for_each_bit(i, level->rows) {
		const struct affine *row = &walk->guard->rows[i];

		if (affine_divided_variables(row) & BIT_ULL(level->variable))
			*rows_left |= BIT_ULL(i);
		else
			clip(&range, value_of(walk, row),
			     affine_factor(row, level->variable));
	}
	return range;
}

static void share_out(struct walk *walk, const struct series *distance,
		      const struct series *weight, struct range range)
{
	s128 scale = walk->distance->denominator;
	const struct bins *bins = &walk->bins;

	while (range.low <= range.high) {
		s128 value = series_at(distance, range.low);
		size_t bin = 0, end = bins->nr_sizes;
		s128 low = -SERIES_MAX, high = SERIES_MAX;
		s64 last;

		while (bin < end) {
			size_t middle = (bin + end) / 2;
			s128 size = wide_times(bins->sizes[middle], scale);

			if (value > size) {
				low = size;
				bin = middle + 1;
			} else {
				high = size;
				end = middle;
			}
		}
		last = series_stays(distance, range.low, range.high, low, high);
		walk->sums[bin] = wide_plus(
			walk->sums[bin], series_sum(weight, range.low, last));
		range.low = last + 1;
	}
}

static unsigned int at_most(unsigned int degree, s64 last)
{
	return MIN(last, degree);
}

/* The points from @first on, a period apart, up to index @last. */
static void walk_residue(struct walk *walk, const struct level *level, u64 rows,
			 s64 first, s64 last)
{
	struct series distance, weight;
	struct range range = { 0, last };
	s64 starts[SET_MAX_ROWS];
	unsigned int t, i;

	distance.degree = at_most(walk->distance_power, last);
	weight.degree = at_most(walk->weight_power, last);
	for (t = 0;
	     t <= distance.degree || t <= weight.degree || (rows && t < 2);
	     t++) {
		move_to(walk, level, plus(first, level->period * t));
		for_each_bit(i, t < 2 ? rows : 0) {
			s64 value = value_of(walk, &walk->guard->rows[i]);

			if (t)
				clip(&range, starts[i],
				     plus(value, -starts[i]));
			starts[i] = value;
		}
		if (range.low > range.high)
			return;
		if (t <= distance.degree)
			distance.steps[t] = numerator_of(walk, walk->distance);
		if (t <= weight.degree)
			weight.steps[t] = numerator_of(walk, walk->weight);
	}
	series_fit(&distance);
	series_fit(&weight);
	share_out(walk, &distance, &weight, range);
}

static bool rows_hold(const struct walk *walk, u64 rows)
{
	unsigned int i;

	for_each_bit(i, rows)
		if (value_of(walk, &walk->guard->rows[i]) < 0)
			return false;
	return true;
}

static void walk_level(struct walk *walk, const struct level *level)
{
	bool innermost = level == &walk->levels[walk->nr_levels - 1];
	u64 rows;
	struct range range = range_of(walk, level, &rows);
	s64 value;

	for (value = range.low; value <= range.high; value++) {
		spend(innermost ? 3 : 1);
		if (innermost && value - range.low == level->period)
			break;
		if (innermost) {
			walk_residue(walk, level, rows, value,
				     (range.high - value) / level->period);
			continue;
		}
		move_to(walk, level, value);
		if (rows_hold(walk, rows))
			walk_level(walk, level + 1);
	}
}

static void walk_term(const struct set *guard, const struct polynomial *weight,
		      void *data)
{
	struct walk *walk = data;
	size_t bytes = (NR_VARIABLES + work->nr_quotients) * sizeof(s64);
	symbol_t inner = walk->levels[walk->nr_levels - 1].variable;
	struct arena_mark mark = arena_mark(&work->scratch);
	unsigned int i, j;
	symbol_t symbol;

	for (i = 0; i < walk->nr_levels; i++) {
		walk->levels[i].period = 1;
		walk->levels[i].rows = 0;
		walk->levels[i].nr_quotients = 0;
	}
	for (i = 0; i < guard->nr_rows; i++) {
		const struct affine *row = &guard->rows[i];

		last_level(walk, affine_variables(row))->rows |= BIT_ULL(i);
		for (j = 0; j < row->nr_terms; j++)
			use_symbol(walk, row->symbol[j]);
	}
	for_each_factor(symbol, walk->distance->terms, walk->distance->nr_terms)
		use_symbol(walk, symbol);
	for_each_factor(symbol, weight->terms, weight->nr_terms)
		use_symbol(walk, symbol);
	walk->guard = guard;
	walk->weight = weight;
	walk->distance_power = polynomial_power(walk->distance, inner);
	walk->weight_power = polynomial_power(weight, inner);
	walk->values = scratch_alloc(bytes);
	walk->factors = scratch_alloc(bytes);
	bytes = (walk->bins.nr_sizes + 1) * sizeof(*walk->sums);
	walk->sums = memset(scratch_alloc(bytes), 0, bytes);

	walk_level(walk, walk->levels);
	for (i = 0; i <= walk->bins.nr_sizes; i++)
		bins_add(walk->bins, i, walk->sums[i] / weight->denominator);
	arena_release(&work->scratch, mark);
}

void enumerate(struct box *box, const struct polynomial *distance,
	       struct bins bins)
{
	struct set set, before;
	struct walk walk;
	unsigned int i;

	walk.distance = distance;
	walk.bins = bins;
	choose_levels(&walk, box, distance);
	set_copy(&set, box->set);
	for (i = 0; i < walk.nr_levels; i++) {
		const struct level *level = &walk.levels[i];
		struct affine rest = affine_symbol(level->variable), whole;

		if (!level->folded)
			continue;
		whole = affine_with(&rest, level->period,
				    fresh_variable(set_variables(&set)));
		set_copy(&before, &set);
		set_replace(&set, &before, level->variable, &whole);
		set_add_range(&set, &rest, level->range);
	}
	set_count_along(&set,
			set_variables(&set) & ~polynomial_variables(distance),
			walk_term, &walk);
}

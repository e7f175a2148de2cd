// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Branch and bound. A set in which the bounds on the distance enclose no cache
 * size is counted whole. Any other is split: first by the conditions of the
 * terms, the heaviest first, until one polynomial is left. If that is affine, a
 * cache size is one more row. If not, the factor that matters most is halved,
 * until what is left is affine, or small enough to enumerate.
 */
#include <math.h>

#include "loops/model/bins.h"
#include "loops/poly/count.h"
#include "loops/poly/periodicity.h"

/* In evaluations of a polynomial: what is not worth a split, or one count. */
#define SPLIT_COST 2000
#define COUNT_COST 300
#define MOST_AFFINE_TERMS 6

enum verdict {
	UNTRIED,
	OPEN,
	HOLDS,
	FAILS
};

/* A term that applies to part of the set only, and is at most @most there. */
struct open_term {
	struct term term;
	double most;
};

/*
 * The distance within some set: @base, and whichever of @open apply. @granted
 * is a condition that the set was cut by.
 */
struct sum {
	const struct distance *distance;
	const struct polynomial *base;
	struct open_term *open;
	unsigned int nr_open;
	condition_t granted;
};

/* What sorting a set came to. With @bin, all of it has yet to be added there. */
struct outcome {
	bool empty;
	s128 *bin;
};

static struct outcome sort_set(struct set *set, struct box *around,
			       const struct sum *outer, struct bins bins);

static void count_into(const struct set *set, struct outcome outcome)
{
	if (outcome.bin)
		*outcome.bin = wide_plus(*outcome.bin, set_count(set));
}

static enum verdict judge(const struct sum *sum, const struct set *set,
			  uint8_t *verdicts, condition_t condition)
{
	const struct affine *row = sum->distance->rows[condition / 2];
	uint8_t *verdict = &verdicts[condition / 2];

	if (*verdict == UNTRIED)
		*verdict = set_excludes(set, row) ? FAILS :
			   set_implies(set, row)  ? HOLDS :
						    OPEN;
	if (*verdict == OPEN || condition % 2 == 0)
		return *verdict;
	return *verdict == HOLDS ? FAILS : HOLDS;
}

/* Drops the conditions that hold in @set. False if one fails. */
static bool restrict_term(struct term *term, const struct sum *sum,
			  const struct set *set, uint8_t *verdicts)
{
	condition_t open[SET_MAX_ROWS];
	unsigned int count = 0, i;

	for (i = 0; i < term->nr_conditions; i++) {
		enum verdict verdict =
			judge(sum, set, verdicts, term->conditions[i]);

		if (verdict == FAILS)
			return false;
		if (verdict == OPEN)
			open[count++] = term->conditions[i];
	}
	if (count < term->nr_conditions)
		term->conditions =
			arena_copy(&work->scratch, open, count * sizeof(*open));
	term->nr_conditions = count;
	return true;
}

static struct sum restrict_sum(const struct sum *outer, const struct set *set)
{
	size_t nr_rows = outer->nr_open ? outer->distance->nr_rows : 0;
	uint8_t *verdicts = memset(scratch_alloc(nr_rows), UNTRIED, nr_rows);
	struct sum sum = { outer->distance, outer->base,
			   scratch_alloc(outer->nr_open * sizeof(*sum.open)), 0,
			   ALWAYS };
	unsigned int i;

	spend(1 + outer->nr_open / 4);
	if (outer->granted != ALWAYS)
		verdicts[outer->granted / 2] = outer->granted % 2 ? FAILS :
								    HOLDS;
	for (i = 0; i < outer->nr_open; i++) {
		struct open_term open = outer->open[i];

		if (!restrict_term(&open.term, outer, set, verdicts))
			continue;
		if (open.term.nr_conditions)
			sum.open[sum.nr_open++] = open;
		else
			sum.base = polynomial_add(sum.base, open.term.count);
	}
	return sum;
}

/* Takes out of @p the variables that an equality of the set gives. */
static const struct polynomial *use_equalities(const struct polynomial *p,
					       const struct set *set)
{
	symbol_t variable;
	unsigned int i;

	for (i = 0; i < set->nr_rows; i++) {
		const struct affine *opposite = set_opposite_row(set, i);
		const struct affine *row = &set->rows[i];
		struct affine value;

		if (!opposite || opposite->constant != -row->constant)
			continue;
		variable = fls64(affine_variables(row) >> 1);
		if (affine_factor(row, variable) != -1 ||
		    affine_divided_variables(row) >> variable)
			continue;
		value = affine_with(row, 1, variable);
		p = polynomial_replace(p, variable, &value);
	}
	return p;
}

/* Takes out of @p the factors that have just one value. */
static const struct polynomial *use_constants(const struct polynomial *p,
					      struct box *box)
{
	symbol_t symbol;

	for_each_factor(symbol, p->terms, p->nr_terms) {
		struct range range = box_range(box, symbol);

		if (range.low == range.high)
			return use_constants(
				polynomial_fix(p, symbol, range.low), box);
	}
	return p;
}

static size_t bin_at(struct bins bins, double distance)
{
	if (distance < 1)
		return 0;
	return distance >= (double)INT64_MAX ?
		       bins.nr_sizes :
		       bin_of(bins.sizes, bins.nr_sizes, (u64)distance);
}

static struct bins bins_within(struct bins bins, struct interval distance)
{
	size_t first = bin_at(bins, ceil(distance.low));
	size_t last = bin_at(bins, floor(distance.high));

	/* Bounds cross only in a set that is empty. */
	return (struct bins){ bins.sizes + first,
			      last > first ? last - first : 0,
			      bins.counts + first };
}

static struct interval bound_sum(struct sum *sum, struct box *box)
{
	struct interval bounds = box_bounds(box, sum->base);
	unsigned int i;

	for (i = 0; i < sum->nr_open; i++) {
		struct open_term *open = &sum->open[i];

		if (open->most > 1 && polynomial_degree(open->term.count))
			open->most = fmin(
				open->most,
				fmax(box_bounds(box, open->term.count).high,
				     0));
		bounds.high += ceil(open->most);
	}
	return bounds;
}

/* Two sides that fall into one bin are left to be counted as one set. */
static struct outcome join_sides(const struct set sides[2],
				 const struct outcome found[2])
{
	if (found[0].empty)
		return found[1];
	if (found[1].empty || found[0].bin == found[1].bin)
		return found[0];
	count_into(&sides[0], found[0]);
	count_into(&sides[1], found[1]);
	return (struct outcome){};
}

/* The row on which most weight hangs. */
static unsigned int heaviest_row(const struct sum *sum)
{
	size_t bytes = sum->distance->nr_rows * sizeof(double);
	double *weights = memset(scratch_alloc(bytes), 0, bytes), most = -1;
	unsigned int best = 0, i, j;

	for (i = 0; i < sum->nr_open; i++) {
		const struct term *term = &sum->open[i].term;

		for (j = 0; j < term->nr_conditions; j++) {
			unsigned int row = term->conditions[j] / 2;

			weights[row] += sum->open[i].most / term->nr_conditions;
			if (weights[row] > most) {
				most = weights[row];
				best = row;
			}
		}
	}
	return best;
}

/* Each side is told its verdict, which it might fail to prove for itself. */
static struct outcome split_by_condition(struct box *box, const struct sum *sum,
					 struct bins bins)
{
	unsigned int heaviest = heaviest_row(sum), i;
	struct sum told = *sum;
	struct outcome found[2];
	struct set sides[2];

	for (i = 0; i < 2; i++) {
		struct affine row;

		told.granted = 2 * heaviest + i;
		row = condition_row(sum->distance, told.granted);
		set_copy(&sides[i], box->set);
		set_add(&sides[i], &row);
		found[i] = sort_set(&sides[i], box, &told, bins);
	}
	return join_sides(sides, found);
}

static struct outcome split_in_half(struct box *box, const struct sum *sum,
				    struct bins bins)
{
	symbol_t symbol = box_steepest(box, sum->base);
	struct range range = box_range(box, symbol);
	s64 middle = narrow(((s128)range.low + range.high) >> 1);
	struct range halves[2] = { { range.low, middle },
				   { middle + 1, range.high } };
	struct affine factor = factor_value(symbol);
	struct outcome found[2];
	struct set sides[2];
	int i;

	for (i = 0; i < 2; i++) {
		set_copy(&sides[i], box->set);
		set_add_range(&sides[i], &factor, halves[i]);
		box_assume(box, symbol, halves[i]);
		found[i] = sort_set(&sides[i], box, sum, bins);
	}
	return join_sides(sides, found);
}

static void count_affine(const struct set *set, const struct polynomial *p,
			 struct bins bins)
{
	struct affine numerator = polynomial_numerator(p);
	s128 above = set_count(set);
	struct set part;
	size_t i;

	for (i = 0; i < bins.nr_sizes && above; i++) {
		s64 size = narrow(wide_times(bins.sizes[i], p->denominator));
		s128 before = above;

		set_copy(&part, set);
		set_add_range(&part, &numerator,
			      (struct range){ size + 1, NO_HIGH });
		above = set_count(&part);
		bins_add(bins, i, before - above);
	}
	bins_add(bins, i, above);
}

static struct outcome sort_by_polynomial(struct box *box, const struct sum *sum,
					 struct bins bins)
{
	unsigned int degree = polynomial_degree(sum->base);
	double cost = degree ? enumeration_cost(box, sum->base) : INFINITY;

	if (!degree ||
	    (degree == 1 && sum->base->nr_terms <= MOST_AFFINE_TERMS &&
	     cost > (double)bins.nr_sizes * COUNT_COST))
		count_affine(box->set, sum->base, bins);
	else if (cost <= SPLIT_COST)
		enumerate(box, sum->base, bins);
	else
		return split_in_half(box, sum, bins);
	return (struct outcome){};
}

static struct outcome sort_set(struct set *set, struct box *around,
			       const struct sum *outer, struct bins bins)
{
	struct arena_mark mark = arena_mark(&work->scratch);
	struct outcome outcome = {};
	struct sum sum;
	struct box box;

	if (set_is_empty(set))
		return (struct outcome){ .empty = true };
	set_drop_redundant(set);
	box_init(&box, set, around);
	sum = restrict_sum(outer, set);
	if (!sum.nr_open)
		sum.base = use_constants(use_equalities(sum.base, set), &box);
	bins = bins_within(bins, bound_sum(&sum, &box));

	if (!bins.nr_sizes)
		outcome.bin = bins.counts;
	else if (sum.nr_open)
		outcome = split_by_condition(&box, &sum, bins);
	else
		outcome = sort_by_polynomial(&box, &sum, bins);
	arena_release(&work->scratch, mark);
	return outcome;
}

/* Within its own guard, a term has a tighter bound than in the whole set. */
static double most_of(const struct distance *distance, const struct term *term,
		      struct box *around)
{
	struct set guard;
	struct box box;
	unsigned int i;

	set_copy(&guard, around->set);
	for (i = 0; i < term->nr_conditions; i++) {
		struct affine row =
			condition_row(distance, term->conditions[i]);

		set_add(&guard, &row);
	}
	if (term->nr_conditions && set_is_empty(&guard))
		return 0;
	box_init(&box, &guard, around);
	return floor(box_bounds(&box, term->count).high);
}

static void count_aperiodic(const struct distance *distance, struct bins bins)
{
	struct sum sum = {
		distance, polynomial_constant(1),
		scratch_alloc(distance->nr_terms * sizeof(*sum.open)), 0, ALWAYS
	};
	struct set whole;
	struct box box;
	unsigned int i;

	box_init(&box, distance->where, NULL);
	for (i = 0; i < distance->nr_terms; i++) {
		const struct term *term = &distance->terms[i];
		double most = most_of(distance, term, &box);

		if (most > 0)
			sum.open[sum.nr_open++] =
				(struct open_term){ *term, most };
	}
	set_copy(&whole, distance->where);
	count_into(&whole, sort_set(&whole, &box, &sum, bins));
}

struct binning {
	const struct distance *distance;
	struct bins bins;
};

static void count_residue(const struct set *part,
			  const struct substitution *value, void *data)
{
	struct arena_mark scratch = arena_mark(&work->scratch);
	struct arena_mark kept = arena_mark(&work->kept);
	const struct binning *binning = data;
	struct distance distance;

	distance_init(&distance, part);
	distance_add_changed(&distance, binning->distance, value);
	count_by_distance(&distance, binning->bins);
	arena_release(&work->kept, kept);
	arena_release(&work->scratch, scratch);
}

void count_by_distance(const struct distance *distance, struct bins bins)
{
	struct periodicities periodicities = { .variables = set_variables(
						       distance->where) };
	struct binning binning = { distance, bins };
	unsigned int i;

	for (i = 0; i < distance->nr_rows; i++)
		periodicities_add(&periodicities, distance->rows[i]);
	for (i = 0; i < distance->nr_terms; i++)
		periodicities_add_polynomial(&periodicities,
					     distance->terms[i].count);
	if (!for_each_residue(distance->where, &periodicities, count_residue,
			      &binning))
		count_aperiodic(distance, bins);
}

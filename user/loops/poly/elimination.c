// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Proofs about sets, by Fourier-Motzkin elimination with rounding to integers.
 * Whatever does not fit is left out. That only makes the set larger, so what is
 * proved still holds.
 */
#include "loops/poly/set.h"

#define MAX_COLUMNS 40
#define MAX_ROWS 160
#define MAX_BASIS_CHANGES 16
#define NO_COLUMN MAX_COLUMNS
#define NO_SYMBOL UINT16_MAX
#define MAX_FACTOR INT32_MAX

/* Only the factors that @columns names are set. */
struct row {
	s64 constant;
	u64 columns;
	u64 hash; /* linear, so the opposite row has its negative */
	int32_t factor[MAX_COLUMNS];
};

/**
 * struct system - rows over columns, as elimination goes on
 * @rows: those in force, followed by the unused part of @pool
 * @nr_rows: how many are in force
 * @nr_pooled: how many of @rows point into @pool
 * @symbols: what each column stands for
 * @nr_columns: their number
 * @kept: columns that stay
 * @empty: a contradiction was found
 * @paired: some two rows may form an equality
 * @nr_basis_changes: limited, as those for two equalities can undo each other
 * @pool: storage
 */
struct system {
	struct row *rows[MAX_ROWS];
	unsigned int nr_rows;
	unsigned int nr_pooled;
	symbol_t symbols[MAX_COLUMNS];
	unsigned int nr_columns;
	u64 kept;
	bool empty;
	bool paired;
	unsigned int nr_basis_changes;
	struct row pool[MAX_ROWS];
};

static s64 factor_in(const struct row *row, unsigned int column)
{
	return row->columns & BIT_ULL(column) ? row->factor[column] : 0;
}

/* Space for one more row, which counts once insert_row() has taken it. */
static struct row *next_row(struct system *system)
{
	if (system->nr_rows == MAX_ROWS)
		return NULL;
	if (system->nr_rows == system->nr_pooled) {
		system->rows[system->nr_pooled] =
			&system->pool[system->nr_pooled];
		system->nr_pooled++;
	}
	system->rows[system->nr_rows]->columns = 0;
	return system->rows[system->nr_rows];
}

static bool put_factor(struct row *row, unsigned int column, s64 factor)
{
	row->factor[column] = (int32_t)factor;
	if (factor)
		row->columns |= BIT_ULL(column);
	else
		row->columns &= ~BIT_ULL(column);
	return magnitude(factor) <= MAX_FACTOR;
}

static void normalize(struct row *row)
{
	unsigned int column;
	s64 content = 0;

	for_each_bit(column, row->columns)
		content = gcd(row->factor[column], content);
	if (content > 1) {
		row->constant = floor_div(row->constant, content);
		for_each_bit(column, row->columns)
			row->factor[column] /= (int32_t)content;
	}
	row->hash = 0;
	for_each_bit(column, row->columns)
		row->hash += (u64)row->factor[column] *
			     (0x9e3779b97f4a7c15ULL >> column | 1);
}

static bool parallel(const struct row *a, const struct row *b, int sign)
{
	unsigned int column;

	if (a->hash != (u64)sign * b->hash || a->columns != b->columns)
		return false;
	for_each_bit(column, a->columns)
		if (a->factor[column] != sign * b->factor[column])
			return false;
	return true;
}

static void insert_row(struct system *system, struct row *row)
{
	bool known = false;
	unsigned int i;

	if (!row->columns) {
		system->empty |= row->constant < 0;
		return;
	}
	normalize(row);
	for (i = 0; i < system->nr_rows; i++) {
		struct row *old = system->rows[i];

		if (old->columns != row->columns)
			continue;
		if (parallel(old, row, 1)) {
			known = true;
			old->constant = MIN(old->constant, row->constant);
		} else if (parallel(old, row, -1)) {
			system->empty |= old->constant < -row->constant;
			system->paired |= old->constant == -row->constant;
		}
	}
	system->nr_rows += !known;
}

static void load(struct system *system, const struct affine *a, int sign,
		 s64 offset, unsigned int extra_column, s64 extra_factor);

static unsigned int column_of(struct system *system, symbol_t symbol)
{
	unsigned int column;

	for (column = 0; column < system->nr_columns; column++)
		if (system->symbols[column] == symbol)
			return column;
	if (column == MAX_COLUMNS)
		return NO_COLUMN;
	system->symbols[system->nr_columns++] = symbol;
	if (symbol != NO_SYMBOL && is_quotient(symbol)) {
		const struct quotient *quotient = quotient_of(symbol);
		s64 divisor = quotient->divisor;

		load(system, &quotient->numerator, 1, 0, column, -divisor);
		load(system, &quotient->numerator, -1, divisor - 1, column,
		     divisor);
	}
	return column;
}

/* Adds @sign * @a + @offset + @extra_factor * @extra_column >= 0. */
static void load(struct system *system, const struct affine *a, int sign,
		 s64 offset, unsigned int extra_column, s64 extra_factor)
{
	unsigned int columns[AFFINE_MAX_TERMS], nr_terms = a->nr_terms, i;
	struct row *row;

	for (i = 0; i < nr_terms; i++) {
		columns[i] = column_of(system, a->symbol[i]);
		if (columns[i] == NO_COLUMN)
			return;
	}
	row = next_row(system);
	if (!row)
		return;
	row->constant = plus(sign * a->constant, offset);
	for (i = 0; i < nr_terms; i++)
		if (!put_factor(row, columns[i], sign * a->factor[i]))
			return;
	if (!extra_factor || put_factor(row, extra_column, extra_factor))
		insert_row(system, row);
}

/* @rows is a mask. */
static void load_set(struct system *system, const struct set *set, u64 rows)
{
	unsigned int i;

	system->nr_rows = 0;
	system->nr_pooled = 0;
	system->nr_columns = 0;
	system->kept = 0;
	system->paired = false;
	system->nr_basis_changes = 0;
	system->empty = set->contradictory;
	for_each_bit(i, rows)
		if (!system->empty)
			load(system, &set->rows[i], 1, 0, NO_COLUMN, 0);
	spend(system->nr_rows + 1);
}

/* Adds @a_times * @a + @b_times * @b >= 0. */
static void add_sum(struct system *system, const struct row *a, s64 a_times,
		    const struct row *b, s64 b_times)
{
	s128 constant =
		(s128)a->constant * a_times + (s128)b->constant * b_times;
	struct row *row = next_row(system);
	unsigned int column;

	if (!row || constant > SMALL_MAX || constant < -SMALL_MAX)
		return;
	row->constant = (s64)constant;
	for_each_bit(column, a->columns | b->columns)
		if (!put_factor(row, column,
				factor_in(a, column) * a_times +
					factor_in(b, column) * b_times))
			return;
	insert_row(system, row);
}

/* Moves the rows that have @column to @taken. Returns their number. */
static unsigned int take_rows(struct system *system, unsigned int column,
			      struct row *taken)
{
	unsigned int count = 0, i = 0;

	while (i < system->nr_rows) {
		struct row *row = system->rows[i];

		if (!(row->columns & BIT_ULL(column))) {
			i++;
			continue;
		}
		taken[count++] = *row;
		system->rows[i] = system->rows[--system->nr_rows];
		system->rows[system->nr_rows] = row;
	}
	return count;
}

static void eliminate(struct system *system, unsigned int column)
{
	struct row taken[MAX_ROWS];
	unsigned int count = take_rows(system, column, taken), i, j;

	for (i = 0; i < count && !system->empty; i++) {
		if (taken[i].factor[column] < 0)
			continue;
		for (j = 0; j < count; j++)
			if (taken[j].factor[column] < 0)
				add_sum(system, &taken[i],
					-taken[j].factor[column], &taken[j],
					taken[i].factor[column]);
		spend(count / 2);
	}
}

/*
 * Uses the equality @row to remove a column, or else changes the basis to make
 * its factors smaller, as in Euclid's algorithm. False if it is of no use.
 */
static bool use_equality(struct system *system, const struct row *row)
{
	unsigned int column, pivot = NO_COLUMN, count, i;
	u64 movable = row->columns & ~system->kept;
	struct row step = *row, taken[MAX_ROWS];
	s64 least = INT64_MAX;

	for_each_bit(column, movable) {
		if (magnitude(row->factor[column]) < least) {
			least = magnitude(row->factor[column]);
			pivot = column;
		}
	}
	if (!movable || (least > 1 && movable == BIT_ULL(pivot)))
		return false;
	if (least > 1) {
		if (system->nr_basis_changes++ >= MAX_BASIS_CHANGES)
			return false;
		step.constant = 0;
		for_each_bit(column, row->columns)
			put_factor(&step, column,
				   row->factor[column] / row->factor[pivot]);
		put_factor(&step, pivot, 0);
	}
	least = least > 1 ? 1 : row->factor[pivot];
	count = take_rows(system, pivot, taken);
	for (i = 0; i < count && !system->empty; i++)
		add_sum(system, &taken[i], 1, &step,
			-least * taken[i].factor[pivot]);
	spend(count);
	return true;
}

static bool use_any_equality(struct system *system)
{
	unsigned int i, j;

	for (i = 0; system->paired && i < system->nr_rows; i++) {
		const struct row *row = system->rows[i];

		for (j = 0; j < i; j++)
			if (system->rows[j]->constant == -row->constant &&
			    parallel(system->rows[j], row, -1) &&
			    use_equality(system, row))
				return true;
	}
	system->paired = false;
	return false;
}

/* The column that makes the fewest rows, of those that lose nothing if any. */
static unsigned int choose_column(const struct system *system)
{
	int bounds[2][MAX_COLUMNS] = {}, least = INT32_MAX;
	unsigned int column, best = NO_COLUMN, i;
	u64 present = 0, steep[2] = {};

	for (i = 0; i < system->nr_rows; i++) {
		const struct row *row = system->rows[i];

		present |= row->columns;
		for_each_bit(column, row->columns) {
			bool upper = row->factor[column] < 0;

			bounds[upper][column]++;
			if (magnitude(row->factor[column]) > 1)
				steep[upper] |= BIT_ULL(column);
		}
	}
	for_each_bit(column, present & ~system->kept) {
		int cost = (bounds[0][column] - 1) * (bounds[1][column] - 1);

		if (steep[0] & steep[1] & BIT_ULL(column))
			cost += MAX_ROWS * MAX_ROWS;
		if (cost < least) {
			least = cost;
			best = column;
		}
	}
	return best;
}

static bool find_contradiction(struct system *system)
{
	while (!system->empty) {
		unsigned int column;

		if (use_any_equality(system))
			continue;
		column = choose_column(system);
		if (column == NO_COLUMN)
			break;
		eliminate(system, column);
	}
	return system->empty;
}

bool set_is_empty(const struct set *set)
{
	struct system system;

	load_set(&system, set, set_all_rows(set));
	return find_contradiction(&system);
}

/* Whether @sign * @row + @offset >= 0 leaves nothing of the set. */
static bool rules_out(const struct set *set, const struct affine *skipped,
		      const struct affine *row, int sign, s64 offset)
{
	s64 constant = plus(sign * row->constant, offset);
	struct system system;
	unsigned int i;

	for (i = 0; i < set->nr_rows; i++)
		if (&set->rows[i] != skipped &&
		    affine_parallel(&set->rows[i], row, -sign) &&
		    set->rows[i].constant < -constant)
			return true;
	load_set(&system, set,
		 set_linked_rows(set, affine_variables(row)) &
			 ~(skipped ? BIT_ULL(skipped - set->rows) : 0));
	load(&system, row, sign, offset, NO_COLUMN, 0);
	return find_contradiction(&system);
}

bool set_implies(const struct set *set, const struct affine *row)
{
	return rules_out(set, NULL, row, -1, -1);
}

bool set_excludes(const struct set *set, const struct affine *row)
{
	return rules_out(set, NULL, row, 1, 0);
}

bool set_row_is_redundant(const struct set *set, unsigned int index)
{
	return rules_out(set, &set->rows[index], &set->rows[index], -1, -1);
}

struct range set_range(const struct set *set, const struct affine *a)
{
	struct range range = { NO_LOW, NO_HIGH };
	struct system system;
	unsigned int column, i;

	if (!a->nr_terms)
		return (struct range){ a->constant, a->constant };
	load_set(&system, set, set_linked_rows(set, affine_variables(a)));
	column = column_of(&system, NO_SYMBOL);
	if (column == NO_COLUMN)
		return range;
	system.kept = BIT_ULL(column);
	load(&system, a, 1, 0, column, -1);
	load(&system, a, -1, 0, column, 1);
	if (find_contradiction(&system))
		return (struct range){ 1, 0 };
	for (i = 0; i < system.nr_rows; i++) {
		if (system.rows[i]->factor[column] > 0)
			range.low = -system.rows[i]->constant;
		else
			range.high = system.rows[i]->constant;
	}
	return range;
}

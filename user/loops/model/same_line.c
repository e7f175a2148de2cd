// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A flattened array, as in a[i * N + j], has rows that its type does not show.
 * Two accesses to one line are in the same row or in neighbours. With a case for
 * each, nothing has to be divided by the length of a row.
 */
#include "loops/model/order.h"

#define MAX_ROWS_APART 3

struct meeting {
	const struct access *now;
	s64 line_bytes;
	set_taker take;
	void *data;
};

static bool has_unknowns(const struct affine *a)
{
	return affine_variables(a) >> OTHER;
}

/* The terms of @gap whose factors reach @least, divided by their *@content. */
static struct affine leading_terms(const struct affine *gap, s64 least,
				   s64 *content)
{
	struct affine leading = affine_constant(0);
	unsigned int i;

	for (i = 0; i < gap->nr_terms; i++)
		if (magnitude(gap->factor[i]) >= least)
			leading = affine_with(&leading, gap->factor[i],
					      gap->symbol[i]);
	*content = affine_content(&leading);
	return affine_floor(&leading, *content);
}

/* Finds the difference of two row numbers, and the few @values that it has. */
static bool find_rows(const struct set *set, const struct affine *gap,
		      s64 line_bytes, struct affine *rows_apart, s64 *row_bytes,
		      struct range *values)
{
	struct set near;
	unsigned int i;

	for (i = 0; i < gap->nr_terms; i++) {
		if (magnitude(gap->factor[i]) <= line_bytes)
			continue;
		*rows_apart = leading_terms(gap, magnitude(gap->factor[i]),
					    row_bytes);
		if (*row_bytes <= line_bytes || !has_unknowns(rows_apart))
			continue;
		set_copy(&near, set);
		set_add_range(&near, gap,
			      (struct range){ 1 - line_bytes, line_bytes - 1 });
		*values = set_range(&near, rows_apart);
		if ((s128)values->high - values->low < MAX_ROWS_APART)
			return true;
	}
	return false;
}

static void meet(const struct meeting *meeting, const struct set *set,
		 const struct affine *offset, const struct affine *line)
{
	const struct access *now = meeting->now;
	struct affine gap = affine_minus(offset, &now->offset, 0), rows_apart;
	struct range values;
	struct set part;
	s64 row_bytes, apart;

	if (!find_rows(set, &gap, meeting->line_bytes, &rows_apart, &row_bytes,
		       &values)) {
		set_copy(&part, set);
		set_add_equal(&part, line, &now->line[now->rank - 1]);
		meeting->take(&part, meeting->data);
		return;
	}
	for (apart = values.low; apart <= values.high; apart++) {
		struct affine in_row = affine_combine(1, offset, -row_bytes,
						      &rows_apart,
						      times(row_bytes, apart));
		struct affine its_line =
			affine_floor(&in_row, meeting->line_bytes);

		set_copy(&part, set);
		set_add_range(&part, &rows_apart,
			      (struct range){ apart, apart });
		meet(meeting, &part, &in_row, &its_line);
	}
}

void where_same_line(const struct set *set, struct instant then,
		     const struct access *now, s64 line_bytes, set_taker take,
		     void *data)
{
	struct substitution change = { 0, then.access->depth, then.at };
	struct meeting meeting = { now, line_bytes, take, data };
	struct affine index, offset;
	struct set same_row;
	unsigned int i;

	set_copy(&same_row, set);
	for (i = 0; i + 1 < now->rank; i++) {
		index = affine_substitute(&then.access->line[i], &change);
		set_add_equal(&same_row, &index, &now->line[i]);
	}
	if (same_row.contradictory)
		return;
	index = affine_substitute(&then.access->line[i], &change);
	offset = affine_substitute(&then.access->offset, &change);
	meet(&meeting, &same_row, &offset, &index);
}

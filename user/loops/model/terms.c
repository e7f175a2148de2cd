// SPDX-License-Identifier: GPL-2.0-or-later
#include "loops/model/distance.h"
#include "loops/poly/union.h"

#define MAX_ROWS 4096
#define MAX_TERMS 16384
#define ROW_SLOTS (2 * MAX_ROWS)

/* A row that was met before, and what it came to. */
struct known_row {
	struct affine row;
	condition_t condition;
};

void distance_init(struct distance *distance, const struct set *where)
{
	size_t table_bytes = ROW_SLOTS * sizeof(void *);

	*distance = (struct distance){
		.where = where,
		.rows = arena_alloc(&work->kept, MAX_ROWS * sizeof(void *)),
		.terms = arena_alloc(&work->kept,
				     MAX_TERMS * sizeof(struct term)),
		.known = memset(arena_alloc(&work->kept, table_bytes), 0,
				table_bytes),
	};
}

struct affine condition_row(const struct distance *distance,
			    condition_t condition)
{
	const struct affine *row = distance->rows[condition / 2];

	return condition % 2 ? row_negate(row) : *row;
}

static const struct known_row **slot_of(const struct distance *distance,
					const struct affine *row)
{
	u64 slot = affine_hash(row) % ROW_SLOTS;

	while (distance->known[slot] &&
	       !affine_equal(&distance->known[slot]->row, row))
		slot = (slot + 1) % ROW_SLOTS;
	return &distance->known[slot];
}

static condition_t condition_of(struct distance *distance,
				const struct affine *row)
{
	const struct known_row **slot = slot_of(distance, row), *opposite;
	struct known_row *fresh;
	struct affine negation;

	if (*slot)
		return (*slot)->condition;
	if (distance->nr_known++ == MAX_ROWS)
		abandon("a stack distance has too many conditions");
	negation = row_negate(row);
	opposite = *slot_of(distance, &negation);
	fresh = arena_alloc(&work->kept, sizeof(*fresh));
	fresh->row = *row;
	if (set_implies(distance->where, row)) {
		fresh->condition = ALWAYS;
	} else if (opposite && opposite->condition != ALWAYS) {
		fresh->condition = opposite->condition ^ 1;
	} else {
		fresh->condition = 2 * distance->nr_rows;
		distance->rows[distance->nr_rows++] = &fresh->row;
	}
	*slot = fresh;
	return fresh->condition;
}

/* Sorted, so that equal guards look alike. Returns their number. */
static unsigned int conditions_of(struct distance *distance,
				  const struct set *guard,
				  condition_t *conditions)
{
	unsigned int count = 0, i, at;

	for (i = 0; i < guard->nr_rows; i++) {
		condition_t condition = condition_of(distance, &guard->rows[i]);

		if (condition == ALWAYS)
			continue;
		for (at = count++; at && conditions[at - 1] > condition; at--)
			conditions[at] = conditions[at - 1];
		conditions[at] = condition;
	}
	return count;
}

void distance_add(struct distance *distance, const struct set *guard,
		  const struct polynomial *count)
{
	struct term *term, *end = distance->terms + distance->nr_terms;
	condition_t conditions[SET_MAX_ROWS];
	unsigned int length = conditions_of(distance, guard, conditions);
	size_t bytes = length * sizeof(*conditions);

	spend(distance->nr_terms / 32);
	for (term = distance->terms; term < end; term++) {
		if (term->nr_conditions == length &&
		    !memcmp(term->conditions, conditions, bytes)) {
			term->count = polynomial_store(
				&work->kept,
				polynomial_add(term->count, count));
			return;
		}
	}
	if (distance->nr_terms++ == MAX_TERMS)
		abandon("a stack distance has too many terms");
	*term = (struct term){ polynomial_store(&work->kept, count),
			       arena_copy(&work->kept, conditions, bytes),
			       length };
}

void distance_add_changed(struct distance *distance,
			  const struct distance *other,
			  const struct substitution *change)
{
	struct arena_mark mark = arena_mark(&work->scratch);
	const struct term *term;
	struct set guard, both;
	unsigned int i;

	for (term = other->terms; term < other->terms + other->nr_terms;
	     term++) {
		set_init(&guard);
		for (i = 0; i < term->nr_conditions; i++) {
			struct affine row =
				condition_row(other, term->conditions[i]);

			row = affine_substitute(&row, change);
			set_add(&guard, &row);
		}
		if (guard.contradictory ||
		    !sets_intersect(&both, &guard, distance->where))
			continue;
		distance_add(distance, &guard,
			     polynomial_replace(term->count, change->first,
						change->values));
		arena_release(&work->scratch, mark);
	}
}

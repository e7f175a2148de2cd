// SPDX-License-Identifier: GPL-2.0-or-later
#include "loops/poly/union.h"

static void push(struct set **list, struct set *member)
{
	member->next = *list;
	*list = member;
}

void union_push(struct set **list, const struct set *set)
{
	push(list, union_of(set));
}

void union_add(struct set **list, const struct set *set)
{
	if (!set_is_empty(set))
		union_push(list, set);
}

struct set *union_of(const struct set *set)
{
	return set_store(&work->scratch, set);
}

bool sets_intersect(struct set *both, const struct set *a, const struct set *b)
{
	unsigned int i;

	set_copy(both, a);
	both->contradictory |= b->contradictory;
	for (i = 0; i < b->nr_rows; i++)
		set_add(both, &b->rows[i]);
	return !set_is_empty(both);
}

/* Leaves in @cuts only the rows that are needed to cut them out of @whole. */
static void drop_needless_cuts(struct set *cuts, const struct set *whole)
{
	struct set rest;
	unsigned int i, j;

	for (i = cuts->nr_rows; i--;)
		if (set_implies(whole, &cuts->rows[i]))
			set_remove_row(cuts, i);
	for (i = cuts->nr_rows; i-- && cuts->nr_rows > 1;) {
		set_copy(&rest, whole);
		for (j = 0; j < cuts->nr_rows; j++)
			if (j != i)
				set_add(&rest, &cuts->rows[j]);
		if (set_implies(&rest, &cuts->rows[i]))
			set_remove_row(cuts, i);
	}
}

static void add_difference(struct set **list, const struct set *whole,
			   const struct set *hole)
{
	struct set cuts, inside, outside;
	unsigned int i;

	set_copy(&cuts, hole);
	drop_needless_cuts(&cuts, whole);
	set_copy(&inside, whole);
	for (i = 0; i < cuts.nr_rows; i++) {
		set_copy(&outside, &inside);
		set_add_negation(&outside, &cuts.rows[i]);
		union_add(list, &outside);
		set_add(&inside, &cuts.rows[i]);
	}
}

struct set *union_subtract(struct set *list, const struct set *holes)
{
	struct set *member, *next, both;

	for (; holes; holes = holes->next) {
		for (member = list, list = NULL; member; member = next) {
			next = member->next;
			if (sets_intersect(&both, member, holes))
				add_difference(&list, member, holes);
			else
				push(&list, member);
		}
	}
	return list;
}

/* Shares out the rows of @a: to @hull if they hold in @b too, else to @cuts. */
static void sort_rows(const struct set *a, const struct set *b,
		      struct set *hull, struct set *cuts)
{
	unsigned int i;

	set_init(cuts);
	for (i = 0; i < a->nr_rows; i++)
		set_add(set_implies(b, &a->rows[i]) ? hull : cuts, &a->rows[i]);
}

/* Whether two opposite rows leave a gap between the sets. */
static bool plainly_apart(const struct set *a, const struct set *b)
{
	unsigned int i, j;

	for (i = 0; i < a->nr_rows; i++)
		for (j = 0; j < b->nr_rows; j++)
			if (affine_parallel(&a->rows[i], &b->rows[j], -1) &&
			    a->rows[i].constant < -b->rows[j].constant - 1)
				return true;
	return false;
}

bool sets_merge(struct set *merged, const struct set *a, const struct set *b)
{
	struct set a_cuts, b_cuts, outside;
	unsigned int i, j;

	if (plainly_apart(a, b))
		return false;
	set_init(merged);
	sort_rows(a, b, merged, &a_cuts);
	sort_rows(b, a, merged, &b_cuts);
	for (i = 0; i < a_cuts.nr_rows; i++) {
		set_copy(&outside, merged);
		set_add_negation(&outside, &a_cuts.rows[i]);
		for (j = 0; j < b_cuts.nr_rows; j++)
			if (!set_implies(&outside, &b_cuts.rows[j]))
				return false;
	}
	set_drop_redundant(merged);
	return true;
}

static bool holds_in_all(const struct set *list, const struct affine *row)
{
	for (; list; list = list->next)
		if (!set_implies(list, row))
			return false;
	return true;
}

/* The parts of a min() of three make one set, although no two of them do. */
static struct set *merge_all(const struct set *list)
{
	const struct set *member;
	struct set hull;
	unsigned int i;

	set_init(&hull);
	for (member = list; member; member = member->next)
		for (i = 0; i < member->nr_rows; i++)
			if (holds_in_all(list, &member->rows[i]))
				set_add(&hull, &member->rows[i]);
	set_drop_redundant(&hull);
	return union_subtract(union_of(&hull), list) ? NULL : union_of(&hull);
}

static void add_merging(struct set **list, struct set *set)
{
	struct set **link = list, merged;

	while (*link) {
		if (sets_merge(&merged, set, *link)) {
			set = union_of(&merged);
			*link = (*link)->next;
			link = list;
		} else {
			link = &(*link)->next;
		}
	}
	push(list, set);
}

struct set *union_coalesce(struct set *list)
{
	struct set *result = NULL, *next, *single = NULL;

	if (list && list->next)
		single = merge_all(list);
	if (single)
		return single;
	for (; list; list = next) {
		next = list->next;
		set_drop_redundant(list);
		add_merging(&result, list);
	}
	return result;
}

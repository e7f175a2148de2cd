// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "loops/model/cases.h"
#include "loops/poly/union.h"
#include "util/alloc.h"
#include "util/search.h"

#define MAX_ACCESSES 50000

/* What is around a statement. */
struct scope {
	struct nest *nest;
	unsigned int depth;
	const struct statement *loops[MAX_DEPTH];
	struct valuation values;
};

static void add_list(const struct scope *scope, const struct statement *list,
		     const struct set *set);

void nest_fault(struct nest *nest, struct place place, const char *fault)
{
	nest->fault = fault;
	nest->fault_place = place;
	abandon(fault);
}

static void check_extents(const struct scope *scope, unsigned int number,
			  const struct set *set)
{
	const struct reference *reference =
		&scope->nest->program->references[number];
	const struct value_case *value;
	unsigned int i;

	for (i = 0; i < reference->rank; i++) {
		struct range extent = { 0, reference->extent[i] - 1 };

		if (!reference->extent[i])
			continue;
		for (value = cases_of(reference->subscript[i], set,
				      &scope->values);
		     value; value = value->next)
			scope->nest->out_of_bounds[number] |= leaves_range(
				value->where, &value->value, extent);
	}
}

/* @access has the first @known parts of its line. */
static void add_access(const struct scope *scope, struct access *access,
		       unsigned int known, const struct set *set)
{
	struct nest *nest = scope->nest;
	const struct reference *reference =
		&nest->program->references[access->reference];
	bool last = known + 1 == access->rank;
	const struct value_case *value;

	if (known == access->rank) {
		if (nest->nr_accesses == MAX_ACCESSES)
			abandon("the references split into too many cases");
		access->domain = set_store(&work->kept, set);
		*append(nest->accesses, nest->nr_accesses) = *access;
		return;
	}
	for (value = cases_of(last ? reference->offset :
				     reference->subscript[known],
			      set, &scope->values);
	     value; value = value->next) {
		struct affine index = set_simplify(value->where, &value->value);

		access->offset = index;
		index = affine_floor(&index, last ? nest->line_bytes : 1);
		access->line[known] = set_simplify(value->where, &index);
		add_access(scope, access, known + 1, value->where);
	}
}

static void add_reference(const struct scope *scope, unsigned int number,
			  const struct set *set)
{
	const struct reference *reference =
		&scope->nest->program->references[number];
	struct access access = { .reference = number,
				 .array = reference->array,
				 .depth = scope->depth,
				 .rank = reference->rank };

	memcpy(access.loops, scope->loops, sizeof(access.loops));
	check_extents(scope, number, set);
	add_access(scope, &access, 0, set);
}

static void add_branch(const struct scope *scope,
		       const struct statement *branch, const struct set *set)
{
	struct set *sides[2] = {};
	const struct set *part;
	int truth;

	split_by_truth(branch->condition, set, &scope->values, sides);
	for (truth = 0; truth < 2; truth++) {
		const struct statement *arm = truth ? branch->body :
						      branch->otherwise;

		for (part = arm ? union_coalesce(sides[truth]) : NULL; part;
		     part = part->next)
			add_list(scope, arm, part);
	}
}

/* Splits @set by the innermost loop's condition, with @counter as its counter. */
static void test_round(const struct scope *scope, const struct set *set,
		       struct affine counter, bool reached,
		       struct set *sides[2])
{
	const struct statement *loop = scope->loops[scope->depth - 1];
	struct valuation round = scope->values;

	round.counters[scope->depth - 1] = counter;
	round.blamed = reached ? scope->nest : NULL;
	if (reached)
		cases_of(loop->counter_fits, set, &round);
	split_by_truth(loop->condition, set, &round, sides);
}

/* @rounds has no end yet: the innermost loop's condition is to give it one. */
static void add_rounds(const struct scope *scope, const struct set *rounds)
{
	const struct statement *loop = scope->loops[scope->depth - 1];
	const struct affine *counter =
		&scope->values.counters[scope->depth - 1];
	struct affine next = affine_scale(1, counter, loop->step);
	struct affine round = affine_symbol(scope->depth - 1);
	struct set *now[2] = {}, *later[2] = {};
	const struct set *part;

	for (part = rounds; part; part = part->next)
		test_round(scope, part, *counter, false, now);
	for (part = now[0]; part; part = part->next)
		test_round(scope, part, next, false, later);
	if (later[1])
		abandon("a loop's condition may hold again after it has failed");

	for (part = union_coalesce(now[1]); part; part = part->next) {
		if (set_range(part, &round).high == NO_HIGH)
			nest_fault(scope->nest, loop->place,
				   "the loop never ends");
		test_round(scope, part, next, true, later);
		add_list(scope, loop->body, part);
	}
}

/*
 * Where the rounds of a loop that steps by 1 or -1 are counted from. Any origin
 * is right. The corner of a tile is best, as it keeps the tile's size out of
 * the formulas; so this takes the steep terms of a start, if it has any.
 */
static struct affine origin_of(const struct value_case *start)
{
	struct affine origin = affine_constant(0);
	unsigned int i;

	for (; start && !origin.nr_terms; start = start->next)
		for (i = 0; i < start->value.nr_terms; i++)
			if (!is_quotient(start->value.symbol[i]) &&
			    magnitude(start->value.factor[i]) > 1)
				origin = affine_with(&origin,
						     start->value.factor[i],
						     start->value.symbol[i]);
	return origin;
}

/* With a step of 1 or -1 the start is only a bound, so its cases can merge. */
static void add_loop(const struct scope *outer, const struct statement *loop,
		     const struct set *set)
{
	const struct value_case *start =
		cases_of(loop->start, set, &outer->values);
	struct set *all = NULL, *unused[2] = {}, rounds;
	struct affine origin = origin_of(start), gone;
	bool unit = magnitude(loop->step) == 1;
	struct scope scope = *outer;
	struct affine *counter = &scope.values.counters[scope.depth];

	scope.loops[scope.depth++] = loop;
	for (; start; start = start->next) {
		test_round(&scope, start->where, start->value, true, unused);
		*counter = affine_with(unit ? &origin : &start->value,
				       loop->step, outer->depth);
		gone = affine_minus(counter, &start->value, 0);
		gone = affine_scale(loop->step > 0 ? 1 : -1, &gone, 0);
		set_copy(&rounds, start->where);
		set_add(&rounds, &gone);
		if (unit)
			union_add(&all, &rounds);
		else
			add_rounds(&scope, union_of(&rounds));
	}
	add_rounds(&scope, all);
}

static void add_list(const struct scope *scope, const struct statement *list,
		     const struct set *set)
{
	struct arena_mark mark = arena_mark(&work->scratch);

	for (; list; list = list->next) {
		if (list->kind == STATEMENT_ACCESS)
			add_reference(scope, list->reference, set);
		else if (list->kind == STATEMENT_BRANCH)
			add_branch(scope, list, set);
		else
			add_loop(scope, list, set);
		arena_release(&work->scratch, mark);
	}
}

DEFINE_ORDER(by_reference, access, reference)

void nest_build(struct nest *nest)
{
	struct scope scope = { .nest = nest, .values.blamed = nest };
	struct set everywhere;

	set_init(&everywhere);
	add_list(&scope, nest->program->body, &everywhere);
	if (nest->nr_accesses)
		qsort(nest->accesses, nest->nr_accesses,
		      sizeof(*nest->accesses), by_reference);
}

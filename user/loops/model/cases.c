// SPDX-License-Identifier: GPL-2.0-or-later
#include "loops/model/cases.h"
#include "loops/poly/count.h"
#include "loops/poly/union.h"

static void add_case(struct value_case **list, const struct set *where,
		     struct affine value)
{
	struct value_case *fresh = scratch_alloc(sizeof(*fresh));

	spend(1);
	*fresh = (struct value_case){ *list, where, value };
	*list = fresh;
}

/* Adds the part of @set in which @test lies in @range, if there is any. */
static void add_part(struct value_case **list, const struct set *set,
		     const struct affine *test, struct range range,
		     struct affine value)
{
	struct set part;

	set_copy(&part, set);
	set_add_range(&part, test, range);
	if (!set_is_empty(&part))
		add_case(list, union_of(&part), value);
}

/* One value where @test is at least 0, and another where it is not. */
static void add_by_sign(struct value_case **list, const struct set *set,
			const struct affine *test, struct affine if_natural,
			struct affine if_negative)
{
	if (set_implies(set, test)) {
		add_case(list, set, if_natural);
	} else if (set_excludes(set, test)) {
		add_case(list, set, if_negative);
	} else {
		add_part(list, set, test, (struct range){ 0, NO_HIGH },
			 if_natural);
		add_part(list, set, test, (struct range){ NO_LOW, -1 },
			 if_negative);
	}
}

static void add_is_zero(struct value_case **list, const struct set *set,
			const struct affine *test)
{
	add_part(list, set, test, (struct range){ NO_LOW, -1 },
		 affine_constant(0));
	add_part(list, set, test, (struct range){ 0, 0 }, affine_constant(1));
	add_part(list, set, test, (struct range){ 1, NO_HIGH },
		 affine_constant(0));
}

static void add_binary(struct value_case **list, enum operation operation,
		       const struct affine *a, const struct value_case *b)
{
	struct affine excess = affine_minus(a, &b->value, 0);

	if (operation == OP_ADD)
		add_case(list, b->where, affine_combine(1, a, 1, &b->value, 0));
	else if (operation == OP_LESS)
		add_by_sign(list, b->where, &excess, affine_constant(0),
			    affine_constant(1));
	else
		add_is_zero(list, b->where, &excess);
}

/* C rounds toward 0. */
static void add_division(struct value_case **list, const struct expr *expr,
			 const struct value_case *a)
{
	struct affine raised = affine_scale(1, &a->value, expr->value - 1);
	struct affine down = affine_floor(&a->value, expr->value);
	struct affine up = affine_floor(&raised, expr->value);

	if (expr->operation == OP_REMAINDER) {
		down = affine_combine(1, &a->value, -expr->value, &down, 0);
		up = affine_combine(1, &a->value, -expr->value, &up, 0);
	}
	add_by_sign(list, a->where, &a->value, down, up);
}

static bool has_values(const struct set *set, const struct affine *value,
		       struct range range)
{
	struct set part;

	set_copy(&part, set);
	set_add_range(&part, value, range);
	return set_count(&part);
}

bool leaves_range(const struct set *set, const struct affine *value,
		  struct range range)
{
	struct range seen = set_range(set, value);

	return (seen.low < range.low &&
		has_values(set, value,
			   (struct range){ NO_LOW, range.low - 1 })) ||
	       (seen.high > range.high &&
		has_values(set, value,
			   (struct range){ range.high + 1, NO_HIGH }));
}

static void add_results(struct value_case **list, const struct expr *expr,
			const struct value_case *a,
			const struct valuation *valuation)
{
	const struct value_case *b;

	switch (expr->operation) {
	case OP_SCALE:
		add_case(list, a->where,
			 affine_scale(narrow(expr->value), &a->value, 0));
		break;
	case OP_FLOOR_DIVIDE:
		add_case(list, a->where, affine_floor(&a->value, expr->value));
		break;
	case OP_DIVIDE:
	case OP_REMAINDER:
		add_division(list, expr, a);
		break;
	case OP_WITHIN:
		if (valuation->blamed &&
		    leaves_range(a->where, &a->value,
				 (struct range){ expr->value, expr->most }))
			nest_fault(valuation->blamed, expr->place,
				   expr->complaint);
		add_case(list, a->where, a->value);
		break;
	default:
		for (b = cases_of(expr->operand[1], a->where, valuation); b;
		     b = b->next)
			add_binary(list, expr->operation, &a->value, b);
	}
}

static struct value_case *choices_of(const struct expr *expr,
				     const struct set *set,
				     const struct valuation *valuation)
{
	struct value_case *list = NULL;
	const struct value_case *arm;
	struct set *sides[2] = {};
	const struct set *part;
	int truth;

	split_by_truth(expr->operand[0], set, valuation, sides);
	for (truth = 0; truth < 2; truth++)
		for (part = sides[truth]; part; part = part->next)
			for (arm = cases_of(expr->operand[2 - truth], part,
					    valuation);
			     arm; arm = arm->next)
				add_case(&list, arm->where, arm->value);
	return list;
}

struct value_case *cases_of(const struct expr *expr, const struct set *set,
			    const struct valuation *valuation)
{
	struct value_case *list = NULL;
	const struct value_case *a;

	spend(1);
	if (expr->operation == OP_CONSTANT)
		add_case(&list, set, affine_constant(expr->value));
	else if (expr->operation == OP_COUNTER)
		add_case(&list, set, valuation->counters[expr->value]);
	else if (expr->operation == OP_SELECT)
		list = choices_of(expr, set, valuation);
	else
		for (a = cases_of(expr->operand[0], set, valuation); a;
		     a = a->next)
			add_results(&list, expr, a, valuation);
	return list;
}

void split_by_truth(const struct expr *expr, const struct set *set,
		    const struct valuation *valuation, struct set *sides[2])
{
	struct value_case *zeros = NULL;
	const struct value_case *a;

	for (a = cases_of(expr, set, valuation); a; a = a->next)
		add_is_zero(&zeros, a->where, &a->value);
	for (a = zeros; a; a = a->next)
		union_push(&sides[!a->value.constant], a->where);
}

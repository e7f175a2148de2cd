// SPDX-License-Identifier: GPL-2.0-or-later
/* Builds expressions from C's operators. */
#include "loops/front/reader.h"

#define MAX_NODES 20000

static bool is_constant(const struct expr *a)
{
	return a->operation == OP_CONSTANT;
}

static const uint8_t nr_operands[] = {
	[OP_ADD] = 2,	    [OP_SCALE] = 1,	   [OP_DIVIDE] = 1,
	[OP_REMAINDER] = 1, [OP_FLOOR_DIVIDE] = 1, [OP_LESS] = 2,
	[OP_EQUAL] = 2,	    [OP_SELECT] = 3,	   [OP_WITHIN] = 1,
};

/* A constant that overflows, or does not fit, matters only if it is reached. */
static void fold(struct expr *expr)
{
	const struct expr *fault = NULL;
	int64_t value = expr_evaluate(expr, NULL, &fault);

	if (!fault)
		*expr = (struct expr){ .value = value, .nr_nodes = 1 };
}

const struct expr *make_expr(struct reader *reader, struct expr model)
{
	unsigned int count = nr_operands[model.operation], i;
	bool constant = count;

	model.nr_nodes = 1;
	for (i = 0; i < count; i++) {
		if (!model.operand[i])
			return NULL;
		model.nr_nodes += model.operand[i]->nr_nodes;
		constant &= is_constant(model.operand[i]);
	}
	if (model.nr_nodes > MAX_NODES) {
		reader->problem.text = "it has over 20,000 operations";
		reader->problem.of_data = false;
		return NULL;
	}
	if (constant)
		fold(&model);
	return memcpy(program_alloc(reader->program, sizeof(model)), &model,
		      sizeof(model));
}

const struct expr *make_constant(struct reader *reader, int64_t value)
{
	return make_expr(reader, (struct expr){ .value = value });
}

const struct expr *make_binary(struct reader *reader, enum operation operation,
			       const struct expr *a, const struct expr *b)
{
	if (operation == OP_ADD && a && is_constant(a) && !a->value)
		return b;
	return make_expr(reader, (struct expr){ .operation = operation,
						.operand = { a, b } });
}

const struct expr *make_unary(struct reader *reader, enum operation operation,
			      const struct expr *a, int64_t value)
{
	return make_expr(reader, (struct expr){ .operation = operation,
						.value = value,
						.operand = { a } });
}

const struct expr *make_select(struct reader *reader,
			       const struct expr *condition,
			       const struct expr *a, const struct expr *b)
{
	if (condition && is_constant(condition))
		return condition->value ? a : b;
	return make_expr(reader,
			 (struct expr){ .operation = OP_SELECT,
					.operand = { condition, a, b } });
}

const struct expr *make_difference(struct reader *reader, const struct expr *a,
				   const struct expr *b)
{
	return make_binary(reader, OP_ADD, a,
			   make_unary(reader, OP_SCALE, b, -1));
}

const struct expr *make_not(struct reader *reader, const struct expr *a)
{
	return make_select(reader, a, make_constant(reader, 0),
			   make_constant(reader, 1));
}

const struct expr *make_fitting(struct reader *reader, const struct expr *a,
				CXType type, CXCursor cursor)
{
	autofree char *name = take_string(clang_getTypeSpelling(type));
	struct expr check = {
		.operation = OP_WITHIN,
		.operand = { a },
		.place = place_of(reader, cursor),
		.complaint = owned_text(
			reader,
			"a value does not fit its type, %s, and would wrap around",
			name),
	};

	integer_limits(type, &check.value, &check.most);
	return make_expr(reader, check);
}

static const struct expr *make_product(struct reader *reader, CXCursor cursor,
				       const struct expr *a,
				       const struct expr *b)
{
	if (is_constant(b))
		return make_unary(reader, OP_SCALE, a, b->value);
	if (is_constant(a))
		return make_unary(reader, OP_SCALE, b, a->value);
	return not_affine(reader, cursor,
			  "it multiplies two values that both vary");
}

static const struct expr *make_division(struct reader *reader, CXCursor cursor,
					enum operation operation,
					const struct expr *a,
					const struct expr *b)
{
	if (!is_constant(b))
		return not_affine(reader, cursor,
				  "it divides by a value that varies");
	if (!b->value || b->value == INT64_MIN)
		return not_affine(reader, cursor, "it divides by %lld",
				  (long long)b->value);
	if (b->value > 0)
		return make_unary(reader, operation, a, b->value);
	a = make_unary(reader, operation, a, -b->value);
	return operation == OP_DIVIDE ? make_unary(reader, OP_SCALE, a, -1) : a;
}

static const struct expr *make_shift(struct reader *reader, CXCursor cursor,
				     enum operation operation,
				     const struct expr *a, const struct expr *b)
{
	if (!is_constant(b) || b->value < 0 || b->value > 62)
		return not_affine(
			reader, cursor,
			"it shifts by other than a constant up to 62");
	return make_unary(reader, operation, a, (int64_t)BIT_ULL(b->value));
}

/* A mask of only low bits is a modulo, and one of only high bits rounds down. */
static const struct expr *make_mask(struct reader *reader, CXCursor cursor,
				    const struct expr *a, const struct expr *b)
{
	const struct expr *rounded;
	u64 low;

	if (is_constant(a) && is_constant(b))
		return make_constant(reader, a->value & b->value);
	if (is_constant(a))
		return make_mask(reader, cursor, b, a);
	low = b->value < 0 ? ~b->value : b->value;
	if (!is_constant(b) || (low & (low + 1)) || low >= BIT_ULL(62))
		return not_affine(
			reader, cursor,
			"it uses & with other than a run of low or high bits");
	rounded = make_unary(reader, OP_FLOOR_DIVIDE, a, (int64_t)low + 1);
	rounded = make_unary(reader, OP_SCALE, rounded, (int64_t)low + 1);
	return b->value < 0 ? rounded : make_difference(reader, a, rounded);
}

const struct expr *make_operation(struct reader *reader, CXCursor cursor,
				  enum CXBinaryOperatorKind kind,
				  const struct expr *a, const struct expr *b)
{
	autofree char *spelling = NULL;

	if (!a || !b)
		return NULL;
	switch (kind) {
	case CXBinaryOperator_Add:
	case CXBinaryOperator_AddAssign:
		return make_binary(reader, OP_ADD, a, b);
	case CXBinaryOperator_Sub:
	case CXBinaryOperator_SubAssign:
		return make_difference(reader, a, b);
	case CXBinaryOperator_Mul:
	case CXBinaryOperator_MulAssign:
		return make_product(reader, cursor, a, b);
	case CXBinaryOperator_Div:
	case CXBinaryOperator_DivAssign:
		return make_division(reader, cursor, OP_DIVIDE, a, b);
	case CXBinaryOperator_Rem:
	case CXBinaryOperator_RemAssign:
		return make_division(reader, cursor, OP_REMAINDER, a, b);
	case CXBinaryOperator_Shl:
	case CXBinaryOperator_ShlAssign:
		return make_shift(reader, cursor, OP_SCALE, a, b);
	case CXBinaryOperator_Shr:
	case CXBinaryOperator_ShrAssign:
		return make_shift(reader, cursor, OP_FLOOR_DIVIDE, a, b);
	case CXBinaryOperator_And:
	case CXBinaryOperator_AndAssign:
		return make_mask(reader, cursor, a, b);
	case CXBinaryOperator_LT:
		return make_binary(reader, OP_LESS, a, b);
	case CXBinaryOperator_GT:
		return make_binary(reader, OP_LESS, b, a);
	case CXBinaryOperator_LE:
		return make_not(reader, make_binary(reader, OP_LESS, b, a));
	case CXBinaryOperator_GE:
		return make_not(reader, make_binary(reader, OP_LESS, a, b));
	case CXBinaryOperator_EQ:
		return make_binary(reader, OP_EQUAL, a, b);
	case CXBinaryOperator_NE:
		return make_not(reader, make_binary(reader, OP_EQUAL, a, b));
	default:
		spelling =
			take_string(clang_getBinaryOperatorKindSpelling(kind));
		return not_affine(reader, cursor, "it uses the operator %s",
				  spelling);
	}
}

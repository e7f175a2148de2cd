// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reads integer expressions. Unsigned sums and products may wrap on the way, so
 * they are checked only where their value is used.
 */
#include "loops/front/reader.h"

static const struct expr *read_wrapping(struct reader *reader, CXCursor cursor);

const struct expr *read_integer(struct reader *reader, CXCursor cursor)
{
	const struct expr *value = read_wrapping(reader, cursor);

	if (value && is_unsigned(type_of(cursor)))
		return make_fitting(reader, value, type_of(cursor), cursor);
	return value;
}

static const struct expr *read_truth(struct reader *reader, CXCursor cursor)
{
	return make_select(reader, read_integer(reader, cursor),
			   make_constant(reader, 1), make_constant(reader, 0));
}

static const struct expr *read_constant(struct reader *reader, CXCursor cursor)
{
	CXEvalResult result = clang_Cursor_Evaluate(cursor);
	const struct expr *value = NULL;

	if (result && clang_EvalResult_getKind(result) == CXEval_Int &&
	    (!clang_EvalResult_isUnsignedInt(result) ||
	     clang_EvalResult_getAsUnsigned(result) <= INT64_MAX))
		value = make_constant(reader,
				      clang_EvalResult_getAsLongLong(result));
	else
		set_problem(reader, cursor, false,
			    "it is no constant that fits 63 bits");
	if (result)
		clang_EvalResult_dispose(result);
	return value;
}

/* Tiling tools write bounds as floor((double)a / (double)b), or with ceil(). */
static const struct expr *read_rounded(struct reader *reader, CXCursor cursor)
{
	const struct expr *a, *b;
	autofree char *name = NULL;
	CXCursor ratio;
	int sign;

	cursor = bare(cursor);
	if (cursor.kind != CXCursor_CallExpr)
		return NULL;
	name = name_of(cursor);
	sign = !strcmp(name, "floor") - !strcmp(name, "ceil");
	if (!sign)
		return NULL;
	ratio = bare(last_child_of(cursor));
	if (!is_binary(ratio, CXBinaryOperator_Div) ||
	    type_of(ratio).kind != CXType_Double)
		return NULL;
	a = read_integer(reader, child_of(ratio, 0));
	b = a ? read_integer(reader, child_of(ratio, 1)) : NULL;
	if (!b || b->operation != OP_CONSTANT || b->value <= 0)
		return NULL;
	a = make_unary(reader, OP_SCALE, a, sign);
	a = make_unary(reader, OP_FLOOR_DIVIDE, a, b->value);
	return make_unary(reader, OP_SCALE, a, sign);
}

static const struct expr *read_choice(struct reader *reader, CXCursor cursor)
{
	const struct expr *condition =
		read_integer(reader, child_of(cursor, 0));
	const struct expr *if_true;

	if (!condition)
		return NULL;
	if (condition->operation == OP_CONSTANT)
		return read_wrapping(
			reader, child_of(cursor, condition->value ? 1 : 2));
	if_true = read_wrapping(reader, child_of(cursor, 1));
	if (!if_true)
		return NULL;
	return make_select(reader, condition, if_true,
			   read_wrapping(reader, child_of(cursor, 2)));
}

/* A floating-point expression, if it is sure to be a whole number. */
static const struct expr *read_float(struct reader *reader, CXCursor cursor)
{
	set_problem(reader, cursor, true, "it uses a value that is no integer");
	if (type_of(cursor).kind != CXType_Double)
		return NULL;
	if (is_conversion(cursor))
		return read_integer(reader, last_child_of(cursor));
	if (cursor.kind == CXCursor_ConditionalOperator)
		return read_choice(reader, cursor);
	return read_rounded(reader, cursor);
}

static const struct expr *convert(struct reader *reader, CXCursor cursor,
				  const struct expr *value, CXType from,
				  CXType to)
{
	int64_t from_least, from_most, to_least, to_most;

	if (to.kind == CXType_Bool)
		return make_not(reader, make_not(reader, value));
	if (is_integer(from)) {
		integer_limits(from, &from_least, &from_most);
		integer_limits(to, &to_least, &to_most);
		if (to_least <= from_least && from_most <= to_most)
			return value;
	}
	return make_fitting(reader, value, to, cursor);
}

static const struct expr *read_conversion(struct reader *reader,
					  CXCursor cursor)
{
	CXCursor inner = last_child_of(cursor);
	CXType from = type_of(inner), to = type_of(cursor);

	if (from.kind == to.kind || (is_integer(from) && !is_unsigned(from) &&
				     is_unsigned(to) && to.kind != CXType_Bool))
		return read_wrapping(reader, inner);
	if (!is_integer(from) && !any_within(inner, is_variable_use, NULL))
		return read_constant(reader, cursor);
	return convert(reader, cursor, read_integer(reader, inner), from, to);
}

static const struct expr *read_unary(struct reader *reader, CXCursor cursor)
{
	CXCursor operand = child_of(cursor, 0);

	switch (clang_getCursorUnaryOperatorKind(cursor)) {
	case CXUnaryOperator_Plus:
	case CXUnaryOperator_Extension:
		return read_wrapping(reader, operand);
	case CXUnaryOperator_Minus:
		return make_unary(reader, OP_SCALE,
				  read_wrapping(reader, operand), -1);
	case CXUnaryOperator_Not:
		return make_difference(reader, make_constant(reader, -1),
				       read_wrapping(reader, operand));
	case CXUnaryOperator_LNot:
		return make_not(reader, read_integer(reader, operand));
	default:
		return is_data(reader, cursor,
			       "it uses part of a complex number");
	}
}

static const struct expr *read_binary(struct reader *reader, CXCursor cursor)
{
	enum CXBinaryOperatorKind kind =
		clang_getCursorBinaryOperatorKind(cursor);
	bool may_wrap =
		kind == CXBinaryOperator_Add || kind == CXBinaryOperator_Sub ||
		kind == CXBinaryOperator_Mul || kind == CXBinaryOperator_And;
	const struct expr *(*read)(struct reader *, CXCursor) =
		may_wrap ? read_wrapping : read_integer;
	const struct expr *a = read(reader, child_of(cursor, 0)), *b;
	CXCursor right = child_of(cursor, 1);
	struct problem first = reader->problem;

	/* If either side depends on data, no value of the other would help. */
	if (!a) {
		if (first.of_data || read(reader, right) ||
		    !reader->problem.of_data)
			reader->problem = first;
		return NULL;
	}
	if (kind == CXBinaryOperator_LAnd)
		return make_select(reader, a, read_truth(reader, right),
				   make_constant(reader, 0));
	if (kind == CXBinaryOperator_LOr)
		return make_select(reader, a, make_constant(reader, 1),
				   read_truth(reader, right));
	b = read(reader, right);
	return make_operation(reader, cursor, kind, a, b);
}

static const struct expr *read_wrapping(struct reader *reader, CXCursor cursor)
{
	auto_ascend unsigned int *level = descend(reader, cursor);

	if (!level)
		return NULL;
	if (is_in_memory(cursor) && !is_conversion(cursor))
		return is_data(reader, cursor,
			       "it depends on data read from memory");
	if (!is_integer(type_of(cursor)))
		return read_float(reader, cursor);
	if (is_modification(cursor))
		return not_affine(reader, cursor, "it modifies a variable");
	if (is_conversion(cursor))
		return read_conversion(reader, cursor);

	switch (cursor.kind) {
	case CXCursor_DeclRefExpr:
		return is_variable_use(cursor, NULL) ?
			       read_variable(reader, cursor) :
			       read_constant(reader, cursor);
	case CXCursor_MemberRefExpr:
		return is_data(reader, cursor,
			       "it uses a member of a structure");
	case CXCursor_UnaryOperator:
		return read_unary(reader, cursor);
	case CXCursor_BinaryOperator:
		return read_binary(reader, cursor);
	case CXCursor_ConditionalOperator:
		return read_choice(reader, cursor);
	case CXCursor_CallExpr:
		return read_call(reader, cursor);
	case CXCursor_StmtExpr:
		return read_result(reader, child_of(cursor, 0));
	default:
		if (cursor.kind != CXCursor_UnaryExpr &&
		    any_within(cursor, is_variable_use, NULL))
			return not_affine(
				reader, cursor,
				"it has a form that is not understood");
		return read_constant(reader, cursor);
	}
}

/* As in a += b, where a holds @value. */
static const struct expr *read_compound(struct reader *reader, CXCursor cursor,
					const struct expr *value)
{
	enum CXBinaryOperatorKind kind =
		clang_getCursorBinaryOperatorKind(cursor);
	CXCursor operand = child_of(cursor, 1);
	CXType type = type_of(operand);

	if (!is_integer(type))
		return is_data(reader, operand,
			       "it uses a value that is no integer");
	/* The tree does not show that a is converted to the type of b. */
	if (is_unsigned(type) && (kind == CXBinaryOperator_DivAssign ||
				  kind == CXBinaryOperator_RemAssign))
		value = make_fitting(reader, value, type, cursor);
	return make_operation(reader, cursor, kind, value,
			      read_integer(reader, operand));
}

const struct expr *read_new_value(struct reader *reader, CXCursor cursor)
{
	CXCursor target = child_of(cursor, 0);
	const struct expr *value;

	if (cursor.kind == CXCursor_BinaryOperator)
		return read_integer(reader, child_of(cursor, 1));
	value = read_integer(reader, target);
	if (!value)
		return NULL;
	if (cursor.kind == CXCursor_UnaryOperator)
		value = make_binary(
			reader, OP_ADD, value,
			make_constant(reader, is_decrement(cursor) ? -1 : 1));
	else
		value = read_compound(reader, cursor, value);
	return make_fitting(reader, value, type_of(target), cursor);
}

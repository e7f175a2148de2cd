// SPDX-License-Identifier: GPL-2.0-or-later
/* An expression reads from left to right, and then writes. */
#include "loops/front/reader.h"

static int read_operands(struct reader *reader, CXCursor cursor)
{
	cleanup_cursors struct cursors operands = children_of(cursor);
	size_t i;

	for (i = 0; i < operands.count; i++)
		if (clang_isExpression(operands.at[i].kind) &&
		    read_effects(reader, operands.at[i]))
			return -1;
	return 0;
}

static int read_scalar_modification(struct reader *reader, CXCursor cursor,
				    CXCursor target)
{
	CXCursor variable = variable_named(target);
	const struct location *location = NULL;
	const struct expr *value = NULL;
	CXType type = type_of(target);
	struct problem problem;

	if (clang_Cursor_isNull(variable) && is_pointer_or_array(type))
		return refuse(reader, cursor,
			      "a pointer in a structure must not change");
	if (clang_Cursor_isNull(variable) ||
	    !(is_integer(type) || is_pointer_or_array(type)))
		return read_operands(reader, cursor);
	if (is_integer(type))
		value = read_new_value(reader, cursor);
	else
		location = read_new_target(reader, cursor);
	problem = reader->problem;
	if (!location && read_operands(reader, cursor))
		return -1;
	reader->problem = problem;
	bind_variable(reader, variable, value, location);
	return 0;
}

static int read_modification(struct reader *reader, CXCursor cursor)
{
	CXCursor target = bare(child_of(cursor, 0));

	while (is_unary(target, CXUnaryOperator_Real) ||
	       is_unary(target, CXUnaryOperator_Imag))
		target = bare(child_of(target, 0));
	if (!is_in_memory(target))
		return read_scalar_modification(reader, cursor, target);
	if (cursor.kind != CXCursor_BinaryOperator &&
	    add_access(reader, target, false))
		return -1;
	if (cursor.kind != CXCursor_UnaryOperator &&
	    read_effects(reader, child_of(cursor, 1)))
		return -1;
	return add_access(reader, target, true);
}

/* Taking an address reads nothing, provided that it is affine. */
static int read_address(struct reader *reader, CXCursor cursor)
{
	return read_pointer(reader, cursor) ? 0 : blame(reader, "an address");
}

int read_effects(struct reader *reader, CXCursor cursor)
{
	auto_ascend unsigned int *level = descend(reader, cursor);
	CXCursor block;

	if (!level)
		return -1;
	if (is_conversion(cursor))
		return read_effects(reader, last_child_of(cursor));
	if (is_modification(cursor))
		return read_modification(reader, cursor);
	if (is_unary(cursor, CXUnaryOperator_AddrOf) ||
	    (is_in_memory(cursor) && is_array(type_of(cursor))))
		return read_address(reader, cursor);
	if (is_in_memory(cursor))
		return add_access(reader, cursor, false);
	if (is_binary(cursor, CXBinaryOperator_LAnd))
		return read_branch(reader, child_of(cursor, 0),
				   child_of(cursor, 1), clang_getNullCursor(),
				   true);
	if (is_binary(cursor, CXBinaryOperator_LOr))
		return read_branch(reader, child_of(cursor, 0),
				   clang_getNullCursor(), child_of(cursor, 1),
				   true);

	switch (cursor.kind) {
	case CXCursor_UnaryExpr: /* sizeof */
		return 0;
	case CXCursor_ConditionalOperator:
		return read_branch(reader, child_of(cursor, 0),
				   child_of(cursor, 1), child_of(cursor, 2),
				   true);
	case CXCursor_CallExpr:
		return check_pure(reader, cursor) ?:
						    read_operands(reader, cursor);
	case CXCursor_StmtExpr:
		block = child_of(cursor, 0);
		return read_statements(reader, &block, 1);
	case CXCursor_UnexposedExpr:
	case CXCursor_GenericSelectionExpr:
		return refuse(reader, cursor,
			      "this form of expression cannot be modelled");
	default:
		return read_operands(reader, cursor);
	}
}

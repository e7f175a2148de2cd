// SPDX-License-Identifier: GPL-2.0-or-later
/* The value that a loop leaves in its counter, as a remainder loop needs it. */
#include "loops/front/reader.h"

/* What @expr gains with each 1 of the counter at @depth; false if that varies. */
static bool find_slope(const struct expr *expr, int64_t depth, int64_t *slope)
{
	int64_t slopes[ARRAY_SIZE(expr->operand)] = {};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(slopes) && expr->operand[i]; i++)
		if (!find_slope(expr->operand[i], depth, &slopes[i]))
			return false;
	*slope = 0;
	switch (expr->operation) {
	case OP_COUNTER:
		*slope = expr->value == depth;
		return true;
	case OP_ADD:
	case OP_WITHIN:
		return !__builtin_add_overflow(slopes[0], slopes[1], slope);
	case OP_SCALE:
		return !__builtin_mul_overflow(slopes[0], expr->value, slope);
	default:
		return !slopes[0] && !slopes[1] && !slopes[2];
	}
}

/* Something that is above 0 just where @test holds, if that is one comparison. */
static const struct expr *read_margin(struct reader *reader, CXCursor test)
{
	bool less = is_binary(test, CXBinaryOperator_LT);
	bool more = is_binary(test, CXBinaryOperator_GT);
	bool below = less || is_binary(test, CXBinaryOperator_LE);
	bool above = more || is_binary(test, CXBinaryOperator_GE);
	const struct expr *greater, *lesser;

	if (!below && !above)
		return NULL;
	greater = read_integer(reader, child_of(test, below));
	lesser = read_integer(reader, child_of(test, above));
	return make_binary(reader, OP_ADD,
			   make_constant(reader, !less && !more),
			   make_difference(reader, greater, lesser));
}

const struct expr *read_exit_value(struct reader *reader,
				   const struct statement *loop, CXCursor test,
				   CXCursor counter)
{
	const struct expr *margin = read_margin(reader, bare(test)), *rounds;
	const struct binding *inside = reader->bindings;
	int64_t slope;

	if (!margin || !find_slope(margin, reader->depth, &slope) ||
	    __builtin_mul_overflow(slope, -loop->step, &slope) || slope <= 0)
		return NULL;
	bind_variable(reader, counter, loop->start, NULL);
	margin = read_margin(reader, bare(test));
	reader->bindings = inside;

	rounds = make_unary(reader, OP_FLOOR_DIVIDE,
			    make_binary(reader, OP_ADD, margin,
					make_constant(reader, slope - 1)),
			    slope);
	rounds = make_select(reader,
			     make_binary(reader, OP_LESS,
					 make_constant(reader, 0), margin),
			     rounds, make_constant(reader, 0));
	return make_binary(reader, OP_ADD, loop->start,
			   make_unary(reader, OP_SCALE, rounds, loop->step));
}

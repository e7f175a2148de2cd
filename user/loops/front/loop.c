// SPDX-License-Identifier: GPL-2.0-or-later
#include "loops/front/reader.h"

/* The parts of a for statement. */
struct header {
	CXCursor condition;
	CXCursor increment;
	CXCursor body;
	CXCursor counter;
};

static int find_counter(struct reader *reader, struct header *header)
{
	cleanup_cursors struct cursors stepped = {}, changed = {};
	size_t i;

	add_modified(&stepped, header->increment);
	add_modified(&changed, header->body);
	for (i = 0; i < stepped.count; i++)
		if (is_integer(type_of(stepped.at[i])) &&
		    names_variable(header->condition, stepped.at[i]))
			break;
	if (i == stepped.count)
		return refuse(
			reader, header->condition,
			"the loop is not affine: it has no integer counter that it both tests and steps");
	header->counter = stepped.at[i];
	if (cursors_have(&changed, header->counter))
		return refuse(
			reader, header->body,
			"the loop is not affine: its body modifies its counter, %s",
			owned_name(reader, header->counter));
	return 0;
}

/* What the loop modifies has no one value in it, or after it. */
static void forget_modified(struct reader *reader, CXCursor loop,
			    const struct header *header)
{
	cleanup_cursors struct cursors variables = {};
	size_t i;

	add_modified(&variables, header->increment);
	add_modified(&variables, header->body);
	for (i = 0; i < variables.count; i++) {
		set_problem(
			reader, loop, true,
			"it uses %s, which changes from one round of this loop to the next",
			owned_name(reader, variables.at[i]));
		bind_variable(reader, variables.at[i], NULL, NULL);
	}
}

/* Whether @value is @counter plus a constant, which is added to *@step. */
static bool find_step(const struct expr *value, const struct expr *counter,
		      int64_t *step)
{
	int side;

	if (value->operation == OP_WITHIN)
		return find_step(value->operand[0], counter, step);
	for (side = 0; side < 2 && value->operation == OP_ADD; side++)
		if (value->operand[side]->operation == OP_CONSTANT)
			return !__builtin_add_overflow(
				       *step, value->operand[side]->value,
				       step) &&
			       find_step(value->operand[!side], counter, step);
	return value == counter;
}

static int read_step(struct reader *reader, const struct header *header,
		     const struct expr *counter, int64_t *step)
{
	size_t nr_references = reader->program->nr_references;
	const struct binding *before = reader->bindings, *after;

	if (read_effects(reader, header->increment))
		return -1;
	after = find_binding(reader->bindings, header->counter);
	reader->bindings = before;
	if (!after->value) {
		reader->problem = after->problem;
		return blame(reader, "the loop's step");
	}
	if (reader->program->nr_references > nr_references ||
	    !find_step(after->value, counter, step) || !*step ||
	    *step == INT64_MIN)
		return refuse(
			reader, header->increment,
			"the loop's step is not affine: it must add a constant other than 0");
	return 0;
}

/* i != n acts as i < n, or i > n, provided that the counter arrives at n. */
static const struct expr *read_arrival(struct reader *reader,
				       const struct header *header,
				       const struct statement *loop,
				       const struct expr *counter)
{
	CXCursor bound = child_of(bare(header->condition), 1);
	const struct expr *end = read_integer(reader, bound);
	struct expr rounds = {
		.operation = OP_WITHIN,
		.most = INT64_MAX,
		.place = place_of(reader, header->condition),
		.complaint =
			"the loop never ends: its counter starts past its end",
	};

	rounds.operand[0] = make_unary(
		reader, OP_SCALE, make_difference(reader, end, loop->start),
		loop->step);
	return make_binary(
		reader, OP_LESS,
		make_unary(reader, OP_SCALE,
			   make_difference(reader, counter, loop->start),
			   loop->step),
		make_expr(reader, rounds));
}

static bool tests_arrival(const struct header *header, int64_t step)
{
	CXCursor test = bare(header->condition);

	return (step == 1 || step == -1) &&
	       is_binary(test, CXBinaryOperator_NE) &&
	       clang_equalCursors(variable_named(child_of(test, 0)),
				  header->counter) &&
	       !names_variable(child_of(test, 1), header->counter);
}

static int read_header(struct reader *reader, CXCursor cursor,
		       const struct header *header, struct statement *loop)
{
	const struct expr *counter =
		make_expr(reader, (struct expr){ .operation = OP_COUNTER,
						 .value = reader->depth });
	CXCursor use = first_use_of(header->condition, header->counter);

	loop->place = place_of(reader, cursor);
	loop->start = read_variable(reader, use);
	if (!loop->start)
		return blame(reader, "the loop's start");
	forget_modified(reader, cursor, header);
	bind_variable(reader, header->counter, counter, NULL);
	if (read_step(reader, header, counter, &loop->step))
		return -1;
	loop->counter_fits =
		make_fitting(reader, counter, type_of(header->counter), use);
	loop->condition = tests_arrival(header, loop->step) ?
				  read_arrival(reader, header, loop, counter) :
				  read_integer(reader, header->condition);
	return loop->condition ? 0 : blame(reader, "the loop's condition");
}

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

/*
 * What the loop leaves in its counter, as a remainder loop needs it; NULL if
 * there is no formula. The counter is bound as inside the loop.
 */
static const struct expr *read_exit_value(struct reader *reader,
					  const struct header *header,
					  const struct statement *loop)
{
	CXCursor test = bare(header->condition);
	const struct expr *margin = read_margin(reader, test), *rounds;
	const struct binding *inside = reader->bindings;
	int64_t slope;

	if (!margin || !find_slope(margin, reader->depth, &slope) ||
	    __builtin_mul_overflow(slope, -loop->step, &slope) || slope <= 0)
		return NULL;
	bind_variable(reader, header->counter, loop->start, NULL);
	margin = read_margin(reader, test);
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

/* libclang leaves out empty clauses, so three parts may begin with the start. */
static bool lacks_a_clause(const struct cursors *parts)
{
	return parts->count < 3 ||
	       (parts->count == 3 && (parts->at->kind == CXCursor_DeclStmt ||
				      is_modification(bare(*parts->at))));
}

int read_loop(struct reader *reader, CXCursor cursor)
{
	cleanup_cursors struct cursors parts = children_of(cursor);
	const struct binding *before;
	const struct expr *last;
	struct statement *loop;
	struct header header;

	if (lacks_a_clause(&parts))
		return refuse(
			reader, cursor,
			"the loop is not affine: it needs a condition and a step");
	if (reader->depth == MAX_DEPTH)
		return refuse(reader, cursor, "loops nest over %d deep",
			      MAX_DEPTH);
	header = (struct header){ .condition = parts.at[parts.count - 3],
				  .increment = parts.at[parts.count - 2],
				  .body = parts.at[parts.count - 1] };
	if (find_counter(reader, &header) ||
	    read_statements(reader, parts.at, parts.count - 3))
		return -1;

	before = reader->bindings;
	loop = add_statement(reader, STATEMENT_LOOP);
	if (read_header(reader, cursor, &header, loop))
		return -1;
	last = read_exit_value(reader, &header, loop);
	reader->tail = &loop->body;
	reader->depth++;
	if (read_loop_body(reader, &header.body, 1))
		return -1;
	reader->depth--;
	reader->tail = &loop->next;
	reader->bindings = before;
	forget_modified(reader, cursor, &header);
	if (last)
		bind_variable(reader, header.counter, last, NULL);
	return 0;
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include "loops/front/reader.h"

struct statement *add_statement(struct reader *reader, enum statement_kind kind)
{
	struct statement *statement =
		program_alloc(reader->program, sizeof(*statement));

	statement->kind = kind;
	*reader->tail = statement;
	reader->tail = &statement->next;
	return statement;
}

/* A list of statements, and the way to read it. */
struct arm {
	const CXCursor *list;
	size_t count;
	int (*read)(struct reader *reader, const CXCursor *list, size_t count);
};

static int read_arm(struct reader *reader, struct statement **start,
		    const struct arm *arm)
{
	reader->tail = start;
	return arm->count ? arm->read(reader, arm->list, arm->count) : 0;
}

/* With no condition to choose by, the arms follow one another. */
static void join_arms(struct reader *reader, struct statement *branch)
{
	struct statement **end = &branch->body;

	while (*end)
		end = &(*end)->next;
	*end = branch->otherwise;
	branch->otherwise = NULL;
	branch->condition = make_constant(reader, 1);
}

static int read_arms(struct reader *reader, CXCursor test,
		     const struct arm arms[2], bool both_if_data)
{
	const struct expr *condition = read_integer(reader, test);
	struct problem problem = reader->problem;
	const struct binding *before, *if_true;
	struct statement *branch;
	size_t nr_references;

	if (read_effects(reader, test))
		return -1;
	if (condition && condition->operation == OP_CONSTANT)
		return read_arm(reader, reader->tail, &arms[!condition->value]);

	nr_references = reader->program->nr_references;
	before = reader->bindings;
	branch = add_statement(reader, STATEMENT_BRANCH);
	branch->condition = condition;
	branch->place = place_of(reader, test);
	if (read_arm(reader, &branch->body, &arms[0]))
		return -1;
	if_true = reader->bindings;
	reader->bindings = before;
	if (read_arm(reader, &branch->otherwise, &arms[1]))
		return -1;
	reader->tail = &branch->next;

	reader->problem = problem;
	if (!condition && reader->program->nr_references > nr_references &&
	    !(both_if_data && problem.of_data))
		return blame(reader, "a condition");
	if (!condition)
		join_arms(reader, branch);
	merge_bindings(reader, test, condition, before, if_true);
	return 0;
}

int read_branch(struct reader *reader, CXCursor condition, CXCursor if_true,
		CXCursor if_false, bool both_if_data)
{
	const struct arm arms[2] = {
		{ &if_true, !clang_Cursor_isNull(if_true), read_statements },
		{ &if_false, !clang_Cursor_isNull(if_false), read_statements },
	};

	return read_arms(reader, condition, arms, both_if_data);
}

static bool only_continues(CXCursor cursor)
{
	if (cursor.kind == CXCursor_CompoundStmt)
		cursor = child_of(cursor, 0);
	return cursor.kind == CXCursor_ContinueStmt;
}

int read_loop_body(struct reader *reader, const CXCursor *list, size_t count)
{
	for (; count; list++, count--) {
		cleanup_cursors struct cursors parts = children_of(*list);
		const struct arm arms[2] = {
			{},
			{ list + 1, count - 1, read_loop_body },
		};

		if (list->kind == CXCursor_CompoundStmt && count == 1)
			return read_loop_body(reader, parts.at, parts.count);
		if (list->kind == CXCursor_IfStmt && parts.count == 2 &&
		    only_continues(parts.at[1]))
			return read_arms(reader, parts.at[0], arms, false);
		if (read_statements(reader, list, 1))
			return -1;
	}
	return 0;
}

static int read_declaration(struct reader *reader, CXCursor variable)
{
	CXCursor value = clang_Cursor_getVarDeclInitializer(variable);
	const struct binding *before = reader->bindings;

	if (variable.kind != CXCursor_VarDecl ||
	    clang_Cursor_hasVarDeclGlobalStorage(variable))
		return 0;
	if (is_array(type_of(variable)) && !clang_Cursor_isNull(value))
		return refuse(
			reader, variable,
			"the writes of an array's initialiser cannot be modelled; make it static, or use a loop");
	bind_initial(reader, variable, value);
	if (clang_Cursor_isNull(value) ||
	    (reader->bindings != before && reader->bindings->target))
		return 0;
	return read_effects(reader, value);
}

static int read_statement(struct reader *reader, CXCursor cursor)
{
	auto_ascend unsigned int *level = descend(reader, cursor);
	cleanup_cursors struct cursors parts = {};

	if (!level)
		return -1;
	/* Expressions that prove too long have no place of their own. */
	reader->problem.place = place_of(reader, cursor);
	if (clang_isExpression(cursor.kind))
		return read_effects(reader, cursor);
	if (clang_isDeclaration(cursor.kind))
		return read_declaration(reader, cursor);

	switch (cursor.kind) {
	case CXCursor_ForStmt:
		return read_loop(reader, cursor);
	case CXCursor_IfStmt:
		return read_branch(reader, child_of(cursor, 0),
				   child_of(cursor, 1), child_of(cursor, 2),
				   false);
	case CXCursor_UnexposedStmt: /* a loop with a #pragma of its own */
	case CXCursor_CompoundStmt:
	case CXCursor_DeclStmt:
	case CXCursor_LabelStmt:
	case CXCursor_NullStmt:
		parts = children_of(cursor);
		return read_statements(reader, parts.at, parts.count);
	case CXCursor_WhileStmt:
	case CXCursor_DoStmt:
		return refuse(
			reader, cursor,
			"a while loop is not affine; write it as a for loop with a counter");
	case CXCursor_BreakStmt:
	case CXCursor_ContinueStmt:
	case CXCursor_GotoStmt:
	case CXCursor_ReturnStmt:
		return refuse(
			reader, cursor,
			"a jump (break, continue, goto or return) here is not affine");
	case CXCursor_SwitchStmt:
		return refuse(
			reader, cursor,
			"a switch is not affine; write it with if and else");
	default:
		return clang_isAttribute(cursor.kind) ?
			       0 :
			       refuse(reader, cursor,
				      "this form of statement cannot be modelled");
	}
}

int read_statements(struct reader *reader, const CXCursor *list, size_t count)
{
	for (; count; list++, count--)
		if (read_statement(reader, *list))
			return -1;
	return 0;
}

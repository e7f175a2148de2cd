// SPDX-License-Identifier: GPL-2.0-or-later
/* Calls: those that may stand in a statement, and those that give an index. */
#include "loops/front/reader.h"
#include "util/text.h"

#define BUILTIN_PREFIX "__builtin_"

/* Each may also end in f or l. */
static const char maths_functions[] =
	" acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh erf"
	" erfc exp exp10 exp2 expm1 fabs fdim floor fma fmax fmin fmod hypot ilogb"
	" ldexp lgamma llrint llround log log10 log1p log2 logb lrint lround"
	" nearbyint nextafter pow remainder rint round scalbn sin sinh sqrt tan"
	" tanh tgamma trunc j0 j1 jn y0 y1 yn isnan isinf isinf_sign isfinite"
	" signbit cabs carg cimag creal conj cexp clog cpow csqrt csin ccos ctan"
	" inf huge_val nan isnormal abs labs llabs min max floord ceild expect ";

static bool is_maths_function(const char *name)
{
	autofree char *word = NULL;
	size_t last;

	if (text_starts(name, BUILTIN_PREFIX))
		name += strlen(BUILTIN_PREFIX);
	word = xasprintf(" %s ", name);
	if (strstr(maths_functions, word))
		return true;
	last = strlen(name);
	if (word[last] != 'f' && word[last] != 'l')
		return false;
	word[last] = ' ';
	word[last + 1] = '\0';
	return strstr(maths_functions, word);
}

static CXCursor body_of(CXCursor function)
{
	return last_child_of(clang_getCursorDefinition(function));
}

static bool is_impure(CXCursor cursor, void *data)
{
	struct reader *reader = data;

	if (cursor.kind == CXCursor_CallExpr)
		return check_pure(reader, cursor);
	if (is_modification(cursor))
		return clang_Cursor_hasVarDeclGlobalStorage(
			       variable_named(child_of(cursor, 0))) == 1;
	return cursor.kind == CXCursor_GCCAsmStmt || is_in_memory(cursor);
}

static bool is_const_attribute(CXCursor cursor, void *unused)
{
	return cursor.kind == CXCursor_ConstAttr;
}

int check_pure(struct reader *reader, CXCursor call)
{
	CXCursor function = clang_getCursorReferenced(call);
	autofree char *name = name_of(function);
	auto_ascend unsigned int *level = NULL;
	bool pure;

	if (function.kind != CXCursor_FunctionDecl)
		return refuse(reader, call,
			      "a call through a pointer may touch any memory");
	level = descend(reader, call);
	if (!level)
		return -1;
	if (body_of(function).kind == CXCursor_CompoundStmt)
		pure = !any_within(body_of(function), is_impure, reader);
	else
		pure = is_maths_function(name) ||
		       any_within(function, is_const_attribute, NULL);
	if (!pure)
		return refuse(
			reader, call,
			"the call to %s may touch memory; only pure functions of scalars can be modelled",
			name);
	return 0;
}

static const struct expr *read_list(struct reader *reader, const CXCursor *list,
				    size_t count);

/* An if whose first arm returns; the rest of the list is the other arm. */
static const struct expr *read_early_return(struct reader *reader,
					    const CXCursor *list, size_t count)
{
	cleanup_cursors struct cursors parts = children_of(*list);
	const struct expr *condition = read_integer(reader, parts.at[0]);
	const struct expr *first =
		condition ? read_list(reader, &parts.at[1], 1) : NULL;

	if (!first)
		return NULL;
	return make_select(reader, condition, first,
			   parts.count > 2 ?
				   read_list(reader, &parts.at[2], 1) :
				   read_list(reader, list + 1, count - 1));
}

static const struct expr *read_list(struct reader *reader, const CXCursor *list,
				    size_t count)
{
	cleanup_cursors struct cursors parts = children_of(*list);
	size_t i;

	if (list->kind == CXCursor_ReturnStmt && parts.count)
		return read_integer(reader, parts.at[0]);
	if (list->kind == CXCursor_CompoundStmt && parts.count &&
	    !clang_isExpression(parts.at[parts.count - 1].kind))
		return read_result(reader, *list);
	if (list->kind == CXCursor_IfStmt && (count > 1 || parts.count > 2))
		return read_early_return(reader, list, count);
	if (list->kind != CXCursor_DeclStmt || count == 1)
		return not_affine(
			reader, *list,
			"only declarations, if and return can compute it");
	/* A variable that the result does not use would hide such a call. */
	if (any_within(*list, is_impure, reader))
		return is_data(reader, *list,
			       "it comes from code that may touch memory");
	for (i = 0; i < parts.count; i++)
		if (parts.at[i].kind == CXCursor_VarDecl)
			bind_initial(reader, parts.at[i],
				     clang_Cursor_getVarDeclInitializer(
					     parts.at[i]));
	if (count == 2 && clang_isExpression(list[1].kind))
		return read_integer(reader, list[1]);
	return read_list(reader, list + 1, count - 1);
}

static bool has_side_effect(CXCursor cursor, void *unused)
{
	return is_modification(cursor) || is_in_memory(cursor);
}

const struct expr *read_result(struct reader *reader, CXCursor block)
{
	cleanup_cursors struct cursors list = children_of(block);
	const struct binding *bindings = reader->bindings;
	const struct expr *value;

	if (!list.count || any_within(block, has_side_effect, NULL))
		return is_data(
			reader, block,
			"it comes from code that assigns, or reads memory");
	if (list.count == 1 && clang_isExpression(list.at[0].kind))
		return read_integer(reader, list.at[0]);
	value = read_list(reader, list.at, list.count);
	reader->bindings = bindings;
	return value;
}

static const struct expr *read_inlined(struct reader *reader, CXCursor function,
				       const struct expr **arguments, int count)
{
	const struct binding *bindings = reader->bindings;
	const struct expr *value;
	int i;

	function = clang_getCursorDefinition(function);
	for (i = 0; i < count; i++)
		bind_variable(reader, clang_Cursor_getArgument(function, i),
			      arguments[i], NULL);
	value = read_result(reader, last_child_of(function));
	reader->bindings = bindings;
	return value;
}

/* Generated code often uses these without declaring them. */
static const struct expr *read_known(struct reader *reader, CXCursor call,
				     const struct expr **arguments, int count)
{
	const struct expr *a = arguments[0], *b = arguments[1];
	autofree char *name = name_of(call);
	bool up = !strcmp(name, "ceild");

	if (count == 1 && (!strcmp(name, "abs") || !strcmp(name, "labs") ||
			   !strcmp(name, "llabs")))
		b = make_unary(reader, OP_SCALE, a, -1);
	else if (count != 2)
		b = NULL;
	if (b && (count == 1 || !strcmp(name, "max")))
		return make_select(reader, make_binary(reader, OP_LESS, a, b),
				   b, a);
	if (b && !strcmp(name, "min"))
		return make_select(reader, make_binary(reader, OP_LESS, a, b),
				   a, b);
	if (b && !strcmp(name, "__builtin_expect"))
		return a;
	if (b && (up || !strcmp(name, "floord")) &&
	    b->operation == OP_CONSTANT && b->value > 0)
		return make_unary(
			reader, OP_FLOOR_DIVIDE,
			make_binary(reader, OP_ADD, a,
				    make_constant(reader,
						  up ? b->value - 1 : 0)),
			b->value);
	return is_data(reader, call, "it calls %s", name);
}

const struct expr *read_call(struct reader *reader, CXCursor call)
{
	CXCursor function = clang_getCursorReferenced(call);
	int count = clang_Cursor_getNumArguments(call), i;
	autofree const struct expr **arguments =
		xcalloc(count + 2, sizeof(void *));

	for (i = 0; i < count; i++) {
		arguments[i] =
			read_integer(reader, clang_Cursor_getArgument(call, i));
		if (!arguments[i])
			return NULL;
	}
	if (function.kind == CXCursor_FunctionDecl &&
	    body_of(function).kind == CXCursor_CompoundStmt)
		return read_inlined(reader, function, arguments, count);
	return read_known(reader, call, arguments, count);
}

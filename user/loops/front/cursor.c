// SPDX-License-Identifier: GPL-2.0-or-later
#include <limits.h>
#include <stdlib.h>

#include "loops/front/cursor.h"
#include "util/alloc.h"

void cursors_free(struct cursors *cursors)
{
	free(cursors->at);
}

bool cursors_have(const struct cursors *cursors, CXCursor cursor)
{
	size_t i;

	for (i = 0; i < cursors->count; i++)
		if (clang_equalCursors(cursors->at[i], cursor))
			return true;
	return false;
}

static enum CXChildVisitResult collect(CXCursor cursor, CXCursor parent,
				       CXClientData data)
{
	struct cursors *children = data;

	*append(children->at, children->count) = cursor;
	return CXChildVisit_Continue;
}

struct cursors children_of(CXCursor cursor)
{
	struct cursors children = {};

	clang_visitChildren(cursor, collect, &children);
	return children;
}

CXCursor child_of(CXCursor cursor, size_t index)
{
	cleanup_cursors struct cursors children = children_of(cursor);

	return index < children.count ? children.at[index] :
					clang_getNullCursor();
}

CXCursor last_child_of(CXCursor cursor)
{
	cleanup_cursors struct cursors children = children_of(cursor);

	return children.count ? children.at[children.count - 1] :
				clang_getNullCursor();
}

/* libclang has no name for an implicit conversion, nor for some builtins. */
static bool is_implicit_conversion(CXCursor cursor)
{
	cleanup_cursors struct cursors children = {};

	if (cursor.kind != CXCursor_UnexposedExpr)
		return false;
	children = children_of(cursor);
	return children.count == 1 &&
	       clang_equalRanges(clang_getCursorExtent(cursor),
				 clang_getCursorExtent(children.at[0]));
}

bool is_conversion(CXCursor cursor)
{
	return cursor.kind == CXCursor_CStyleCastExpr ||
	       cursor.kind == CXCursor_ParenExpr ||
	       is_implicit_conversion(cursor);
}

CXCursor bare(CXCursor cursor)
{
	while (cursor.kind == CXCursor_ParenExpr ||
	       is_implicit_conversion(cursor))
		cursor = child_of(cursor, 0);
	return cursor;
}

char *take_string(CXString string)
{
	const char *text = clang_getCString(string);
	char *copy = xstrdup(text ? text : "");

	clang_disposeString(string);
	return copy;
}

char *name_of(CXCursor cursor)
{
	return take_string(clang_getCursorSpelling(cursor));
}

CXCursor variable_named(CXCursor cursor)
{
	cursor = bare(cursor);
	if (cursor.kind != CXCursor_DeclRefExpr)
		return clang_getNullCursor();
	cursor = clang_getCursorReferenced(cursor);
	if (cursor.kind != CXCursor_VarDecl && cursor.kind != CXCursor_ParmDecl)
		return clang_getNullCursor();
	return clang_getCanonicalCursor(cursor);
}

bool is_variable_use(CXCursor cursor, void *unused)
{
	return cursor.kind == CXCursor_DeclRefExpr &&
	       !clang_Cursor_isNull(variable_named(cursor));
}

bool is_binary(CXCursor cursor, enum CXBinaryOperatorKind kind)
{
	return clang_getCursorBinaryOperatorKind(cursor) == kind;
}

bool is_unary(CXCursor cursor, enum CXUnaryOperatorKind kind)
{
	return clang_getCursorUnaryOperatorKind(cursor) == kind;
}

bool is_decrement(CXCursor cursor)
{
	return is_unary(cursor, CXUnaryOperator_PostDec) ||
	       is_unary(cursor, CXUnaryOperator_PreDec);
}

bool is_modification(CXCursor cursor)
{
	return cursor.kind == CXCursor_CompoundAssignOperator ||
	       is_binary(cursor, CXBinaryOperator_Assign) ||
	       is_unary(cursor, CXUnaryOperator_PostInc) ||
	       is_unary(cursor, CXUnaryOperator_PreInc) || is_decrement(cursor);
}

bool is_in_memory(CXCursor cursor)
{
	cursor = bare(cursor);
	if (cursor.kind == CXCursor_MemberRefExpr) {
		cursor = child_of(cursor, 0);
		return is_pointer_or_array(type_of(cursor)) ||
		       is_in_memory(cursor);
	}
	return cursor.kind == CXCursor_ArraySubscriptExpr ||
	       is_unary(cursor, CXUnaryOperator_Deref);
}

struct search {
	bool (*test)(CXCursor cursor, void *data);
	void *data;
};

static enum CXChildVisitResult search_below(CXCursor cursor, CXCursor parent,
					    CXClientData data)
{
	const struct search *search = data;

	return search->test(cursor, search->data) ? CXChildVisit_Break :
						    CXChildVisit_Recurse;
}

bool any_within(CXCursor cursor, bool (*test)(CXCursor cursor, void *data),
		void *data)
{
	struct search search = { test, data };

	return test(cursor, data) ||
	       clang_visitChildren(cursor, search_below, &search);
}

static bool note_modified(CXCursor cursor, void *data)
{
	struct cursors *variables = data;

	if (!is_modification(cursor) &&
	    !is_unary(cursor, CXUnaryOperator_AddrOf))
		return false;
	cursor = variable_named(child_of(cursor, 0));
	if (!clang_Cursor_isNull(cursor) && !cursors_have(variables, cursor))
		*append(variables->at, variables->count) = cursor;
	return false;
}

void add_modified(struct cursors *variables, CXCursor cursor)
{
	any_within(cursor, note_modified, variables);
}

/* Puts the use in place of the variable that is wanted. */
static bool find_use(CXCursor cursor, void *data)
{
	CXCursor *wanted = data;

	if (cursor.kind != CXCursor_DeclRefExpr ||
	    !clang_equalCursors(variable_named(cursor), *wanted))
		return false;
	*wanted = cursor;
	return true;
}

CXCursor first_use_of(CXCursor cursor, CXCursor variable)
{
	return any_within(cursor, find_use, &variable) ? variable :
							 clang_getNullCursor();
}

bool names_variable(CXCursor cursor, CXCursor variable)
{
	return !clang_Cursor_isNull(first_use_of(cursor, variable));
}

CXType type_of(CXCursor cursor)
{
	CXType type = clang_getCanonicalType(clang_getCursorType(cursor));

	if (type.kind == CXType_Enum)
		return clang_getCanonicalType(clang_getEnumDeclIntegerType(
			clang_getTypeDeclaration(type)));
	return type;
}

bool is_integer(CXType type)
{
	return type.kind >= CXType_Bool && type.kind <= CXType_Int128;
}

bool is_unsigned(CXType type)
{
	return type.kind >= CXType_Bool && type.kind <= CXType_UInt128;
}

bool is_array(CXType type)
{
	return type.kind == CXType_ConstantArray ||
	       type.kind == CXType_IncompleteArray ||
	       type.kind == CXType_VariableArray;
}

bool is_pointer_or_array(CXType type)
{
	return type.kind == CXType_Pointer || is_array(type);
}

CXType element_of(CXType type)
{
	return clang_getCanonicalType(is_array(type) ?
					      clang_getArrayElementType(type) :
					      clang_getPointeeType(type));
}

void integer_limits(CXType type, int64_t *least, int64_t *most)
{
	long long bits = clang_Type_getSizeOf(type) * CHAR_BIT;

	if (type.kind == CXType_Bool)
		bits = 1;
	bits -= !is_unsigned(type);
	*most = bits < 63 ? (int64_t)BIT_ULL(bits) - 1 : INT64_MAX;
	*least = is_unsigned(type) ? 0 : -*most - 1;
}

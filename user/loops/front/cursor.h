/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_FRONT_CURSOR_H
#define CACHEFIT_LOOPS_FRONT_CURSOR_H

/* Questions about libclang's syntax tree. */

#include <clang-c/Index.h>

#include "loops/program.h"

#define cleanup_cursors __attribute__((cleanup(cursors_free)))

struct cursors {
	CXCursor *at;
	size_t count;
};

void cursors_free(struct cursors *cursors);
bool cursors_have(const struct cursors *cursors, CXCursor cursor);

struct cursors children_of(CXCursor cursor);
/* A null cursor if there is none. */
CXCursor child_of(CXCursor cursor, size_t index);
CXCursor last_child_of(CXCursor cursor);
/* Without its parentheses and implicit conversions. */
CXCursor bare(CXCursor cursor);
bool is_conversion(CXCursor cursor);

/* A copy for the caller to free. */
char *take_string(CXString string);
char *name_of(CXCursor cursor);
/* The variable that an expression names, or a null cursor. */
CXCursor variable_named(CXCursor cursor);
bool is_variable_use(CXCursor cursor, void *unused);
/* Whether it is = or one of its compound forms, ++ or --. */
bool is_modification(CXCursor cursor);
bool is_decrement(CXCursor cursor);
/* Compound assignments are binary too. */
bool is_binary(CXCursor cursor, enum CXBinaryOperatorKind kind);
bool is_unary(CXCursor cursor, enum CXUnaryOperatorKind kind);
/* Whether it is a subscript, a dereference, or a member of one. */
bool is_in_memory(CXCursor cursor);

/* Calls @test on @cursor and all below it, until one gives true. */
bool any_within(CXCursor cursor, bool (*test)(CXCursor cursor, void *data),
		void *data);
/* Adds the variables that @cursor assigns, or takes the address of. */
void add_modified(struct cursors *variables, CXCursor cursor);
/* The first use of @variable within @cursor, or a null cursor. */
CXCursor first_use_of(CXCursor cursor, CXCursor variable);
bool names_variable(CXCursor cursor, CXCursor variable);

CXType type_of(CXCursor cursor);
bool is_integer(CXType type);
bool is_unsigned(CXType type);
bool is_array(CXType type);
bool is_pointer_or_array(CXType type);
/* What a pointer points to, or an array holds. */
CXType element_of(CXType type);
/* Limited to what a signed 64-bit number holds. */
void integer_limits(CXType type, int64_t *least, int64_t *most);

#endif

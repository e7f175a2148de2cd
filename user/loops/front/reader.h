/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_FRONT_READER_H
#define CACHEFIT_LOOPS_FRONT_READER_H

/* What the parts of the front end share. */

#include "loops/front/cursor.h"
#include "loops/front/front.h"
#include "util/alloc.h"

/* Why something has no affine value. @of_data: it depends on the data. */
struct problem {
	struct place place;
	const char *text;
	bool of_data;
};

/**
 * struct location - an object in an array, or a pointer to one
 * @array: its number
 * @rank: how many subscripts lead to it
 * @subscript: those
 * @extent: their limits, or 0
 * @element_bytes: the size of what they select
 * @inside: its offset within that, if it is a member; otherwise NULL
 */
struct location {
	unsigned int array;
	unsigned int rank;
	const struct expr *subscript[MAX_RANK];
	int64_t extent[MAX_RANK];
	int64_t element_bytes;
	const struct expr *inside;
};

/*
 * What a variable holds: a @value, a @target or, failing that, a @problem.
 * The list never changes, and the first entry for a variable counts.
 */
struct binding {
	const struct binding *older;
	CXCursor variable;
	const struct expr *value;
	const struct location *target;
	struct problem problem;
};

/**
 * struct array - what accesses are counted in
 * @variable: the one that it is reached from
 * @name: the variable's, then those of any members, joined by dots
 * @warned: that its rows are reached by pointers
 * @holds_arrays: an array that is a member of its elements has been used
 */
struct array {
	CXCursor variable;
	const char *name;
	bool warned;
	bool holds_arrays;
};

/**
 * struct reader - the state of reading one file
 * @source: what is read
 * @program: what is made
 * @unit: the parsed file
 * @file: its main file
 * @parameters: the values given, that of a sweep first
 * @nr_parameters: their number
 * @parameter_used: for each of them
 * @modified: the variables that any code in the file modifies
 * @arrays: by number
 * @first_array: of the present region
 * @bindings: at the point that has been reached
 * @before_region: an initialiser from before the region is being read
 * @depth: loops around that point
 * @nesting: levels of recursion
 * @steps: nodes visited, as inlining can multiply them
 * @tail: where the next statement goes
 * @problem: the cause of the latest failure
 */
struct reader {
	const struct source *source;
	struct program *program;
	CXTranslationUnit unit;
	CXFile file;
	struct parameter *parameters;
	size_t nr_parameters;
	bool *parameter_used;
	struct cursors modified;
	struct array *arrays;
	unsigned int first_array;
	const struct binding *bindings;
	bool before_region;
	unsigned int depth;
	unsigned int nesting;
	size_t steps;
	struct statement **tail;
	struct problem problem;
};

/* reader.c. Failures leave their cause in the reader's @problem. */
struct place place_of(struct reader *reader, CXCursor cursor);
void set_problem(struct reader *reader, CXCursor cursor, bool of_data,
		 const char *format, ...) printf_like(4);

#define refuse(reader, cursor, ...) \
	(set_problem(reader, cursor, false, __VA_ARGS__), -1)
#define not_affine(reader, cursor, ...) \
	(set_problem(reader, cursor, false, __VA_ARGS__), NULL)
#define is_data(reader, cursor, ...) \
	(set_problem(reader, cursor, true, __VA_ARGS__), NULL)

/* Puts what was being read before the text of the problem. Gives -1. */
int blame(struct reader *reader, const char *what);
/* Guards recursion. Gives NULL, or what an auto_ascend variable is to hold. */
unsigned int *descend(struct reader *reader, CXCursor cursor);

#define auto_ascend __attribute__((cleanup(ascend)))

void ascend(unsigned int **nesting);
/* Owned by the program. */
const char *owned_text(struct reader *reader, const char *format, ...)
	printf_like(2);
const char *owned_name(struct reader *reader, CXCursor cursor);

/* expr.c. These fold constants, and give NULL for an operand that is NULL. */
const struct expr *make_expr(struct reader *reader, struct expr model);
const struct expr *make_constant(struct reader *reader, int64_t value);
const struct expr *make_binary(struct reader *reader, enum operation operation,
			       const struct expr *a, const struct expr *b);
const struct expr *make_unary(struct reader *reader, enum operation operation,
			      const struct expr *a, int64_t value);
const struct expr *make_select(struct reader *reader,
			       const struct expr *condition,
			       const struct expr *a, const struct expr *b);
const struct expr *make_difference(struct reader *reader, const struct expr *a,
				   const struct expr *b);
const struct expr *make_not(struct reader *reader, const struct expr *a);
/* @a, which must fit the type of @cursor. */
const struct expr *make_fitting(struct reader *reader, const struct expr *a,
				CXType type, CXCursor cursor);
/* C's operator @kind, or its compound form. Not for && and ||. */
const struct expr *make_operation(struct reader *reader, CXCursor cursor,
				  enum CXBinaryOperatorKind kind,
				  const struct expr *a, const struct expr *b);

/* value.c */
const struct expr *read_integer(struct reader *reader, CXCursor cursor);
/* The value that a modification gives to its variable. */
const struct expr *read_new_value(struct reader *reader, CXCursor cursor);

/* variable.c */
const struct binding *find_binding(const struct binding *list,
				   CXCursor variable);
/* If both @value and @target are NULL, the variable keeps the problem. */
void bind_variable(struct reader *reader, CXCursor variable,
		   const struct expr *value, const struct location *target);
void bind_initial(struct reader *reader, CXCursor variable, CXCursor value);
/* After a branch. @condition may be NULL, if it is not known. */
void merge_bindings(struct reader *reader, CXCursor branch,
		    const struct expr *condition, const struct binding *before,
		    const struct binding *if_true);
const struct expr *read_variable(struct reader *reader, CXCursor use);
/* What it is sure to hold from its initialiser. NULL if that is left to data. */
const struct binding *initial_binding(struct reader *reader, CXCursor variable,
				      bool pointer);

/* call.c */
const struct expr *read_call(struct reader *reader, CXCursor call);
/* The value of a ({ ... }), or what a function's body returns. */
const struct expr *read_result(struct reader *reader, CXCursor block);
int check_pure(struct reader *reader, CXCursor call);

/* location.c */
const struct location *read_pointer(struct reader *reader, CXCursor cursor);
/* The target that a modification gives to its pointer. */
const struct location *read_new_target(struct reader *reader, CXCursor cursor);
int add_access(struct reader *reader, CXCursor cursor, bool write);
/* At the end of a region. */
void warn_of_split_members(const struct reader *reader);

/* effect.c: adds the accesses of an expression, and follows its assignments. */
int read_effects(struct reader *reader, CXCursor cursor);

/* statement.c */
struct statement *add_statement(struct reader *reader,
				enum statement_kind kind);
int read_statements(struct reader *reader, const CXCursor *list, size_t count);
/* Either arm may be a null cursor. */
int read_branch(struct reader *reader, CXCursor condition, CXCursor if_true,
		CXCursor if_false, bool both_if_data);

/* loop.c */
int read_loop(struct reader *reader, CXCursor loop);
/* Reads a list of statements, in which `continue` may end the round. */
int read_loop_body(struct reader *reader, const CXCursor *list, size_t count);

/* region.c: reports its errors. */
int read_regions(struct reader *reader);

#endif

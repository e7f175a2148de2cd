// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the code to model: between #pragma scop and endscop, or a function. */
#include <stdlib.h>

#include "loops/front/reader.h"

/* Part of the main file, as offsets and as lines. */
struct span {
	unsigned int start;
	unsigned int end;
	unsigned int first_line;
	unsigned int last_line;
};

struct spans {
	struct span *at;
	size_t count;
};

static struct span span_of(CXSourceRange range)
{
	struct span span;

	clang_getExpansionLocation(clang_getRangeStart(range), NULL,
				   &span.first_line, NULL, &span.start);
	clang_getExpansionLocation(clang_getRangeEnd(range), NULL,
				   &span.last_line, NULL, &span.end);
	return span;
}

static struct span extent_of(CXCursor cursor)
{
	return span_of(clang_getCursorExtent(cursor));
}

static bool contains(struct span outer, struct span inner)
{
	return outer.start <= inner.start && inner.end <= outer.end;
}

static bool is_in_main_file(const struct reader *reader, CXCursor cursor)
{
	CXFile file;

	clang_getExpansionLocation(clang_getCursorLocation(cursor), &file, NULL,
				   NULL, NULL);
	return clang_File_isEqual(file, reader->file);
}

static bool token_is(const struct reader *reader, CXToken token,
		     const char *text)
{
	autofree char *spelling =
		take_string(clang_getTokenSpelling(reader->unit, token));

	return !strcmp(spelling, text);
}

static bool is_skipped(const CXSourceRangeList *skipped, struct span span)
{
	unsigned int i;

	for (i = 0; i < skipped->count; i++)
		if (contains(span_of(skipped->ranges[i]), span))
			return true;
	return false;
}

static int fail_at(const struct reader *reader, struct span span,
		   const char *why)
{
	return fail(reader->source->diag, "%s:%u: %s", reader->source->path,
		    span.first_line, why);
}

/* An open region has an end of 0. */
static int take_pragma(const struct reader *reader, struct spans *regions,
		       struct span pragma, bool opens)
{
	bool open = regions->count && !regions->at[regions->count - 1].end;

	if (open == opens)
		return fail_at(reader, pragma,
			       opens ? "#pragma scop inside another region" :
				       "#pragma endscop without #pragma scop");
	if (opens) {
		pragma.end = 0;
		*append(regions->at, regions->count) = pragma;
	} else {
		regions->at[regions->count - 1].end = pragma.end;
		regions->at[regions->count - 1].last_line = pragma.last_line;
	}
	return 0;
}

static int find_pragmas(const struct reader *reader, struct spans *regions)
{
	CXTranslationUnit unit = reader->unit;
	CXSourceRangeList *skipped = clang_getSkippedRanges(unit, reader->file);
	CXSourceRange whole = clang_getRange(
		clang_getLocationForOffset(unit, reader->file, 0),
		clang_getLocationForOffset(unit, reader->file,
					   strlen(reader->source->text)));
	unsigned int count, i;
	CXToken *tokens;
	int err = 0;

	clang_tokenize(unit, whole, &tokens, &count);
	for (i = 2; i < count && !err; i++) {
		bool opens = token_is(reader, tokens[i], "scop");
		struct span span;

		if (!(opens || token_is(reader, tokens[i], "endscop")) ||
		    !token_is(reader, tokens[i - 1], "pragma") ||
		    !token_is(reader, tokens[i - 2], "#"))
			continue;
		span = span_of(clang_getTokenExtent(unit, tokens[i]));
		if (!is_skipped(skipped, span))
			err = take_pragma(reader, regions, span, opens);
	}
	clang_disposeTokens(unit, tokens, count);
	clang_disposeSourceRangeList(skipped);
	if (!err && regions->count && !regions->at[regions->count - 1].end)
		return fail_at(reader, regions->at[regions->count - 1],
			       "#pragma scop without #pragma endscop");
	return err;
}

static int read_region(struct reader *reader, CXCursor function,
		       struct span span, const CXCursor *list, size_t count)
{
	struct program *program = reader->program;
	bool returns = count && list[count - 1].kind == CXCursor_ReturnStmt;
	cleanup_cursors struct cursors result = {};

	*append(program->regions, program->nr_regions) =
		(struct region){ owned_name(reader, function), span.first_line,
				 span.last_line };
	reader->bindings = NULL;
	reader->first_array = program->nr_arrays;
	if (returns)
		result = children_of(list[--count]);
	if (read_statements(reader, list, count) ||
	    read_statements(reader, result.at, result.count))
		return fail(reader->source->diag, PLACE_FORMAT "%s",
			    PLACE_ARGS(reader->problem.place),
			    reader->problem.text);
	warn_of_split_members(reader);
	return 0;
}

/* Finds, in @parent or below it, the statements that the pragmas enclose. */
static int read_marked(struct reader *reader, CXCursor function,
		       CXCursor parent, struct span span)
{
	cleanup_cursors struct cursors list = children_of(parent);
	size_t first = 0, count = 0, i;

	for (i = 0; i < list.count; i++) {
		struct span extent = extent_of(list.at[i]);

		/* An #include among the statements brings in others. */
		if (!is_in_main_file(reader, list.at[i]))
			return fail_at(
				reader, span,
				"a block with a region must not #include statements");
		if (contains(extent, span))
			return read_marked(reader, function, list.at[i], span);
		if (extent.end <= span.start)
			first = i + 1;
		else if (contains(span, extent))
			count++;
		else if (extent.start < span.end)
			return fail_at(
				reader, span,
				"#pragma scop and endscop are not in the same block");
	}
	return read_region(reader, function, span, list.at + first, count);
}

static int read_whole(struct reader *reader, CXCursor function)
{
	cleanup_cursors struct cursors list =
		children_of(last_child_of(function));

	return read_region(reader, function, extent_of(function), list.at,
			   list.count);
}

static bool is_loop(CXCursor cursor, void *unused)
{
	return cursor.kind == CXCursor_ForStmt ||
	       cursor.kind == CXCursor_WhileStmt ||
	       cursor.kind == CXCursor_DoStmt;
}

static int read_only_function(struct reader *reader,
			      const struct cursors *functions)
{
	cleanup_cursors struct cursors candidates = {};
	size_t i;

	for (i = 0; i < functions->count; i++)
		if (any_within(functions->at[i], is_loop, NULL))
			*append(candidates.at, candidates.count) =
				functions->at[i];
	if (candidates.count == 1)
		return read_whole(reader, candidates.at[0]);
	if (!candidates.count)
		return fail(
			reader->source->diag,
			"%s: there is no #pragma scop, and no function with a loop",
			reader->source->path);
	return fail(
		reader->source->diag,
		"%s: there is no #pragma scop, and several functions have loops, such as %s and %s; choose one with --function",
		reader->source->path, owned_name(reader, candidates.at[0]),
		owned_name(reader, candidates.at[1]));
}

/* Lists the functions that may be read, and what any function modifies. */
static struct cursors find_functions(struct reader *reader)
{
	cleanup_cursors struct cursors all =
		children_of(clang_getTranslationUnitCursor(reader->unit));
	const char *wanted = reader->source->function;
	struct cursors functions = {};
	size_t i;

	for (i = 0; i < all.count; i++) {
		CXCursor cursor = all.at[i];

		if (!clang_isDeclaration(cursor.kind) ||
		    !clang_isCursorDefinition(cursor))
			continue;
		add_modified(&reader->modified, cursor);
		if (cursor.kind == CXCursor_FunctionDecl &&
		    is_in_main_file(reader, cursor) &&
		    (!wanted || !strcmp(wanted, owned_name(reader, cursor))))
			*append(functions.at, functions.count) = cursor;
	}
	return functions;
}

static int read_span(struct reader *reader, const struct cursors *functions,
		     struct span span)
{
	size_t i;

	for (i = 0; i < functions->count; i++)
		if (contains(extent_of(functions->at[i]), span))
			return read_marked(reader, functions->at[i],
					   last_child_of(functions->at[i]),
					   span);
	if (reader->source->function)
		return 0;
	return fail_at(reader, span,
		       "#pragma scop and endscop are not inside one function");
}

int read_regions(struct reader *reader)
{
	cleanup_cursors struct cursors functions = find_functions(reader);
	const struct source *source = reader->source;
	struct spans spans = {};
	size_t i;
	int err;

	if (source->function && !functions.count)
		return fail(source->diag, "%s: it defines no function %s",
			    source->path, source->function);
	err = find_pragmas(reader, &spans);
	for (i = 0; i < spans.count && !err; i++)
		err = read_span(reader, &functions, spans.at[i]);
	free(spans.at);
	if (err || reader->program->nr_regions)
		return err;
	return source->function ? read_whole(reader, functions.at[0]) :
				  read_only_function(reader, &functions);
}

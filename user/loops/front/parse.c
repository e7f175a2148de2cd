// SPDX-License-Identifier: GPL-2.0-or-later
/* Runs libclang, and checks that what the user defined takes effect. */
#include <stdlib.h>

#include "loops/front/reader.h"
#include "util/text.h"

#define MAX_ERRORS_SHOWN 5

/* @extra is one more flag, or NULL. */
static int parse(struct reader *reader, CXIndex index, const char *extra)
{
	static const char *const fixed[] = { "-xc", "-Wno-everything",
					     "-Wmacro-redefined" };
	const struct source *source = reader->source;
	struct CXUnsavedFile file = { source->path, source->text,
				      strlen(source->text) };
	autofree const char **flags = NULL;
	size_t count = 0, i;

	for (i = 0; i < ARRAY_SIZE(fixed); i++)
		*append(flags, count) = fixed[i];
	for (i = 0; i < source->nr_flags; i++)
		*append(flags, count) = source->flags[i];
	if (extra)
		*append(flags, count) = extra;
	if (reader->unit)
		clang_disposeTranslationUnit(reader->unit);
	reader->unit = NULL;
	if (clang_parseTranslationUnit2(
		    index, source->path, flags, (int)count, &file, 1,
		    CXTranslationUnit_DetailedPreprocessingRecord,
		    &reader->unit))
		return fail(source->diag, "%s: libclang could not parse it",
			    source->path);
	reader->file = clang_getFile(reader->unit, source->path);
	return 0;
}

/* Whether @message is about a redefinition of the macro that @flag defines. */
static bool overrides(const char *message, const char *flag)
{
	autofree char *quoted = NULL;

	if (!flag || !text_starts(flag, "-D"))
		return false;
	quoted = xasprintf("'%.*s'", (int)strcspn(flag + 2, "=("), flag + 2);
	return text_starts(message, quoted);
}

static int report(const struct source *source, CXDiagnostic diagnostic,
		  const char *swept_flag)
{
	autofree char *message =
		take_string(clang_getDiagnosticSpelling(diagnostic));
	autofree char *name = NULL;
	struct place place;
	CXFile file;
	size_t i;

	clang_getFileLocation(clang_getDiagnosticLocation(diagnostic), &file,
			      &place.line, &place.column, NULL);
	name = file ? take_string(clang_getFileName(file)) : NULL;
	place.file = name;
	if (clang_getDiagnosticSeverity(diagnostic) >= CXDiagnostic_Error)
		return file ? fail(source->diag, PLACE_FORMAT "%s",
				   PLACE_ARGS(place), message) :
			      fail(source->diag, "%s: %s", source->path,
				   message);
	if (!file)
		return 0;
	if (overrides(message, swept_flag))
		return fail(
			source->diag,
			PLACE_FORMAT
			"this definition overrides the swept %s; put it under #ifndef",
			PLACE_ARGS(place), source->swept->name);
	for (i = 0; i < source->nr_flags; i++)
		if (overrides(message, source->flags[i]))
			warn(source->diag, SEV_WARNING, "macro-redefined",
			     PLACE_FORMAT "this definition overrides %s",
			     PLACE_ARGS(place), source->flags[i]);
	return 0;
}

static int report_all(const struct reader *reader, const char *swept_flag)
{
	unsigned int count = clang_getNumDiagnostics(reader->unit), i;
	unsigned int nr_errors = 0;

	for (i = 0; i < count && nr_errors < MAX_ERRORS_SHOWN; i++) {
		CXDiagnostic diagnostic = clang_getDiagnostic(reader->unit, i);

		nr_errors += !!report(reader->source, diagnostic, swept_flag);
		clang_disposeDiagnostic(diagnostic);
	}
	return nr_errors ? -1 : 0;
}

static bool is_variable_called(CXCursor cursor, void *wanted)
{
	autofree char *name = NULL;

	if ((cursor.kind != CXCursor_VarDecl &&
	     cursor.kind != CXCursor_ParmDecl) ||
	    clang_Location_isInSystemHeader(clang_getCursorLocation(cursor)))
		return false;
	name = name_of(cursor);
	return !strcmp(name, wanted);
}

static bool declares(const struct reader *reader, char *name)
{
	return any_within(clang_getTranslationUnitCursor(reader->unit),
			  is_variable_called, name);
}

static int check_parameters(const struct reader *reader)
{
	const struct source *source = reader->source;
	size_t i;

	for (i = 0; i < source->nr_parameters; i++)
		if (!declares(reader, source->parameters[i].name))
			return fail(
				source->diag,
				"%s: --param %s: there is no such variable; a macro is set with -D",
				source->path, source->parameters[i].name);
	return 0;
}

static void warn_of_idle_parameters(const struct reader *reader)
{
	size_t i;

	for (i = 0; i < reader->nr_parameters; i++)
		if (!reader->parameter_used[i])
			warn(reader->source->diag, SEV_WARNING,
			     "parameter-unused",
			     "%s: the value given for %s has no effect",
			     reader->source->path, reader->parameters[i].name);
}

/* A swept name is a variable if the file has one, and otherwise a macro. */
static int read_with(struct reader *reader, CXIndex index)
{
	const struct source *source = reader->source;
	autofree char *swept_flag = NULL;
	size_t i;

	if (parse(reader, index, NULL))
		return -1;
	if (source->swept && declares(reader, source->swept->name)) {
		*append(reader->parameters, reader->nr_parameters) =
			*source->swept;
	} else if (source->swept) {
		swept_flag = xasprintf("-D%s=%lld", source->swept->name,
				       (long long)source->swept->value);
		if (parse(reader, index, swept_flag))
			return -1;
	}
	for (i = 0; i < source->nr_parameters; i++)
		*append(reader->parameters, reader->nr_parameters) =
			source->parameters[i];
	reader->parameter_used =
		program_alloc(reader->program, reader->nr_parameters + 1);
	if (report_all(reader, swept_flag) || check_parameters(reader) ||
	    read_regions(reader))
		return -1;
	warn_of_idle_parameters(reader);
	return 0;
}

int program_read(struct program *program, const struct source *source)
{
	struct reader reader = { .source = source,
				 .program = program,
				 .tail = &program->body };
	CXIndex index = clang_createIndex(0, 0);
	int err;

	*program = (struct program){ .path = source->path,
				     .source = source->text };
	err = read_with(&reader, index);
	if (reader.unit)
		clang_disposeTranslationUnit(reader.unit);
	clang_disposeIndex(index);
	cursors_free(&reader.modified);
	free(reader.parameters);
	free(reader.arrays);
	return err;
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include "loops/front/reader.h"

#define MAX_NESTING 1000
#define MAX_STEPS 2000000

struct place place_of(struct reader *reader, CXCursor cursor)
{
	struct place place = { .file = reader->program->path };
	CXFile file;

	clang_getFileLocation(
		clang_getRangeStart(clang_getCursorExtent(cursor)), &file,
		&place.line, &place.column, NULL);
	if (file && !clang_File_isEqual(file, reader->file))
		place.file = program_own(reader->program,
					 take_string(clang_getFileName(file)));
	return place;
}

void set_problem(struct reader *reader, CXCursor cursor, bool of_data,
		 const char *format, ...)
{
	reader->problem = (struct problem){
		.place = place_of(reader, cursor),
		.text = program_own(reader->program, format_arguments(format)),
		.of_data = of_data,
	};
}

int blame(struct reader *reader, const char *what)
{
	reader->problem.text = owned_text(reader, "%s is not affine: %s", what,
					  reader->problem.text);
	return -1;
}

unsigned int *descend(struct reader *reader, CXCursor cursor)
{
	if (reader->nesting == MAX_NESTING)
		return not_affine(reader, cursor,
				  "the code nests deeper than 1,000 levels");
	if (++reader->steps > MAX_STEPS)
		return not_affine(reader, cursor,
				  "the code has over 2,000,000 parts");
	reader->nesting++;
	return &reader->nesting;
}

void ascend(unsigned int **nesting)
{
	if (*nesting)
		--**nesting;
}

const char *owned_text(struct reader *reader, const char *format, ...)
{
	return program_own(reader->program, format_arguments(format));
}

const char *owned_name(struct reader *reader, CXCursor cursor)
{
	return program_own(reader->program, name_of(cursor));
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds which part of which array an expression names. */
#include <limits.h>

#include "loops/front/reader.h"
#include "util/text.h"

static struct location *read_object(struct reader *reader, CXCursor cursor);

static struct location *copy_location(struct reader *reader,
				      const struct location *location)
{
	return location ?
		       memcpy(program_alloc(reader->program, sizeof(*location)),
			      location, sizeof(*location)) :
		       NULL;
}

/* Arrays that are members of one variable differ in their @name. */
static struct location *whole_array(struct reader *reader, CXCursor variable,
				    const char *name, CXType type)
{
	unsigned int *count = &reader->program->nr_arrays, i;
	struct location location = {
		.rank = 1,
		.subscript = { make_constant(reader, 0) },
		.element_bytes = clang_Type_getSizeOf(element_of(type)),
	};

	for (i = reader->first_array; i < *count; i++)
		if (clang_equalCursors(reader->arrays[i].variable, variable) &&
		    !strcmp(reader->arrays[i].name, name))
			break;
	if (i == *count)
		*append(reader->arrays, *count) =
			(struct array){ .variable = variable, .name = name };
	location.array = i;
	return copy_location(reader, &location);
}

/* p->cells is an array of its own, while p[0].cells lies inside p. */
void warn_of_split_members(const struct reader *reader)
{
	unsigned int end = reader->program->nr_arrays, i, j;

	for (i = reader->first_array; i < end; i++) {
		const struct array *whole = &reader->arrays[i];

		for (j = reader->first_array; whole->holds_arrays && j < end;
		     j++) {
			const struct array *member = &reader->arrays[j];

			if (clang_equalCursors(member->variable,
					       whole->variable) &&
			    text_starts(member->name, whole->name) &&
			    member->name[strlen(whole->name)] == '.')
				warn(reader->source->diag, SEV_WARNING,
				     "array-assumed-separate",
				     "%s: %s is counted as an array of its own, apart from what is reached in %s by a subscript or another pointer; name it in one way",
				     reader->source->path, member->name,
				     whole->name);
		}
	}
}

/* Follows a chain of members, as in grid->cells.x, back to its variable. */
static const char *member_path(struct reader *reader, CXCursor cursor,
			       CXCursor *variable)
{
	const char *outer;

	cursor = bare(cursor);
	if (cursor.kind != CXCursor_MemberRefExpr) {
		*variable = variable_named(cursor);
		if (clang_Cursor_isNull(*variable) ||
		    find_binding(reader->bindings, *variable))
			return NULL;
		return owned_name(reader, cursor);
	}
	outer = member_path(reader, child_of(cursor, 0), variable);
	return outer ? owned_text(reader, "%s.%s", outer,
				  owned_name(reader, cursor)) :
		       NULL;
}

static const struct location *read_pointer_variable(struct reader *reader,
						    CXCursor variable)
{
	const struct binding *binding =
		find_binding(reader->bindings, variable);

	/* A pointer into another array is no array of its own. */
	if (!binding)
		binding = initial_binding(reader, variable, true);
	if (!binding)
		return whole_array(reader, variable,
				   owned_name(reader, variable),
				   type_of(variable));
	if (!binding->target)
		reader->problem = binding->problem;
	return binding->target;
}

/* @step counts objects of @type. */
static struct location *advance(struct reader *reader,
				const struct location *from,
				const struct expr *step, CXType type)
{
	struct location *to = step ? copy_location(reader, from) : NULL;
	const struct expr **moved;

	if (!to)
		return NULL;
	moved = to->inside ? &to->inside : &to->subscript[to->rank - 1];
	if (to->inside)
		step = make_unary(reader, OP_SCALE, step,
				  clang_Type_getSizeOf(type));
	*moved = make_binary(reader, OP_ADD, *moved, step);
	return *moved ? to : NULL;
}

/* For p[i], i[p], p + i, p - i and their compound forms. */
static struct location *read_displaced(struct reader *reader, CXCursor cursor,
				       int sign)
{
	bool swapped = is_integer(type_of(child_of(cursor, 0)));
	CXCursor pointer = child_of(cursor, swapped);
	const struct location *base = read_pointer(reader, pointer);
	const struct expr *step;

	if (!base)
		return NULL;
	step = cursor.kind == CXCursor_UnaryOperator ?
		       make_constant(reader, 1) :
		       read_integer(reader, child_of(cursor, !swapped));
	if (sign < 0)
		step = make_unary(reader, OP_SCALE, step, -1);
	return advance(reader, base, step, element_of(type_of(pointer)));
}

/* The first element of a row, which is itself in an array. */
static struct location *read_row(struct reader *reader, CXCursor cursor)
{
	struct location *row = read_object(reader, cursor);
	CXType type = type_of(cursor);
	struct array *array;

	if (!row)
		return NULL;
	array = &reader->arrays[row->array];
	if (row->inside && is_array(type)) {
		array->holds_arrays = true;
		return row;
	}
	if (row->inside)
		return not_affine(
			reader, cursor,
			"it follows a pointer that is read from a structure");
	if (row->rank == MAX_RANK)
		return not_affine(reader, cursor,
				  "the array has over %d dimensions", MAX_RANK);
	if (!is_array(type) && !array->warned)
		warn(reader->source->diag, SEV_WARNING, "row-pointers-ignored",
		     PLACE_FORMAT
		     "%s is taken as an array of separate rows; reads of its row pointers are not counted",
		     PLACE_ARGS(place_of(reader, cursor)), array->name);
	array->warned |= !is_array(type);
	if (type.kind == CXType_ConstantArray)
		row->extent[row->rank] = clang_getArraySize(type);
	row->subscript[row->rank++] = make_constant(reader, 0);
	row->element_bytes = clang_Type_getSizeOf(element_of(type));
	return row;
}

static bool same_layout(CXType a, CXType b)
{
	if (is_array(a) != is_array(b) ||
	    is_pointer_or_array(a) != is_pointer_or_array(b) ||
	    clang_Type_getSizeOf(a) != clang_Type_getSizeOf(b))
		return false;
	return !is_pointer_or_array(a) ||
	       same_layout(element_of(a), element_of(b));
}

const struct location *read_pointer(struct reader *reader, CXCursor cursor)
{
	auto_ascend unsigned int *level = descend(reader, cursor);
	CXCursor variable, inner = last_child_of(cursor);
	const char *path;

	if (!level)
		return NULL;
	if (is_conversion(cursor) && is_pointer_or_array(type_of(inner)) &&
	    same_layout(element_of(type_of(cursor)),
			element_of(type_of(inner))))
		return read_pointer(reader, inner);
	if (is_conversion(cursor))
		return is_data(reader, cursor,
			       "it converts a pointer to another type");
	if (is_variable_use(cursor, NULL))
		return read_pointer_variable(reader, variable_named(cursor));
	path = member_path(reader, cursor, &variable);
	if (path)
		return whole_array(reader, variable, path, type_of(cursor));
	if (is_in_memory(cursor))
		return read_row(reader, cursor);
	if (is_unary(cursor, CXUnaryOperator_AddrOf) && is_in_memory(inner))
		return read_object(reader, inner);
	if (is_modification(cursor))
		return not_affine(reader, cursor, "it modifies a pointer");
	if (is_binary(cursor, CXBinaryOperator_Add))
		return read_displaced(reader, cursor, 1);
	if (is_binary(cursor, CXBinaryOperator_Sub))
		return read_displaced(reader, cursor, -1);
	set_problem(reader, cursor, cursor.kind != CXCursor_ConditionalOperator,
		    "it is not known which array the pointer is in");
	return NULL;
}

const struct location *read_new_target(struct reader *reader, CXCursor cursor)
{
	bool back = is_decrement(cursor) ||
		    is_binary(cursor, CXBinaryOperator_SubAssign);

	if (cursor.kind == CXCursor_BinaryOperator)
		return read_pointer(reader, child_of(cursor, 1));
	return read_displaced(reader, cursor, back ? -1 : 1);
}

static struct location *read_member(struct reader *reader, CXCursor cursor)
{
	CXCursor base = child_of(cursor, 0);
	autofree char *name = name_of(cursor);
	CXType record = type_of(base);
	struct location *location;
	long long bits;

	if (is_pointer_or_array(record)) {
		record = element_of(record);
		location = copy_location(reader, read_pointer(reader, base));
	} else {
		location = read_object(reader, base);
	}
	if (!location)
		return NULL;
	bits = clang_Type_getOffsetOf(record, name);
	if (bits < 0)
		return not_affine(reader, cursor,
				  "the offset of %s is not known", name);
	location->inside = make_binary(
		reader, OP_ADD, location->inside ?: make_constant(reader, 0),
		make_constant(reader, bits / CHAR_BIT));
	return location->inside ? location : NULL;
}

static struct location *read_object(struct reader *reader, CXCursor cursor)
{
	cursor = bare(cursor);
	if (cursor.kind == CXCursor_MemberRefExpr)
		return read_member(reader, cursor);
	if (cursor.kind == CXCursor_ArraySubscriptExpr)
		return read_displaced(reader, cursor, 1);
	return copy_location(reader, read_pointer(reader, child_of(cursor, 0)));
}

/* As written, unless a macro put it together. */
static const char *text_of(struct reader *reader, CXCursor cursor,
			   const char *name)
{
	CXSourceRange extent = clang_getCursorExtent(cursor);
	unsigned int start, end;
	CXFile first, last;
	const char *text;
	size_t size;

	clang_getFileLocation(clang_getRangeStart(extent), &first, NULL, NULL,
			      &start);
	clang_getFileLocation(clang_getRangeEnd(extent), &last, NULL, NULL,
			      &end);
	text = first ? clang_getFileContents(reader->unit, first, &size) : NULL;
	if (!text || !clang_File_isEqual(first, last) || end <= start ||
	    end > size || memchr(text + start, '\n', end - start))
		return name;
	return owned_text(reader, "%.*s", (int)(end - start), text + start);
}

int add_access(struct reader *reader, CXCursor cursor, bool write)
{
	const struct location *location = read_object(reader, cursor);
	struct program *program = reader->program;
	struct reference *reference;
	const struct expr *offset;

	if (!location)
		return blame(reader, "an array reference");
	if (is_pointer_or_array(type_of(cursor)) || location->element_bytes < 1)
		return refuse(
			reader, cursor,
			"pointers that are kept in memory cannot be followed");
	if (program->nr_references == MAX_REFERENCES)
		return refuse(reader, cursor,
			      "there are over 10,000 array references");
	offset = make_unary(reader, OP_SCALE,
			    location->subscript[location->rank - 1],
			    location->element_bytes);
	if (location->inside)
		offset = make_binary(reader, OP_ADD, offset, location->inside);
	if (!offset)
		return refuse(reader, cursor, "the subscript is too long");

	add_statement(reader, STATEMENT_ACCESS)->reference =
		program->nr_references;
	reference = append(program->references, program->nr_references);
	*reference = (struct reference){
		.array = location->array,
		.region = program->nr_regions - 1,
		.name = reader->arrays[location->array].name,
		.place = place_of(reader, cursor),
		.write = write,
		.rank = location->rank,
		.offset = offset,
		.bytes = clang_Type_getSizeOf(type_of(cursor)),
		.element_bytes = location->element_bytes,
	};
	reference->text = text_of(reader, cursor, reference->name);
	memcpy(reference->subscript, location->subscript,
	       sizeof(reference->subscript));
	memcpy(reference->extent, location->extent, sizeof(reference->extent));
	return 0;
}

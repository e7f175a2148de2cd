// SPDX-License-Identifier: GPL-2.0-or-later
/* Follows what variables hold. */
#include "loops/front/reader.h"

const struct binding *find_binding(const struct binding *list,
				   CXCursor variable)
{
	while (list && !clang_equalCursors(list->variable, variable))
		list = list->older;
	return list;
}

void bind_variable(struct reader *reader, CXCursor variable,
		   const struct expr *value, const struct location *target)
{
	struct binding *binding =
		program_alloc(reader->program, sizeof(*binding));

	*binding = (struct binding){ reader->bindings,
				     clang_getCanonicalCursor(variable), value,
				     target, reader->problem };
	reader->bindings = binding;
}

/* @value is a null cursor if the variable is declared without one. */
void bind_initial(struct reader *reader, CXCursor variable, CXCursor value)
{
	CXType type = type_of(variable);

	if (is_array(type) && variable.kind == CXCursor_VarDecl)
		return;
	if (clang_Cursor_isNull(value)) {
		set_problem(reader, variable, true, "%s has no value yet",
			    owned_name(reader, variable));
		bind_variable(reader, variable, NULL, NULL);
	} else if (is_integer(type)) {
		bind_variable(reader, variable, read_integer(reader, value),
			      NULL);
	} else if (is_pointer_or_array(type)) {
		bind_variable(reader, variable, NULL,
			      read_pointer(reader, value));
	}
}

const struct binding *initial_binding(struct reader *reader, CXCursor variable,
				      bool pointer)
{
	CXCursor value = clang_Cursor_getVarDeclInitializer(
		clang_getCursorDefinition(variable));
	const struct binding *bindings = reader->bindings, *initial;
	bool before_region = reader->before_region;

	if (clang_Cursor_isNull(value) || is_array(type_of(variable)) ||
	    cursors_have(&reader->modified, variable) ||
	    (clang_getCursorLinkage(variable) == CXLinkage_External &&
	     !clang_isConstQualifiedType(type_of(variable))))
		return NULL;
	reader->bindings = NULL;
	reader->before_region = true;
	bind_variable(reader, variable,
		      pointer ? NULL : read_integer(reader, value),
		      pointer ? read_pointer(reader, value) : NULL);
	initial = reader->bindings;
	reader->bindings = bindings;
	reader->before_region = before_region;
	return initial->value || initial->target || !initial->problem.of_data ?
		       initial :
		       NULL;
}

static const struct expr *read_parameter(struct reader *reader, CXCursor use,
					 size_t index)
{
	const struct parameter *parameter = &reader->parameters[index];
	int64_t least, most;

	reader->parameter_used[index] = true;
	integer_limits(type_of(use), &least, &most);
	if (parameter->value < least || parameter->value > most)
		return not_affine(reader, use,
				  "%lld does not fit the type of %s",
				  (long long)parameter->value, parameter->name);
	return make_constant(reader, parameter->value);
}

/* What a variable holds when the region starts. */
static const struct expr *read_outer(struct reader *reader, CXCursor use,
				     CXCursor variable)
{
	autofree char *name = name_of(variable);
	const struct binding *initial;
	size_t i;

	if (reader->before_region && cursors_have(&reader->modified, variable))
		return is_data(reader, use, "%s changes", name);
	for (i = 0; i < reader->nr_parameters; i++)
		if (!strcmp(reader->parameters[i].name, name))
			return read_parameter(reader, use, i);
	initial = initial_binding(reader, variable, false);
	if (initial)
		return initial->value;
	return not_affine(
		reader, use,
		"the value of %s is not known; give it with --param %s=N", name,
		name);
}

static const struct expr *value_in(struct reader *reader,
				   const struct binding *list, CXCursor use,
				   CXCursor variable)
{
	const struct binding *binding = find_binding(list, variable);

	if (!binding)
		return read_outer(reader, use, variable);
	if (!binding->value)
		reader->problem = binding->problem;
	return binding->value;
}

const struct expr *read_variable(struct reader *reader, CXCursor use)
{
	return value_in(reader, reader->bindings, use, variable_named(use));
}

static void add_rebound(struct cursors *variables, const struct binding *list,
			const struct binding *before)
{
	for (; list != before; list = list->older)
		if (!cursors_have(variables, list->variable))
			*append(variables->at, variables->count) =
				list->variable;
}

void merge_bindings(struct reader *reader, CXCursor branch,
		    const struct expr *condition, const struct binding *before,
		    const struct binding *if_true)
{
	const struct binding *if_false = reader->bindings;
	cleanup_cursors struct cursors variables = {};
	struct problem unknown = reader->problem;
	size_t i;

	add_rebound(&variables, if_true, before);
	add_rebound(&variables, if_false, before);
	reader->bindings = before;
	for (i = 0; i < variables.count; i++) {
		CXCursor variable = variables.at[i];
		const struct expr *value = NULL;

		reader->problem = unknown;
		if (!is_integer(type_of(variable)))
			set_problem(reader, branch, false,
				    "%s is set under a condition",
				    owned_name(reader, variable));
		else if (condition)
			value = make_select(
				reader, condition,
				value_in(reader, if_true, variable, variable),
				value_in(reader, if_false, variable, variable));
		bind_variable(reader, variable, value, NULL);
	}
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <csv.h>
#include <string.h>

#include <cachefit/portable.h>

#include "util/alloc.h"
#include "util/csv_write.h"
#include "util/text.h"

/* An object, and those that enclose it. */
struct scope {
	json_t *object;
	const struct scope *outer;
};

static bool starts_formula(const char *text)
{
	/* Some spreadsheets take the full-width forms too. */
	static const char *const signs[] = { "=",      "+",	 "-",
					     "@",      "\uff1d", "\uff0b",
					     "\uff0d", "\uff20" };
	size_t i;

	text += strspn(text, " \"");
	for (i = 0; i < ARRAY_SIZE(signs); i++) {
		if (text_starts(text, signs[i]))
			return true;
	}
	return false;
}

static void print_text(FILE *stream, const char *raw)
{
	autofree char *text = text_printable(raw);
	autofree char *safe = xcalloc(strlen(text) + 1, 2);
	size_t length = 0;
	const char *at;

	for (at = text; *at; at++) {
		/* Where semicolons part the cells, one would start there. */
		if ((at == text || at[-1] == ';') && starts_formula(at))
			safe[length++] = '\'';
		safe[length++] = *at;
	}
	csv_fwrite(stream, safe, length);
}

static void print_value(FILE *stream, const json_t *value)
{
	if (json_is_string(value))
		print_text(stream, json_string_value(value));
	else if (json_is_integer(value))
		fprintf(stream, "%" JSON_INTEGER_FORMAT,
			json_integer_value(value));
	else if (json_is_real(value))
		fprintf(stream, "%.15g", json_real_value(value));
	else if (json_is_boolean(value))
		fputs(json_is_true(value) ? "true" : "false", stream);
}

static const json_t *look_up(const struct scope *scope, const char *key)
{
	if (*key == '^') {
		scope = scope->outer;
		key++;
	}
	while (scope && !json_object_get(scope->object, key))
		scope = scope->outer;
	return scope ? json_object_get(scope->object, key) : NULL;
}

/* With no @row, the titles. */
static void print_row(FILE *stream, const struct scope *row,
		      const char *columns)
{
	autofree char *copy = xstrdup(columns);
	char *rest = copy;

	while (*rest) {
		char *key = strsep(&rest, " ");
		const char *title = strsep(&key, "=");

		if (row)
			print_value(stream, look_up(row, key ?: title));
		else
			fputs(title, stream);
		fputc(*rest ? ',' : '\n', stream);
	}
}

/* Counts the rows at @path, and prints them if there are @columns. */
/* NOLINTNEXTLINE(misc-no-recursion): once for each step of a fixed path */
static size_t walk(FILE *stream, const struct scope *scope, const char *path,
		   const char *columns)
{
	size_t length = strcspn(path, "."), count = 0, i;
	json_t *array = json_object_getn(scope->object, path, length);
	struct scope inner = { .outer = scope };

	/* What has no parts, like a budget that buys no plan, is still a row. */
	if (columns && !array)
		print_row(stream, &inner, columns);
	json_array_foreach(array, i, inner.object) {
		if (path[length]) {
			count += walk(stream, &inner, path + length + 1,
				      columns);
			continue;
		}
		if (columns)
			print_row(stream, &inner, columns);
		count++;
	}
	return count;
}

void csv_write_result(FILE *stream, json_t *result,
		      const struct csv_table *tables, bool header)
{
	struct scope scope = { .object = result };

	while (tables[1].rows && !walk(stream, &scope, tables->rows, NULL))
		tables++;
	if (header)
		print_row(stream, NULL, tables->columns);
	walk(stream, &scope, tables->rows, tables->columns);
}

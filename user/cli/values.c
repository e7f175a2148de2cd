// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <string.h>

#include "cli/values.h"
#include "util/text.h"

const char *parse_bytes(const char *text, double *bytes)
{
	return parse_size(text, 1, bytes);
}

const char *parse_seconds(const char *text, double *seconds)
{
	return parse_time(text, 1, seconds);
}

const char *parse_capacity(const char *text, double *bytes)
{
	return parse_size(text, 0, bytes) ?: *bytes ? NULL : "it cannot be 0";
}

const char *check_output(const char *path)
{
	return strcmp(path, "-") ? NULL : "give the name of a file";
}

const char *parse_list(const char *text,
		       const char *(*take)(const char *item, void *data),
		       void *data)
{
	autofree char *copy = xstrdup(text);
	const char *why = NULL;
	size_t count = 0;
	char *rest = copy;

	while (rest && !why) {
		if (count++ == MAX_LIST_ITEMS)
			return "a list holds at most 10,000 values";
		why = take(text_trim(strsep(&rest, ",")), data);
	}
	return why;
}

struct size_list {
	double unit_bytes;
	double *bytes;
	size_t count;
};

static const char *take_size(const char *item, void *data)
{
	struct size_list *list = data;

	return parse_size(item, list->unit_bytes,
			  append(list->bytes, list->count));
}

const char *parse_size_list(const char *text, double unit_bytes, double **bytes,
			    size_t *count)
{
	struct size_list list = { .unit_bytes = unit_bytes };
	const char *why = parse_list(text, take_size, &list);

	*bytes = list.bytes;
	*count = list.count;
	return why;
}

const char *parse_sizes(const char *text, double unit_bytes, double **units,
			size_t *count)
{
	const char *why = parse_size_list(text, unit_bytes, units, count);
	size_t i;

	for (i = 0; i < *count; i++)
		(*units)[i] = floor((*units)[i] / unit_bytes);
	return why;
}

const char *check_sizes(const char *text)
{
	autofree double *bytes = NULL;
	size_t count;

	return parse_size_list(text, 1, &bytes, &count);
}

bool sizes_are_in_bytes(const char *text)
{
	return strpbrk(text, "bBkKmMgGtTpP");
}

const char *take_whole_bytes(const char *text, void *whole)
{
	double bytes = 0;
	const char *why = parse_bytes(text, &bytes);

	if (why || bytes < 1 || bytes > GIB || bytes != floor(bytes))
		return why ?: "expected a whole number of bytes, from 1 to 1G";
	*(u64 *)whole = (u64)bytes;
	return NULL;
}

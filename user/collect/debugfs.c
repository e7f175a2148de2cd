// SPDX-License-Identifier: GPL-2.0-or-later
#include <sys/sysmacros.h>

#include "collect/debugfs.h"
#include "profile/rows.h"
#include "util/alloc.h"
#include "util/diag.h"
#include "util/text.h"
#include "util/units.h"

static const char *parse_heading(struct subject *subject, char *rest)
{
	const char *id = strsep(&rest, " ");

	subject->name = xstrdup(rest ? text_unescape(rest) : "");
	if (!rest)
		return "expected an id and a path";
	return parse_count(id, &subject->id);
}

static const char *parse_row(struct subject *subject, const char *name,
			     char *rest)
{
	const struct field *field = field_named(name);
	struct filesystem *filesystem;
	struct row row = {};

	if (!field && strcmp(name, "filesystem") != 0)
		return NULL;
	while (rest) {
		const char *why;

		if (row.nr_values == ROW_MAX_VALUES)
			return "it has too many values";
		why = parse_count(strsep(&rest, " "),
				  &row.values[row.nr_values++]);
		if (why)
			return why;
	}
	if (field)
		return row_store(subject, field, &row);
	if (row.nr_values != 3)
		return "expected a device's two numbers and a count";
	filesystem = append(subject->filesystems, subject->nr_filesystems);
	filesystem->device = makedev(row.values[0], row.values[1]);
	filesystem->references = row.values[2];
	return NULL;
}

int debugfs_parse(struct profile *snapshot, const char *path, char *text,
		  struct diag *diag)
{
	struct subject *subject = NULL;
	unsigned int number = 0;

	while (text && *text) {
		char *rest = strsep(&text, "\n");
		const char *name = strsep(&rest, " "), *why = NULL;
		bool host = !strcmp(name, "host");

		number++;
		if (subject && !strcmp(name, "end")) {
			rows_end(subject);
			subject = NULL;
		} else if (subject) {
			why = parse_row(subject, name, rest);
		} else if (host || !strcmp(name, "cgroup")) {
			subject = append(snapshot->subjects,
					 snapshot->nr_subjects);
			subject->kind = host ? SUBJECT_HOST : SUBJECT_CGROUP;
			rows_begin(subject);
			why = parse_heading(subject, rest);
		} else {
			why = "expected 'host' or 'cgroup'";
		}
		if (why)
			return fail(diag, "%s:%u: %s: %s", path, number, name,
				    why);
	}
	return subject ? fail(diag, "%s:%u: the text is cut short", path,
			      number) :
			 0;
}

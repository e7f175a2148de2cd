// SPDX-License-Identifier: GPL-2.0-or-later
#include <sys/sysmacros.h>

#include "collect/debugfs.h"
#include "profile/rows.h"
#include "util/alloc.h"
#include "util/calendar.h"
#include "util/text.h"
#include "util/units.h"

static const char *parse_heading(struct subject *subject, char *rest)
{
	const char *id = strsep(&rest, " ");

	subject->name = xstrdup(rest ? text_unescape(rest) : "");
	if (*subject->name != '/')
		return "expected an id and a path";
	return parse_count(id, &subject->id);
}

static const char *parse_row(struct subject *subject, const char *name,
			     char *rest)
{
	const struct field *field = field_named(name);
	struct filesystem *filesystem;
	struct row row = {};
	int i;

	/* Only a saved reading has these. */
	for (i = 0; !field && i < NR_MEMORY_FIGURES; i++) {
		if (!strcmp(name, memory_figure_names[i]))
			return parse_count(rest ?: "", &subject->memory[i]);
	}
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

/* A saved reading is the host's record, after its date, and then the cgroups'. */
static const char *start_record(struct profile *snapshot, bool host, char *rest,
				double *date_s)
{
	struct subject *subject =
		append(snapshot->subjects, snapshot->nr_subjects);

	subject->kind = host ? SUBJECT_HOST : SUBJECT_CGROUP;
	rows_begin(subject);
	if (date_s) {
		double before_s =
			snapshot->nr_subjects > 1 ? subject[-1].seconds : 0;

		subject->seconds = *date_s;
		if (host ? *date_s <= before_s :
			   *date_s != before_s || !before_s)
			return "a reading is 'reading' and a later date, then the host, then any cgroups";
		if (snapshot->nr_subjects > PROFILE_MAX_SUBJECTS)
			return "a file holds at most 8192 records";
	}
	return parse_heading(subject, rest);
}

static int parse(struct profile *snapshot, const char *path, char *text,
		 double *date_s, struct diag *diag)
{
	struct subject *subject = NULL;
	unsigned int number = 0;

	while (text && *text) {
		char *rest = text_trim(strsep(&text, "\n"));
		const char *name = strsep(&rest, " "), *why = NULL;
		bool host = !strcmp(name, "host");

		number++;
		if (subject && !strcmp(name, "end")) {
			rows_end(subject);
			why = date_s ? rows_check(subject) : NULL;
			subject = NULL;
		} else if (subject) {
			why = parse_row(subject, name, rest);
		} else if (host || !strcmp(name, "cgroup")) {
			why = start_record(snapshot, host, rest, date_s);
			subject =
				&snapshot->subjects[snapshot->nr_subjects - 1];
		} else if (date_s && !strcmp(name, "reading")) {
			if (parse_number(rest ?: "", date_s) ||
			    *date_s > MAX_MOMENT_S)
				why = "expected the seconds since 1970";
		} else if (*name) {
			why = "expected 'host' or 'cgroup'";
		}
		if (why)
			return fail(diag, "%s:%u: %s: %s", path, number, name,
				    why);
	}
	if (subject || (date_s && !snapshot->nr_subjects))
		return fail(diag, "%s:%u: the text is cut short", path, number);
	return 0;
}

int debugfs_parse(struct profile *snapshot, const char *path, char *text,
		  struct diag *diag)
{
	return parse(snapshot, path, text, NULL, diag);
}

int debugfs_parse_saved(struct profile *records, const char *path, char *text,
			struct diag *diag)
{
	return parse(records, path, text, &(double){ 0 }, diag);
}

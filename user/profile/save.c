// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>

#include "profile/exact_text.h"
#include "profile/rows.h"
#include "util/alloc.h"
#include "util/diag.h"
#include "util/json.h"
#include "util/output.h"

static json_t *json_count(u64 count)
{
	return json_integer((json_int_t)count);
}

static void put_field(json_t *object, const struct subject *subject,
		      const struct field *field)
{
	json_auto_t *rows = json_array();
	json_t *value = rows;
	struct row row;
	size_t i, j;

	for (i = 0; i < field_nr_rows(field); i++) {
		json_t *values;

		if (!row_fetch(subject, field, i, &row))
			continue;
		values = json_array();
		for (j = 0; j < row.nr_values; j++)
			json_array_append_new(values,
					      json_count(row.values[j]));
		json_array_append_new(rows, values);
	}
	if (field->shape == FIELD_COUNTER)
		value = json_array_get(value, 0);
	if (field->count == 1)
		value = json_array_get(value, 0);
	if (json_array_size(rows))
		json_object_set(object, field->name, value);
}

static void put_stream(json_t *object, const struct subject *subject,
		       enum stream_id stream)
{
	json_t *counts = json_object();
	const struct field *field;

	for_each_field(field) {
		if (field->stream == stream &&
		    !field_unmeasured(subject, field))
			put_field(counts, subject, field);
	}
	json_put(object, stream_table[stream].key, counts);
}

static json_t *filesystem_json(const struct filesystem *filesystem)
{
	json_t *object = json_object();

	json_put(object, "path", json_text(filesystem->path));
	json_put(object, "type", json_text(filesystem->type));
	json_put(object, "medium", json_text(medium_names[filesystem->medium]));
	json_put(object, "size_bytes", json_count(filesystem->size_bytes));
	json_put(object, "used_bytes", json_count(filesystem->used_bytes));
	json_put(object, "references", json_count(filesystem->references));
	return object;
}

static void put_exact(json_t *object, const struct subject *subject,
		      struct diag *diag)
{
	autofree char *hits = NULL;

	if (subject->nr_misses_at > PROFILE_MAX_EXACT) {
		warn(diag, SEV_INFO, "distances-in-buckets",
		     "%s has too many stack distances to save each: sizes between the edges of buckets will be estimates",
		     subject->name);
		return;
	}
	hits = exact_text_write(subject);
	json_put(object, "hits", json_string(hits));
}

static void put_extras(json_t *object, const struct subject *subject,
		       struct diag *diag)
{
	json_auto_t *notes = json_array();
	json_auto_t *points = json_array();
	size_t i;

	for (i = 0; i < subject->nr_notes; i++)
		json_array_append_new(notes, json_text(subject->notes[i]));
	for (i = 0; i < subject->nr_points; i++) {
		const struct point *point = &subject->points[i];

		json_array_append_new(points, json_pack("[fff]", point->size,
							point->miss_ratio,
							point->error));
	}
	if (subject->method)
		json_put(object, "method", json_text(subject->method));
	if (subject->nr_notes)
		json_object_set(object, "notes", notes);
	if (subject->nr_points)
		json_object_set(object, "points", points);
	if (subject->misses_at)
		put_exact(object, subject, diag);
}

/* Hosts are upgraded one by one, so what an older release can read stays so. */
static int oldest_version_for(const struct profile *profile)
{
	size_t i;

	for (i = 0; i < profile->nr_subjects; i++) {
		if (profile->subjects[i].nr_notes)
			return PROFILE_VERSION;
	}
	return profile->source == SOURCE_PAGE_CACHE ? 1 : PROFILE_VERSION;
}

static json_t *subject_json(const struct subject *subject, struct diag *diag)
{
	json_t *object = json_object(), *memory = json_object();
	json_t *filesystems = json_array();
	size_t i;

	for (i = 0; i < NR_MEMORY_FIGURES; i++)
		json_put(memory, memory_figure_names[i],
			 json_count(subject->memory[i]));
	for (i = 0; i < subject->nr_filesystems; i++)
		json_array_append_new(
			filesystems, filesystem_json(&subject->filesystems[i]));

	json_put(object, "kind", json_text(subject_kind_names[subject->kind]));
	json_put(object, "name", json_text(subject->name));
	json_put(object, "seconds", json_real(subject->seconds));
	json_put(object, "memory", memory);
	json_put(object, "filesystems", filesystems);
	for (i = 0; i < NR_STREAMS; i++)
		put_stream(object, subject, i);
	put_extras(object, subject, diag);
	return object;
}

char *profile_encode(const struct profile *profile, json_t *root,
		     const char *path, struct diag *diag)
{
	json_t *subjects = json_array();
	char *line;
	size_t i;

	for (i = 0; i < profile->nr_subjects; i++)
		json_array_append_new(
			subjects, subject_json(&profile->subjects[i], diag));
	json_put(root, "format", json_text(PROFILE_FORMAT));
	json_put(root, "version", json_integer(oldest_version_for(profile)));
	json_put(root, "source", json_text(source_names[profile->source]));
	if (profile->objects)
		json_put(root, "objects", json_true());
	json_put(root, "unit_bytes", json_count(profile->unit_bytes));
	json_put(root, "recorded_at", json_text(profile->recorded_at));
	json_put(root, "kernel", json_text(profile->kernel));
	json_put(root, "cgroup_mount", json_text(profile->cgroup_mount));
	if (!profile->zfs_unmeasured)
		json_put(root, "zfs_accesses",
			 json_count(profile->zfs_accesses));
	json_put(root, "subjects", subjects);

	line = json_dumps(root, JSON_COMPACT | JSON_REAL_PRECISION(15));
	if (line && strlen(line) < PROFILE_MAX_BYTES)
		return line;
	if (line)
		report_error(
			diag,
			"%s: the profile would be over its limit of %u MiB",
			path, PROFILE_MAX_BYTES >> 20);
	else
		report_error(diag, "%s: cannot encode the profile", path);
	free(line);
	return NULL;
}

int profile_save(const struct profile *profile, const char *path,
		 struct diag *diag)
{
	json_auto_t *root = json_object();
	autofree char *line = profile_encode(profile, root, path, diag);
	autofree char *contents = line ? xasprintf("%s\n", line) : NULL;

	return contents ? output_write(path, contents, diag) : -1;
}

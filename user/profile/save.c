// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>

#include "profile/exact_text.h"
#include "profile/rows.h"
#include "util/alloc.h"
#include "util/diag.h"
#include "util/json.h"
#include "util/output.h"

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
			json_add(values, json_count(row.values[j]));
		json_add(rows, values);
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
	json_t *counts = put_object(object, stream_table[stream].key);
	const struct field *field;

	for_each_field(field) {
		if (field->stream == stream &&
		    !field_unmeasured(subject, field))
			put_field(counts, subject, field);
	}
}

static void put_filesystem(json_t *object, const struct filesystem *filesystem)
{
	put_text(object, "path", filesystem->path);
	put_text(object, "type", filesystem->type);
	put_text(object, "medium", medium_names[filesystem->medium]);
	put_count(object, "size_bytes", filesystem->size_bytes);
	put_count(object, "used_bytes", filesystem->used_bytes);
	put_count(object, "references", filesystem->references);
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
	put_text(object, "hits", hits);
}

static void put_extras(json_t *object, const struct subject *subject,
		       struct diag *diag)
{
	json_auto_t *notes = json_array();
	json_auto_t *points = json_array();
	size_t i;

	for (i = 0; i < subject->nr_notes; i++)
		json_add(notes, json_text(subject->notes[i]));
	for (i = 0; i < subject->nr_points; i++) {
		const struct point *point = &subject->points[i];

		json_add(points, json_pack("[fff]", point->size,
					   point->miss_ratio, point->error));
	}
	if (subject->method)
		put_text(object, "method", subject->method);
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

static void put_subject(json_t *object, const struct subject *subject,
			struct diag *diag)
{
	json_t *memory, *filesystems;
	size_t i;

	put_text(object, "kind", subject_kind_names[subject->kind]);
	put_text(object, "name", subject->name);
	json_put(object, "seconds", json_real(subject->seconds));
	memory = put_object(object, "memory");
	for (i = 0; i < NR_MEMORY_FIGURES; i++)
		put_count(memory, memory_figure_names[i], subject->memory[i]);
	filesystems = put_list(object, "filesystems");
	for (i = 0; i < subject->nr_filesystems; i++)
		put_filesystem(add_object(filesystems),
			       &subject->filesystems[i]);
	for (i = 0; i < NR_STREAMS; i++)
		put_stream(object, subject, i);
	put_extras(object, subject, diag);
}

char *profile_encode(const struct profile *profile, json_t *root,
		     const char *path, struct diag *diag)
{
	json_t *subjects = json_array();
	char *line;
	size_t i;

	for (i = 0; i < profile->nr_subjects; i++)
		put_subject(add_object(subjects), &profile->subjects[i], diag);
	put_text(root, "format", PROFILE_FORMAT);
	json_put(root, "version", json_integer(oldest_version_for(profile)));
	put_text(root, "source", source_names[profile->source]);
	if (profile->objects)
		json_put(root, "objects", json_true());
	put_count(root, "unit_bytes", profile->unit_bytes);
	put_text(root, "recorded_at", profile->recorded_at);
	put_text(root, "kernel", profile->kernel);
	put_text(root, "cgroup_mount", profile->cgroup_mount);
	if (!profile->zfs_unmeasured)
		put_count(root, "zfs_accesses", profile->zfs_accesses);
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

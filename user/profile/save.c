// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>

#include "profile/rows.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/json.h"
#include "util/message.h"

static json_t *json_count(u64 count)
{
	return json_integer((json_int_t)count);
}

static void put_row(const struct row *row, void *counts)
{
	json_t *values = json_array();
	size_t i;

	for (i = 0; i < row->nr_values; i++)
		json_array_append_new(values, json_count(row->values[i]));

	if (row_repeats(row->name)) {
		if (!json_object_get(counts, row->name))
			json_put(counts, row->name, json_array());
		json_array_append(json_object_get(counts, row->name), values);
	} else {
		json_object_set(counts, row->name,
				i > 1 ? values : json_array_get(values, 0));
	}
	json_decref(values);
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

static json_t *subject_json(const struct subject *subject)
{
	json_t *object = json_object(), *memory = json_object();
	json_t *filesystems = json_array(), *counts = json_object();
	size_t i;

	for (i = 0; i < NR_MEMORY_FIGURES; i++)
		json_put(memory, memory_figure_names[i],
			 json_count(subject->memory[i]));
	for (i = 0; i < subject->nr_filesystems; i++)
		json_array_append_new(
			filesystems, filesystem_json(&subject->filesystems[i]));
	rows_emit(subject, put_row, counts);

	json_put(object, "kind", json_text(subject_kind_names[subject->kind]));
	json_put(object, "name", json_text(subject->name));
	json_put(object, "seconds", json_real(subject->seconds));
	json_put(object, "memory", memory);
	json_put(object, "filesystems", filesystems);
	json_put(object, "counts", counts);
	return object;
}

int profile_save(const struct profile *profile, const char *path)
{
	json_auto_t *root = json_object();
	json_t *subjects = json_array();
	autofree char *contents = NULL;
	autofree char *line = NULL;
	size_t i;

	for (i = 0; i < profile->nr_subjects; i++)
		json_array_append_new(subjects,
				      subject_json(&profile->subjects[i]));
	json_put(root, "format", json_text(PROFILE_FORMAT));
	json_put(root, "version", json_integer(PROFILE_VERSION));
	json_put(root, "source", json_text("page-cache"));
	json_put(root, "unit_bytes", json_count(profile->unit_bytes));
	json_put(root, "recorded_at", json_text(profile->recorded_at));
	json_put(root, "kernel", json_text(profile->kernel));
	json_put(root, "cgroup_mount", json_text(profile->cgroup_mount));
	json_put(root, "zfs_accesses", json_count(profile->zfs_accesses));
	json_put(root, "subjects", subjects);

	line = json_dumps(root, JSON_COMPACT | JSON_REAL_PRECISION(15));
	if (!line)
		return fail("%s: cannot encode the profile", path);
	contents = xasprintf("%s\n", line);
	return file_replace(path, contents);
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "profile/exact_text.h"
#include "profile/rows.h"
#include "sys/spare_memory.h"
#include "util/alloc.h"
#include "util/diag.h"

#define MAX_POINT_SIZE 0x1p60
#define POINT_ROUNDING 1e-9
#define MAX_UNIT_BYTES (1 << 30)

/* Fields are read one after another; the first that is wrong is reported. */
struct loader {
	const char *path;
	size_t subject; /* from 1; 0 outside any */
	size_t nr_exact;
	bool failed;
	struct diag *diag;
};

static void reject(struct loader *loader, const char *key, const char *why)
{
	if (loader->failed)
		return;
	loader->failed = true;
	if (loader->subject)
		report_error(loader->diag, "%s: subject %zu: \"%s\": %s",
			     loader->path, loader->subject, key, why);
	else
		report_error(loader->diag, "%s: \"%s\": %s", loader->path, key,
			     why);
}

static u64 as_count(struct loader *loader, const char *key, const json_t *value)
{
	if (json_is_integer(value) && json_integer_value(value) >= 0)
		return json_integer_value(value);
	reject(loader, key,
	       value ? "expected a whole number, not negative" :
		       "it is missing");
	return 0;
}

static u64 get_count(struct loader *loader, const json_t *object,
		     const char *key)
{
	return as_count(loader, key, json_object_get(object, key));
}

static json_t *get(struct loader *loader, const json_t *object, const char *key,
		   json_type type)
{
	json_t *value = json_object_get(object, key);

	if (value && json_typeof(value) == type)
		return value;
	reject(loader, key, value ? "it has the wrong type" : "it is missing");
	return NULL;
}

/* NULL if the key is absent, as it may be. */
static json_t *get_optional(struct loader *loader, const json_t *object,
			    const char *key, json_type type)
{
	return json_object_get(object, key) ? get(loader, object, key, type) :
					      NULL;
}

static char *get_text(struct loader *loader, const json_t *object,
		      const char *key)
{
	return xstrdup(
		json_string_value(get(loader, object, key, JSON_STRING)) ?: "");
}

static unsigned int get_choice(struct loader *loader, const json_t *object,
			       const char *key, const char *const *names,
			       unsigned int nr_names)
{
	autofree char *text = get_text(loader, object, key);

	while (nr_names--) {
		if (!strcmp(text, names[nr_names]))
			return nr_names;
	}
	reject(loader, key, "this release does not know that value");
	return 0;
}

static void load_row(struct loader *loader, struct subject *subject,
		     const struct field *field, const json_t *value)
{
	struct row row = { .nr_values = 1 };
	const char *name = field->name, *why;
	size_t i;

	if (json_is_array(value)) {
		row.nr_values = json_array_size(value);
		for (i = 0; i < row.nr_values && i < ROW_MAX_VALUES; i++)
			row.values[i] = as_count(loader, name,
						 json_array_get(value, i));
	} else {
		row.values[0] = as_count(loader, name, value);
	}
	why = row_store(subject, field, &row);
	if (why)
		reject(loader, name, why);
}

/* What the table does not name is never looked at. */
static void load_streams(struct loader *loader, struct subject *subject,
			 const json_t *object)
{
	const struct field *field;
	const char *why;
	json_t *row;
	size_t i;

	rows_begin(subject);
	for_each_field(field) {
		json_t *counts = get_optional(loader, object,
					      stream_table[field->stream].key,
					      JSON_OBJECT);
		json_t *value = json_object_get(counts, field->name);

		if (!value || json_is_null(value))
			continue;
		if (field->shape == FIELD_COUNTER) {
			load_row(loader, subject, field, value);
			continue;
		}
		value = get(loader, counts, field->name, JSON_ARRAY);
		field_unmeasured(subject, field) = false;
		json_array_foreach(value, i, row)
			load_row(loader, subject, field, row);
	}
	rows_end(subject);
	why = rows_check(subject);
	if (why)
		reject(loader, "counts", why);
}

/* The figures mean something only together, so one that is missing takes all. */
static void load_memory(struct loader *loader, u64 *memory,
			const json_t *object)
{
	bool whole = true;
	size_t i;

	for (i = 0; i < NR_MEMORY_FIGURES; i++) {
		if (json_object_get(object, memory_figure_names[i]))
			memory[i] = get_count(loader, object,
					      memory_figure_names[i]);
		else
			whole = false;
	}
	if (!whole)
		memset(memory, 0, NR_MEMORY_FIGURES * sizeof(*memory));
}

static void load_filesystem(struct loader *loader,
			    struct filesystem *filesystem, const json_t *object)
{
	filesystem->path = get_text(loader, object, "path");
	filesystem->type = get_text(loader, object, "type");
	filesystem->medium =
		get_choice(loader, object, "medium", medium_names, NR_MEDIA);
	filesystem->size_bytes = get_count(loader, object, "size_bytes");
	filesystem->used_bytes = get_count(loader, object, "used_bytes");
	filesystem->references = get_count(loader, object, "references");
}

static void load_point(struct loader *loader, struct subject *subject,
		       json_t *row)
{
	struct point before = { .miss_ratio = 1 }, point;

	if (subject->nr_points)
		before = subject->points[subject->nr_points - 1];
	if (json_unpack(row, "[FFF!]", &point.size, &point.miss_ratio,
			&point.error))
		reject(loader, "points", "expected rows of three numbers");
	else if (point.size <= before.size || point.size > MAX_POINT_SIZE ||
		 point.miss_ratio < 0 ||
		 point.miss_ratio > before.miss_ratio + POINT_ROUNDING ||
		 point.error < 0)
		reject(loader, "points",
		       "sizes must rise, and miss ratios fall from 1 to 0");
	else
		*append(subject->points, subject->nr_points) = point;
}

/* The keys that came with version 2. */
static void load_extras(struct loader *loader, struct subject *subject,
			const json_t *object)
{
	json_t *notes = get_optional(loader, object, "notes", JSON_ARRAY);
	json_t *points = get_optional(loader, object, "points", JSON_ARRAY);
	json_t *hits = get_optional(loader, object, "hits", JSON_STRING);
	autofree char *lacking = list_unmeasured(subject, true);
	const char *why = NULL;
	json_t *entry;
	size_t i;

	if (json_object_get(object, "method"))
		subject->method = get_text(loader, object, "method");
	json_array_foreach(notes, i, entry) {
		if (!json_is_string(entry))
			reject(loader, "notes", "expected strings");
		*append(subject->notes, subject->nr_notes) =
			xstrdup(json_string_value(entry) ?: "");
	}
	json_array_foreach(points, i, entry)
		load_point(loader, subject, entry);
	/* Without these, there is nothing to hold the hits against. */
	if (hits && !loader->failed && !lacking &&
	    !isnan(subject_count(subject, CACHEFIT_READS) +
		   subject_count(subject, CACHEFIT_WRITES)))
		why = exact_text_read(subject, json_string_value(hits));
	loader->nr_exact += subject->nr_misses_at;
	if (why || loader->nr_exact > PROFILE_MAX_EXACT)
		reject(loader, "hits", why ?: "it has too many distances");
}

static void load_subject(struct loader *loader, struct subject *subject,
			 const json_t *object)
{
	json_t *seconds = json_object_get(object, "seconds");
	json_t *filesystems, *entry;
	size_t i;

	subject->kind = get_choice(loader, object, "kind", subject_kind_names,
				   NR_SUBJECT_KINDS);
	subject->name = get_text(loader, object, "name");
	subject->seconds = json_number_value(seconds);
	if (!json_is_number(seconds) || subject->seconds < 0)
		reject(loader, "seconds", "expected a number, not negative");

	load_memory(loader, subject->memory,
		    get_optional(loader, object, "memory", JSON_OBJECT));
	filesystems = get_optional(loader, object, "filesystems", JSON_ARRAY);
	json_array_foreach(filesystems, i, entry)
		load_filesystem(loader,
				append(subject->filesystems,
				       subject->nr_filesystems),
				entry);
	load_streams(loader, subject, object);
	load_extras(loader, subject, object);
}

/* Version 2 only adds to version 1. */
static int load_root(struct profile *profile, const char *path,
		     const json_t *root, struct diag *diag)
{
	struct loader loader = { .path = path, .diag = diag };
	json_t *subjects, *entry;
	size_t i;

	profile->source =
		get_choice(&loader, root, "source", source_names, NR_SOURCES);
	profile->objects = json_is_true(json_object_get(root, "objects"));
	profile->unit_bytes = get_count(&loader, root, "unit_bytes");
	if (!profile->unit_bytes || profile->unit_bytes > MAX_UNIT_BYTES)
		reject(&loader, "unit_bytes", "expected 1 to 2^30");
	profile->recorded_at = get_text(&loader, root, "recorded_at");
	profile->kernel = get_text(&loader, root, "kernel");
	profile->cgroup_mount = get_text(&loader, root, "cgroup_mount");
	profile->zfs_unmeasured = !json_object_get(root, "zfs_accesses");
	if (!profile->zfs_unmeasured)
		profile->zfs_accesses =
			get_count(&loader, root, "zfs_accesses");

	subjects = get(&loader, root, "subjects", JSON_ARRAY);
	if (!json_array_size(subjects) ||
	    json_array_size(subjects) > PROFILE_MAX_SUBJECTS)
		reject(&loader, "subjects", "expected 1 to 8192 of them");
	json_array_foreach(subjects, i, entry) {
		if (loader.failed)
			break;
		loader.subject = i + 1;
		load_subject(&loader,
			     append(profile->subjects, profile->nr_subjects),
			     entry);
	}
	return loader.failed ? -1 : 0;
}

int profile_from_json(struct profile *profile, const char *path,
		      const json_t *root, struct diag *diag)
{
	const char *format;
	json_int_t version;

	*profile = (struct profile){};
	format = json_string_value(json_object_get(root, "format"));
	if (!format || strcmp(format, PROFILE_FORMAT) != 0)
		return fail(
			diag,
			"%s:1: this JSON is not a profile; 'cachefit record' makes one",
			path);
	version = json_integer_value(json_object_get(root, "version"));
	if (version < 1)
		return fail(diag,
			    "%s: \"version\": expected a whole number from 1",
			    path);
	if (version > PROFILE_VERSION)
		return fail(
			diag,
			"%s: the profile has format version %lld, and this release reads up to version %d: upgrade cachefit",
			path, version, PROFILE_VERSION);
	return load_root(profile, path, root, diag);
}

int profile_parse(struct profile *profile, const char *path, const char *text,
		  struct diag *diag)
{
	json_auto_t *root = NULL;
	json_error_t error;

	*profile = (struct profile){};
	if (text[strspn(text, " \t\r\n")] != '{')
		return fail(diag,
			    "%s:1: not a profile; 'cachefit record' makes one",
			    path);

	if (!json_fits(text, strlen(text)))
		return fail(diag,
			    "%s: too large for the memory that can be spared",
			    path);
	root = json_loads(text, JSON_REJECT_DUPLICATES, &error);
	if (!root)
		return fail(diag,
			    "%s:%d:%d: the profile is damaged or cut short: %s",
			    path, error.line, error.column, error.text);
	return profile_from_json(profile, path, root, diag);
}

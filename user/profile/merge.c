// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "profile/merge.h"
#include "profile/streams.h"
#include "util/alloc.h"

#define MAX_FILESYSTEMS 16

/* It must stay a JSON integer. */
static void add_count(u64 *sum, u64 part)
{
	if (part <= INT64_MAX - *sum)
		*sum += part;
}

static void add_note(struct subject *sum, const char *note)
{
	size_t i;

	for (i = 0; i < sum->nr_notes; i++) {
		if (!strcmp(sum->notes[i], note))
			return;
	}
	*append(sum->notes, sum->nr_notes) = xstrdup(note);
}

/* Later parts replace the figures that are last values; all else is the peak. */
static void merge_memory(u64 *sum, const u64 *part, enum merging merging)
{
	bool replaces = merging == MERGE_LATER || !sum[MEMORY_HOST_TOTAL] ||
			part[MEMORY_CACHE] < sum[MEMORY_CACHE];
	unsigned int i;

	for (i = 0; i < NR_MEMORY_FIGURES && part[MEMORY_HOST_TOTAL]; i++) {
		if (memory_is_peak(i))
			sum[i] = MAX(sum[i], part[i]);
		else if (replaces)
			sum[i] = part[i];
	}
}

static void merge_filesystem(struct subject *sum, const struct filesystem *part,
			     enum merging merging)
{
	struct filesystem *known = sum->filesystems;
	size_t i;

	for (i = 0; i < sum->nr_filesystems; i++, known++) {
		if (!strcmp(known->path, part->path) &&
		    !strcmp(known->type, part->type))
			break;
	}
	if (i == MAX_FILESYSTEMS)
		return;
	if (i == sum->nr_filesystems) {
		known = append(sum->filesystems, sum->nr_filesystems);
		known->path = xstrdup(part->path);
		known->type = xstrdup(part->type);
	}
	if (merging == MERGE_LATER || part->used_bytes >= known->used_bytes) {
		known->medium = part->medium;
		known->size_bytes = part->size_bytes;
		known->used_bytes = part->used_bytes;
	}
	add_count(&known->references, part->references);
}

static u64 misses_at(const struct subject *subject, size_t size)
{
	return subject->misses_at[size < subject->nr_misses_at ?
					  size :
					  subject->nr_misses_at - 1];
}

static void merge_exact(struct subject *sum, const struct subject *part)
{
	size_t count = MAX(sum->nr_misses_at, part->nr_misses_at), i;
	u64 *misses = NULL;

	if (part->misses_at && (sum->misses_at || !subject_references(sum))) {
		misses = xcalloc(count, sizeof(*misses));
		for (i = 0; i < count; i++)
			misses[i] = misses_at(part, i) +
				    (sum->misses_at ? misses_at(sum, i) : 0);
	}
	free(sum->misses_at);
	sum->misses_at = misses;
	sum->nr_misses_at = misses ? count : 0;
}

/* @next is the first of its points that is not below @size. */
static struct point point_at(const struct subject *subject, size_t next,
			     double size)
{
	struct point from = { .miss_ratio = 1 }, to;
	double share, drop;

	if (next)
		from = subject->points[next - 1];
	if (next == subject->nr_points)
		return from;
	to = subject->points[next];
	if (to.size == size)
		return to;
	share = (size - from.size) / (to.size - from.size);
	drop = from.miss_ratio - to.miss_ratio;
	return (struct point){ size, from.miss_ratio - drop * share,
			       hypot(fmax(from.error, to.error),
				     drop * fmax(share, 1 - share)) };
}

static double size_of_point(const struct subject *subject, size_t index)
{
	return index < subject->nr_points ? subject->points[index].size :
					    INFINITY;
}

static void merge_points(struct subject *sum, const struct subject *part)
{
	double added = subject_references(part);
	double share = added / fmax(subject_references(sum) + added, 1);
	size_t i = 0, j = 0, count = 0;
	struct point *points = NULL;

	while (i < sum->nr_points || j < part->nr_points) {
		double size =
			fmin(size_of_point(sum, i), size_of_point(part, j));
		struct point a = point_at(sum, i, size);
		struct point b = point_at(part, j, size);

		/* The errors may share a cause, so they are not averaged down. */
		*append(points, count) = (struct point){
			size, a.miss_ratio * (1 - share) + b.miss_ratio * share,
			a.error * (1 - share) + b.error * share
		};
		i += size_of_point(sum, i) == size;
		j += size_of_point(part, j) == size;
	}
	free(sum->points);
	sum->points = points;
	sum->nr_points = count;
}

static bool is_untimed_trace(const struct subject *subject)
{
	return subject->kind == SUBJECT_TRACE && !subject->seconds &&
	       subject_references(subject);
}

static double merged_seconds(const struct subject *sum,
			     const struct subject *part, enum merging merging)
{
	/* The references of all in the time of some would overstate each rate. */
	if (is_untimed_trace(sum) || is_untimed_trace(part))
		return 0;
	return merging == MERGE_LATER ? sum->seconds + part->seconds :
					fmax(sum->seconds, part->seconds);
}

const char *subject_merge(struct subject *sum, const struct subject *part,
			  enum merging merging)
{
	double seconds = merged_seconds(sum, part, merging);
	bool was_empty = !subject_references(sum);
	size_t i;

	if (subject_references(part) || was_empty) {
		if (!was_empty && !sum->nr_points != !part->nr_points)
			return "one has a curve, and the other distances";
		merge_points(sum, part);
		merge_exact(sum, part);
	}
	if (subject_add_counts(sum, part))
		return "the counts are too large";
	subject_regroup(sum);
	sum->coarse |= part->coarse;
	sum->nr_hosts = MAX(sum->nr_hosts, part->nr_hosts);
	sum->seconds = seconds;
	merge_memory(sum->memory, part->memory, merging);
	for (i = 0; i < part->nr_filesystems; i++)
		merge_filesystem(sum, &part->filesystems[i], merging);
	if (!sum->method && part->method)
		sum->method = xstrdup(part->method);
	for (i = 0; i < part->nr_notes; i++)
		add_note(sum, part->notes[i]);
	if (merging == MERGE_HOSTS && !was_empty)
		add_note(sum, HOSTS_NOTE);
	return isfinite(sum->seconds) ? NULL : "the times are too large";
}

/* A cgroup is known by its path. Traces and programs have names that vary. */
static struct subject *find_match(struct profile *sum,
				  const struct subject *subject)
{
	struct subject *match;
	size_t i;

	for (i = 0; i < sum->nr_subjects; i++) {
		match = &sum->subjects[i];
		if (subject_is_named_by_path(subject) ?
			    match->kind == subject->kind &&
				    !strcmp(match->name, subject->name) :
			    !subject_is_named_by_path(match))
			return match;
	}
	return profile_add_subject(sum, subject->kind, subject->name);
}

static void replace_text(char **text, const char *with)
{
	free(*text);
	*text = xstrdup(with);
}

static int check_comparable(const struct profile *sum,
			    const struct profile *part, const char *name,
			    struct diag *diag)
{
	if (sum->source != part->source)
		return fail(
			diag,
			"%s: its source is %s, and that of the others is %s",
			name, source_names[part->source],
			source_names[sum->source]);
	if (sum->objects != part->objects)
		return fail(
			diag,
			"%s: it counts %s, and the others do not; give them all one --unit",
			name, part->objects ? "objects" : "bytes");
	if (sum->unit_bytes != part->unit_bytes)
		return fail(
			diag,
			"%s: its unit is %llu bytes, and that of the others is %llu",
			name, part->unit_bytes, sum->unit_bytes);
	return 0;
}

int profile_merge(struct profile *sum, const struct profile *part,
		  const char *name, enum merging merging, struct diag *diag)
{
	size_t i;

	if (!sum->nr_subjects) {
		profile_init(sum, part->source, part->unit_bytes);
		sum->objects = part->objects;
	}
	if (check_comparable(sum, part, name, diag))
		return -1;
	if (!sum->nr_subjects ||
	    strcmp(part->recorded_at, sum->recorded_at) >= 0) {
		replace_text(&sum->recorded_at, part->recorded_at);
		replace_text(&sum->kernel, part->kernel);
		replace_text(&sum->cgroup_mount, part->cgroup_mount);
	}
	add_count(&sum->zfs_accesses, part->zfs_accesses);
	sum->zfs_unmeasured |= part->zfs_unmeasured;
	for (i = 0; i < part->nr_subjects; i++) {
		const struct subject *subject = &part->subjects[i];
		const char *why = subject_merge(find_match(sum, subject),
						subject, merging);

		if (sum->nr_subjects > PROFILE_MAX_SUBJECTS)
			why = "a profile holds at most 8192 subjects";
		if (why)
			return fail(diag, "%s: cannot add %s: %s", name,
				    subject->name, why);
	}
	return 0;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROFILE_PROFILE_H
#define CACHEFIT_PROFILE_PROFILE_H

/* What was recorded. Documentation/profile-format.rst describes the file. */

#include <jansson.h>

#include <cachefit/stats.h>

#include "util/diag.h"

#define PROFILE_FORMAT "cachefit-profile"
#define PROFILE_VERSION 2
#define PROFILE_MAX_BYTES (256U << 20)
#define PROFILE_MAX_SUBJECTS 8192
/* In the table of profile/streams.h. */
#define MAX_FIELDS 128
/* Stack distances that a file can hold one by one, in all its subjects. */
#define PROFILE_MAX_EXACT (1U << 26)

enum profile_source {
	SOURCE_PAGE_CACHE,
	SOURCE_TRACE,
	SOURCE_CPU,
	SOURCE_LOOPS,
	NR_SOURCES
};

enum subject_kind {
	SUBJECT_HOST,
	SUBJECT_CGROUP,
	SUBJECT_COMMAND,
	SUBJECT_PROCESS,
	SUBJECT_TRACE,
	SUBJECT_LOOPS,
	NR_SUBJECT_KINDS
};

enum medium {
	MEDIUM_UNKNOWN,
	MEDIUM_DISK,
	MEDIUM_SSD,
	MEDIUM_NVME,
	NR_MEDIA
};

/* In bytes. Cache, free and limit are the last values seen; others, peaks. */
enum memory_figure {
	MEMORY_CACHE,
	MEMORY_MAPPED,
	MEMORY_ANONYMOUS,
	MEMORY_SHMEM,
	MEMORY_KERNEL,
	MEMORY_LIMIT, /* 0 for none */
	MEMORY_HOST_FREE,
	MEMORY_HOST_TOTAL, /* 0 if memory was not measured */
	NR_MEMORY_FIGURES
};

#define memory_is_peak(figure) \
	((figure) >= MEMORY_MAPPED && (figure) <= MEMORY_KERNEL)

extern const char *const source_names[NR_SOURCES];
extern const char *const subject_kind_names[NR_SUBJECT_KINDS];
extern const char *const medium_names[NR_MEDIA];
extern const char *const memory_figure_names[NR_MEMORY_FIGURES];

struct filesystem {
	u64 device; /* only while recording */
	char *path;
	char *type;
	enum medium medium;
	u64 size_bytes;
	u64 used_bytes;
	u64 references;
};

/**
 * struct point - an LRU curve at one size, from a source that has no distances
 * @size: in units
 * @miss_ratio: first touches included
 * @error: half the width of a 95% interval; 0 if it is exact
 */
struct point {
	double size;
	double miss_ratio;
	double error;
};

/**
 * struct subject - one stream of references
 * @kind: what it was
 * @name: a cgroup's path, "/" for the host, or a program's name
 * @id: the cgroup's id, only while recording
 * @seconds: how long it was watched
 * @counts: by &enum cachefit_counter
 * @reuse: in whole references
 * @unmeasured: by field; its values are then 0, which measured_value() tells from a count
 * @memory: by &enum memory_figure
 * @filesystems: those that it used
 * @nr_filesystems: their number
 * @method: how the references were obtained, or NULL for the module
 * @notes: warnings that go with every use of the subject
 * @nr_notes: their number
 * @points: if any, the curve, in place of the distances in @reuse. Sizes rise
 *	from above 0, and the last is the number of distinct units
 * @nr_points: their number
 * @misses_at: if known exactly, LRU's misses at each size from 0 on
 * @nr_misses_at: one more than the longest stack distance
 * @coarse: distances are known only to the buckets of profile/metrics.h
 * @nr_hosts: that Prometheus added up, or 0
 */
struct subject {
	enum subject_kind kind;
	char *name;
	u64 id;
	double seconds;
	u64 counts[CACHEFIT_NR_COUNTERS];
	struct cachefit_reuse reuse;
	bool unmeasured[MAX_FIELDS];
	u64 memory[NR_MEMORY_FIGURES];
	struct filesystem *filesystems;
	size_t nr_filesystems;
	char *method;
	char **notes;
	size_t nr_notes;
	struct point *points;
	size_t nr_points;
	u64 *misses_at;
	size_t nr_misses_at;
	bool coarse;
	u64 nr_hosts;
};

struct profile {
	enum profile_source source;
	/* The units have no known size; @unit_bytes is then 1. */
	bool objects;
	/* It was computed just now from a trace, not loaded. */
	bool from_trace_file;
	/* It stands for some or all windows of a long recording or a fleet. */
	bool from_windows;
	char *kernel;
	char *recorded_at;
	char *cgroup_mount;
	u64 unit_bytes;
	u64 zfs_accesses;
	bool zfs_unmeasured;
	struct subject *subjects;
	size_t nr_subjects;
};

/* Its units are those of a CPU cache. */
static inline bool profile_is_of_lines(const struct profile *profile)
{
	u64 unit = profile->unit_bytes;

	return profile->source == SOURCE_CPU ||
	       profile->source == SOURCE_LOOPS || unit == 32 || unit == 64 ||
	       unit == 128;
}

static inline bool subject_is_named_by_path(const struct subject *subject)
{
	return subject->kind == SUBJECT_HOST || subject->kind == SUBJECT_CGROUP;
}

/* An empty profile, dated now. */
void profile_init(struct profile *profile, enum profile_source source,
		  u64 unit_bytes);
struct subject *profile_add_subject(struct profile *profile,
				    enum subject_kind kind, const char *name);
void subject_free(struct subject *subject);
void profile_free(struct profile *profile);

/* From the sample, if some kind of them was not counted. */
double subject_references(const struct subject *subject);
/* Anonymous, shared and kernel memory: what no cache can take the place of. */
double subject_other_bytes(const struct subject *subject);
/* The share of references that really missed; NaN if unknown. */
double subject_measured_miss_ratio(const struct subject *subject);

/* Leaves what happened after @earlier. Fails if any count went down. */
int subject_subtract(struct subject *subject, const struct subject *earlier);

/* Undoes what rounding adds up to in a sum, so that rows_check() holds. */
void subject_regroup(struct subject *subject);

/* Whether it had enough of the references to count as holding the data. */
bool filesystem_matters(const struct subject *subject,
			const struct filesystem *filesystem);

/* The sum of those file systems. @busiest is NULL if there are none. */
struct storage {
	double used_bytes;
	double size_bytes;
	const struct filesystem *busiest;
	bool has_btrfs;
};

struct storage subject_storage(const struct subject *subject);

/* Such as "the cgroup /db", made printable. The caller frees it. */
char *subject_title(const struct subject *subject);
/* The form in which subjects are named: "/a/b", from any spelling of it. */
char *cgroup_canonical_name(const char *path, const char *mount);
/* Takes that form after text_printable(), which is how a file holds it. */
bool subject_has_path(const struct subject *subject, const char *printable);
/* The subject that @cgroup names; for NULL, the only one or the host. */
const struct subject *profile_select(const struct profile *profile,
				     const char *cgroup, struct diag *diag);

/* After a failure, @profile still needs profile_free(). */
int profile_parse(struct profile *profile, const char *path, const char *text,
		  struct diag *diag);
int profile_from_json(struct profile *profile, const char *path,
		      const json_t *root, struct diag *diag);
int profile_save(const struct profile *profile, const char *path,
		 struct diag *diag);
/* Adds it to @root, and gives that as one line; NULL after an error. */
char *profile_encode(const struct profile *profile, json_t *root,
		     const char *path, struct diag *diag);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "profile/bands.h"
#include "profile/profile.h"
#include "profile/streams.h"
#include "util/alloc.h"
#include "util/calendar.h"
#include "util/text.h"
#include "util/units.h"

#define MAX_NAMES_LISTED 20
/* Less than this is a program loading itself from the root file system. */
#define FILESYSTEM_SHARE 0.01

const char *const source_names[NR_SOURCES] = {
	[SOURCE_PAGE_CACHE] = "page-cache",
	[SOURCE_TRACE] = "trace",
	[SOURCE_CPU] = "cpu",
	[SOURCE_LOOPS] = "loops",
};

const char *const subject_kind_names[NR_SUBJECT_KINDS] = {
	[SUBJECT_HOST] = "host",       [SUBJECT_CGROUP] = "cgroup",
	[SUBJECT_COMMAND] = "command", [SUBJECT_PROCESS] = "process",
	[SUBJECT_TRACE] = "trace",     [SUBJECT_LOOPS] = "loops",
};

const char *const medium_names[NR_MEDIA] = {
	[MEDIUM_UNKNOWN] = "unknown",
	[MEDIUM_DISK] = "disk",
	[MEDIUM_SSD] = "ssd",
	[MEDIUM_NVME] = "nvme",
};

const char *const memory_figure_names[NR_MEMORY_FIGURES] = {
	[MEMORY_CACHE] = "cache_bytes",
	[MEMORY_MAPPED] = "mapped_bytes",
	[MEMORY_ANONYMOUS] = "anonymous_bytes",
	[MEMORY_SHMEM] = "shmem_bytes",
	[MEMORY_KERNEL] = "kernel_bytes",
	[MEMORY_LIMIT] = "limit_bytes",
	[MEMORY_HOST_FREE] = "host_free_bytes",
	[MEMORY_HOST_TOTAL] = "host_total_bytes",
};

void profile_init(struct profile *profile, enum profile_source source,
		  u64 unit_bytes)
{
	*profile = (struct profile){
		.source = source,
		.kernel = xstrdup(""),
		.recorded_at = xstrdup(format_utc(calendar_now_s()).text),
		.cgroup_mount = xstrdup(""),
		.unit_bytes = unit_bytes,
	};
}

struct subject *profile_add_subject(struct profile *profile,
				    enum subject_kind kind, const char *name)
{
	struct subject *subject =
		append(profile->subjects, profile->nr_subjects);

	subject->kind = kind;
	subject->name = xstrdup(name);
	return subject;
}

void subject_free(struct subject *subject)
{
	size_t i;

	for (i = 0; i < subject->nr_filesystems; i++) {
		free(subject->filesystems[i].path);
		free(subject->filesystems[i].type);
	}
	for (i = 0; i < subject->nr_notes; i++)
		free(subject->notes[i]);
	free(subject->notes);
	free(subject->points);
	free(subject->misses_at);
	free(subject->method);
	free(subject->filesystems);
	free(subject->name);
}

void profile_free(struct profile *profile)
{
	while (profile->nr_subjects)
		subject_free(&profile->subjects[--profile->nr_subjects]);
	free(profile->subjects);
	free(profile->kernel);
	free(profile->recorded_at);
	free(profile->cgroup_mount);
	*profile = (struct profile){};
}

double subject_references(const struct subject *subject)
{
	double sum = 0, least = 0;
	int i;

	for (i = CACHEFIT_READS; i <= CACHEFIT_FAULTS; i++) {
		sum += (double)subject->counts[i];
		if (isnan(subject_count(subject, i)))
			least = (double)subject->reuse.sampled;
	}
	return fmax(sum, least);
}

double subject_other_bytes(const struct subject *subject)
{
	return (double)subject->memory[MEMORY_ANONYMOUS] +
	       (double)subject->memory[MEMORY_SHMEM] +
	       (double)subject->memory[MEMORY_KERNEL];
}

double subject_measured_miss_ratio(const struct subject *subject)
{
	double added = subject_count(subject, CACHEFIT_ADDED);
	double sampled_added = subject_count(subject, CACHEFIT_SAMPLED_ADDED);
	double misses = subject_count(subject, CACHEFIT_SAMPLED_MISSES);
	double hits = subject_count(subject, CACHEFIT_SAMPLED_HITS);
	double scaled =
		added * misses / sampled_added / subject_references(subject);

	/*
	 * Pages added are counted exactly, so the sample need only say what
	 * share of them was wanted. Near 1 that can overshoot, and with none
	 * added it is undefined; the plain ratio is neither.
	 */
	return scaled <= 1 ? scaled : misses / (hits + misses);
}

int subject_subtract(struct subject *subject, const struct subject *earlier)
{
	size_t i, j;

	for (i = 0; i < subject->nr_filesystems; i++) {
		struct filesystem *now = &subject->filesystems[i];

		/* A lower count is one that the module dropped and began anew. */
		for (j = 0; j < earlier->nr_filesystems; j++) {
			const struct filesystem *then =
				&earlier->filesystems[j];

			if (then->device == now->device &&
			    then->references <= now->references)
				now->references -= then->references;
		}
	}
	return subject_subtract_counts(subject, earlier);
}

void subject_regroup(struct subject *subject)
{
	struct cachefit_reuse *reuse = &subject->reuse;
	u64 seen = 0;
	unsigned int i, j;

	for (i = 0; i <= CACHEFIT_FIRST_BAND; i++) {
		struct cachefit_band *band = &reuse->bands[i];
		u64 weight = (u64)fmin(band_weight(reuse, i), 0x1p63);
		u64 left = weight;

		for (j = 0; j < CACHEFIT_NR_GROUPS; j++) {
			if (band->groups[j] > left ||
			    j == CACHEFIT_NR_GROUPS - 1)
				band->groups[j] = left;
			left -= band->groups[j];
		}
		band->extrapolated = MIN(band->extrapolated, weight);
		seen += weight - band->extrapolated;
	}
	reuse->sampled = MAX(reuse->sampled, seen);
}

char *cgroup_canonical_name(const char *path, const char *mount)
{
	autofree char *copy = xstrdup(path);
	char *name = xcalloc(strlen(path) + 2, 1), *end = name;
	char *rest = copy, *step;
	size_t skip = strlen(mount);

	while ((step = strsep(&rest, "/"))) {
		if (*step && strcmp(step, ".") != 0)
			end = stpcpy(stpcpy(end, "/"), step);
	}
	if (*path == '/' && text_starts(name, mount) &&
	    (!name[skip] || name[skip] == '/'))
		memmove(name, name + skip, strlen(name + skip) + 1);
	if (!*name)
		memcpy(name, "/", sizeof("/"));
	return name;
}

bool subject_has_path(const struct subject *subject, const char *printable)
{
	autofree char *known = text_printable(subject->name);

	return subject_is_named_by_path(subject) && !strcmp(known, printable);
}

static void list_subjects(const struct profile *profile, struct diag *diag)
{
	size_t i;

	for (i = 0; i < profile->nr_subjects && i < MAX_NAMES_LISTED; i++)
		inform(diag, "  %s", profile->subjects[i].name);
	if (i < profile->nr_subjects)
		inform(diag, "  and %zu more", profile->nr_subjects - i);
}

const struct subject *profile_select(const struct profile *profile,
				     const char *cgroup, struct diag *diag)
{
	autofree char *name =
		cgroup_canonical_name(cgroup ?: "/", profile->cgroup_mount);
	autofree char *wanted = text_printable(name);
	const struct subject *found = NULL;
	size_t i, nr_found = 0;

	if (!cgroup && profile->nr_subjects == 1)
		return profile->subjects;
	for (i = 0; i < profile->nr_subjects; i++) {
		const struct subject *subject = &profile->subjects[i];

		if (!subject_has_path(subject, wanted))
			continue;
		nr_found++;
		if (!found ||
		    subject_references(subject) > subject_references(found))
			found = subject;
	}
	if (nr_found > 1)
		warn(diag, SEV_WARNING, "cgroup-made-again",
		     "%s was removed and made again: this is the busiest of its %zu lives",
		     name, nr_found);
	if (found)
		return found;

	if (cgroup)
		report_error(
			diag,
			"no references were recorded for the cgroup %s, only for:",
			name);
	else
		report_error(
			diag,
			"choose one of the recorded cgroups with --cgroup:");
	list_subjects(profile, diag);
	return NULL;
}

bool filesystem_matters(const struct subject *subject,
			const struct filesystem *filesystem)
{
	return (double)filesystem->references >=
	       FILESYSTEM_SHARE * (double)subject->reuse.sampled;
}

struct storage subject_storage(const struct subject *subject)
{
	struct storage sum = {};
	size_t i;

	for (i = 0; i < subject->nr_filesystems; i++) {
		const struct filesystem *filesystem = &subject->filesystems[i];

		if (!filesystem_matters(subject, filesystem))
			continue;
		sum.used_bytes += (double)filesystem->used_bytes;
		sum.size_bytes += (double)filesystem->size_bytes;
		sum.has_btrfs |= !strcmp(filesystem->type, "btrfs");
		if (!sum.busiest ||
		    filesystem->references > sum.busiest->references)
			sum.busiest = filesystem;
	}
	return sum;
}

char *subject_title(const struct subject *subject)
{
	autofree char *name = subject ? text_printable(subject->name) : NULL;

	if (!subject)
		return xstrdup("a power-law workload");
	if (subject->nr_hosts > 1)
		return xasprintf("%s%s%seach of %s hosts",
				 name[1] ? "the cgroup " : "",
				 name[1] ? name : "", name[1] ? " on " : "",
				 format_count((double)subject->nr_hosts).text);
	switch (subject->kind) {
	case SUBJECT_HOST:
		return xstrdup("the host");
	case SUBJECT_CGROUP:
		return xasprintf("the cgroup %s", name);
	case SUBJECT_PROCESS:
		return xasprintf("the process '%s'", name);
	case SUBJECT_TRACE:
		return xasprintf("the trace %s", name);
	case SUBJECT_LOOPS:
		return xasprintf("the loops of %s", name);
	default:
		return xasprintf("the command '%s'", name);
	}
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <unistd.h>

#include "collect/recorder.h"
#include "profile/streams.h"
#include "util/alloc.h"
#include "util/calendar.h"
#include "util/units.h"

/* Well within what a profile may hold, however full each histogram is. */
#define MAX_WATCHES 4097

int recorder_open(struct recorder *recorder, const char *collector,
		  struct diag *diag)
{
	*recorder = (struct recorder){ .everything = true };
	if (collector_open(&recorder->collector, collector, diag))
		return -1;
	recorder->read_at_s = recorder->collector.started_s;
	return 0;
}

static void drop_reading(struct subject **reading)
{
	if (*reading)
		subject_free(*reading);
	free(*reading);
	*reading = NULL;
}

static void free_watch(struct watch *watch)
{
	drop_reading(&watch->first);
	drop_reading(&watch->latest);
	free(watch->cgroup);
	free(watch->title);
}

void recorder_close(struct recorder *recorder)
{
	while (recorder->nr_watches)
		free_watch(&recorder->watches[--recorder->nr_watches]);
	free(recorder->watches);
	collector_close(&recorder->collector);
}

static struct watch *find_watch(const struct recorder *recorder, u64 id)
{
	size_t i;

	for (i = 0; i < recorder->nr_watches; i++) {
		if (recorder->watches[i].id == id)
			return &recorder->watches[i];
	}
	return NULL;
}

static struct watch *add_watch(struct recorder *recorder,
			       enum subject_kind kind, u64 id,
			       const char *cgroup)
{
	struct watch *watch = append(recorder->watches, recorder->nr_watches);

	watch->kind = kind;
	watch->id = id;
	watch->cgroup = xstrdup(cgroup);
	watch->since_s = recorder->read_at_s;
	return watch;
}

int recorder_watch(struct recorder *recorder, const char *cgroup,
		   const char *title)
{
	struct collector *collector = &recorder->collector;
	autofree char *name =
		cgroup_canonical_name(cgroup, collector->cgroup_mount);
	enum subject_kind kind = title ? SUBJECT_COMMAND : SUBJECT_CGROUP;
	struct watch *watch;
	u64 id;

	if (collector->ops->find(collector, name, &id) ||
	    (collector->ops->watch &&
	     collector->ops->watch(collector, name, id)))
		return -1;
	recorder->everything = false;
	if (find_watch(recorder, id))
		return 0;
	watch = add_watch(recorder, id == HOST_CGROUP_ID ? SUBJECT_HOST : kind,
			  id, name);
	if (title)
		watch->title = xstrdup(title);
	return 0;
}

static struct watch *last_named(const struct recorder *recorder,
				const char *cgroup)
{
	size_t i = recorder->nr_watches;

	while (i--) {
		if (!strcmp(recorder->watches[i].cgroup, cgroup))
			return &recorder->watches[i];
	}
	return NULL;
}

static struct watch *watch_for(struct recorder *recorder,
			       const struct subject *reading)
{
	struct watch *watch = find_watch(recorder, reading->id);

	if (watch ||
	    !(recorder->everything ||
	      (recorder->follows_names && last_named(recorder, reading->name))))
		return watch;
	if (recorder->nr_watches < MAX_WATCHES)
		return add_watch(recorder, reading->kind, reading->id,
				 reading->name);
	recorder->overflowed = true;
	return NULL;
}

int recorder_read(struct recorder *recorder)
{
	bool host = find_watch(recorder, HOST_CGROUP_ID);
	unsigned int wanted =
		(recorder->everything || host ? READ_HOST : 0) |
		(recorder->everything || recorder->nr_watches > host ?
			 READ_CGROUPS :
			 0);
	struct reading now;
	int err = collector_read(&recorder->collector, wanted, &now);
	size_t i;

	for (i = 0; !err && i < now.counts.nr_subjects; i++) {
		struct subject *reading = &now.counts.subjects[i];
		struct watch *watch = watch_for(recorder, reading);

		if (!watch)
			continue;
		drop_reading(&watch->latest);
		watch->latest = xmalloc(sizeof(*reading));
		*watch->latest = *reading;
		watch->until_s = now.at_s;
		memset(reading, 0, sizeof(*reading));
	}
	if (!err) {
		recorder->read_at_s = now.at_s;
		recorder->zfs_accesses = now.counts.zfs_accesses;
	}
	profile_free(&now.counts);
	return err;
}

static bool is_gone(const struct recorder *recorder, const struct watch *watch)
{
	return watch->until_s < recorder->read_at_s;
}

void recorder_begin_anew(struct recorder *recorder)
{
	size_t kept = 0, i;

	for (i = 0; i < recorder->nr_watches; i++) {
		struct watch *watch = &recorder->watches[i];

		drop_reading(&watch->first);
		if (is_gone(recorder, watch))
			drop_reading(&watch->latest);
		/* A chosen name is kept, for the cgroup that may follow. */
		if (!watch->latest &&
		    (recorder->everything ||
		     last_named(recorder, watch->cgroup) != watch)) {
			free_watch(watch);
			continue;
		}
		watch->first = watch->latest;
		watch->latest = NULL;
		watch->since_s = recorder->read_at_s;
		memset(watch->memory, 0, sizeof(watch->memory));
		recorder->watches[kept++] = *watch;
	}
	recorder->nr_watches = kept;
	recorder->overflowed = false;
	recorder->first_zfs_accesses = recorder->zfs_accesses;
}

int recorder_start(struct recorder *recorder)
{
	if (recorder_read(recorder))
		return -1;
	recorder_begin_anew(recorder);
	return 0;
}

void recorder_measure_memory(struct recorder *recorder)
{
	struct collector *collector = &recorder->collector;
	size_t i;

	for (i = 0; i < recorder->nr_watches; i++) {
		struct watch *watch = &recorder->watches[i];

		/* Its name may be another cgroup's by now. */
		if (!is_gone(recorder, watch))
			collector->ops->measure(collector, watch->cgroup,
						watch->memory);
	}
}

static double watch_references(const struct watch *watch)
{
	if (!watch->latest)
		return 0;
	return subject_references(watch->latest) -
	       (watch->first ? subject_references(watch->first) : 0);
}

double recorder_references(const struct recorder *recorder)
{
	double sum = 0;
	size_t i;

	for (i = 0; i < recorder->nr_watches; i++) {
		if (recorder->watches[i].kind == SUBJECT_HOST)
			return watch_references(&recorder->watches[i]);
		sum += watch_references(&recorder->watches[i]);
	}
	return sum;
}

static void copy_reading(struct subject *copy, const struct subject *reading)
{
	size_t i;

	copy->id = reading->id;
	subject_add_counts(copy, reading);
	for (i = 0; i < reading->nr_filesystems; i++)
		*append(copy->filesystems, copy->nr_filesystems) =
			reading->filesystems[i];
}

static int finish_watch(const struct watch *watch, struct subject *subject,
			struct diag *diag)
{
	if (watch->latest) {
		copy_reading(subject, watch->latest);
		subject->seconds = watch->until_s - watch->since_s;
		if (watch->first && subject_subtract(subject, watch->first))
			return fail(
				diag,
				"the module's counts for %s went down: please report this",
				watch->cgroup);
	}
	subject->kind = watch->kind;
	subject->name = xstrdup(watch->title ?: watch->cgroup);
	memcpy(subject->memory, watch->memory, sizeof(subject->memory));
	return 0;
}

int recorder_finish(struct recorder *recorder, struct profile *profile)
{
	struct collector *collector = &recorder->collector;
	int err = 0;
	size_t i;

	profile->recorded_at =
		xstrdup(format_utc(clock_date_s(&collector->clock)).text);
	profile->cgroup_mount = xstrdup(collector->cgroup_mount);
	profile->unit_bytes = sysconf(_SC_PAGESIZE);
	if (recorder->zfs_accesses > recorder->first_zfs_accesses)
		profile->zfs_accesses =
			recorder->zfs_accesses - recorder->first_zfs_accesses;
	for (i = 0; !err && i < recorder->nr_watches; i++) {
		struct watch *watch = &recorder->watches[i];
		struct subject *subject;

		if (recorder->everything && watch->kind != SUBJECT_HOST &&
		    !watch_references(watch))
			continue;
		if (!recorder->everything && is_gone(recorder, watch) &&
		    watch->until_s >= watch->since_s)
			warn(collector->diag, SEV_WARNING, "cgroup-removed",
			     "%s was removed during the recording; its last moments are missing",
			     watch->cgroup);
		subject = append(profile->subjects, profile->nr_subjects);
		err = finish_watch(watch, subject, collector->diag);
	}
	collector->ops->describe(collector, profile);
	if (recorder->overflowed)
		warn(collector->diag, SEV_WARNING, "counted-in-ancestor",
		     "more than %s cgroups came and went; the later ones count only in their ancestors",
		     format_count(MAX_WATCHES - 1).text);
	return err;
}

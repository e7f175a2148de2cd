// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "collect/monitor.h"
#include "util/path.h"
#include "util/search.h"

DEFINE_ORDER(by_id, subject, id)

static int read_latest(struct monitor *monitor)
{
	struct reading *reading = monitor->readings;
	struct profile *counts;

	while (reading == monitor->start || reading == monitor->next_start ||
	       reading == monitor->previous)
		reading++;
	monitor->latest = reading;
	counts = &reading->counts;
	profile_free(counts);
	if (collector_read(&monitor->collector, READ_HOST | READ_CGROUPS,
			   reading))
		return -1;
	qsort(counts->subjects, counts->nr_subjects, sizeof(struct subject),
	      by_id);
	return 0;
}

int monitor_open(struct monitor *monitor, const char *collector,
		 double window_s, struct diag *diag)
{
	*monitor = (struct monitor){ .window_s = window_s };
	if (collector_open(&monitor->collector, collector, diag) ||
	    read_latest(monitor))
		return -1;

	monitor->start = monitor->latest;
	monitor->next_start = monitor->latest;
	return 0;
}

void monitor_close(struct monitor *monitor)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(monitor->readings); i++)
		profile_free(&monitor->readings[i].counts);
	collector_close(&monitor->collector);
}

double monitor_span_s(const struct monitor *monitor)
{
	return monitor->latest->at_s - monitor->start->at_s;
}

int monitor_read(struct monitor *monitor)
{
	monitor->previous = monitor->latest;
	if (monitor->previous->at_s - monitor->next_start->at_s >=
	    monitor->window_s / 2) {
		monitor->start = monitor->next_start;
		monitor->next_start = monitor->previous;
	}
	if (read_latest(monitor))
		return -1;
	if (monitor_span_s(monitor) > monitor->window_s)
		monitor->start = monitor->next_start;
	return 0;
}

/* A cgroup that the module did not follow yet had made no reference. */
static const struct subject *earlier(const struct reading *reading,
				     const struct subject *subject)
{
	static const struct subject nothing;
	const struct subject *found = bsearch(subject, reading->counts.subjects,
					      reading->counts.nr_subjects,
					      sizeof(*subject), by_id);

	return found ?: &nothing;
}

static int describe(const struct monitor *monitor, const struct subject *now,
		    struct activity *activity)
{
	const struct reading *previous = monitor->previous;
	struct subject *subject = &activity->subject;

	activity->rate = (subject_references(now) -
			  subject_references(earlier(previous, now))) /
			 (monitor->latest->at_s - previous->at_s);
	*subject = *now;
	subject->nr_filesystems = 0;
	subject->seconds = monitor_span_s(monitor);
	if (subject_subtract(subject, earlier(monitor->start, now)))
		return fail(
			monitor->collector.diag,
			"the module's counts for %s went down: please report this",
			now->name);
	return 0;
}

int monitor_walk(struct monitor *monitor, const char *top,
		 void (*visit)(const struct activity *activity, void *data),
		 void *data)
{
	const struct profile *counts = &monitor->latest->counts;
	u64 zfs_before = monitor->start->counts.zfs_accesses;
	struct collector *collector = &monitor->collector;
	struct activity activity = {};
	size_t i;

	activity.profile.unit_bytes = counts->unit_bytes;
	if (counts->zfs_accesses > zfs_before)
		activity.profile.zfs_accesses =
			counts->zfs_accesses - zfs_before;
	for (i = 0; i < counts->nr_subjects; i++) {
		const struct subject *now = &counts->subjects[i];

		if (!path_is_within(now->name, top))
			continue;
		if (describe(monitor, now, &activity))
			return -1;
		collector->ops->measure(collector, now->name,
					activity.subject.memory);
		visit(&activity, data);
	}
	return 0;
}

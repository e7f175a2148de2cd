// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "collect/collector.h"
#include "collect/totals.h"
#include "util/alloc.h"

/* Users name cgroups, and a name is repeated in every series. */
#define MAX_NAME_BYTES 512

static int busier_first(const void *left, const void *right)
{
	const struct subject *a = left, *b = right;
	double more = subject_references(a) - subject_references(b);

	if (a->kind != b->kind)
		return a->kind == SUBJECT_HOST ? -1 : 1;
	if (more)
		return more > 0 ? -1 : 1;
	return a->id < b->id ? -1 : 1;
}

static bool was_asked_for(const struct totals_choice *choice, const char *name,
			  const char *mount)
{
	size_t i;

	for (i = 0; i < choice->cgroups.count; i++) {
		autofree char *wanted =
			cgroup_canonical_name(choice->cgroups.items[i], mount);

		if (!strcmp(wanted, name))
			return true;
	}
	return !choice->cgroups.count;
}

/* Two names can look the same once they are printable; series must not. */
static bool makes_a_label(const char *name, const struct profile *totals)
{
	autofree char *label = text_printable(name);
	size_t i;

	for (i = 0; i < totals->nr_subjects; i++) {
		autofree char *taken = text_printable(totals->subjects[i].name);

		if (!strcmp(label, taken))
			return false;
	}
	return strlen(label) <= MAX_NAME_BYTES;
}

/* Returns how many it dropped. */
static size_t keep_chosen(struct profile *totals,
			  const struct totals_choice *choice)
{
	size_t count = totals->nr_subjects, i;

	qsort(totals->subjects, count, sizeof(*totals->subjects), busier_first);
	totals->nr_subjects = 1;
	for (i = 1; i < count; i++) {
		struct subject *subject = &totals->subjects[i];

		if (totals->nr_subjects <= choice->most &&
		    was_asked_for(choice, subject->name,
				  totals->cgroup_mount) &&
		    makes_a_label(subject->name, totals))
			memmove(&totals->subjects[totals->nr_subjects++],
				subject, sizeof(*subject));
		else
			subject_free(subject);
	}
	return count - totals->nr_subjects;
}

static int read_totals(struct collector *collector, struct profile *totals,
		       size_t *nr_omitted, const struct totals_choice *choice)
{
	/* The cgroups' file is long, so it is read only if any of them is wanted. */
	bool cgroups = choice->most && collector->has_cgroups;
	struct reading reading;
	size_t i;
	int err;

	clock_advance(&collector->clock, collector->clock.end_s);
	err = collector_read(
		collector, READ_HOST | (cgroups ? READ_CGROUPS : 0), &reading);
	*totals = reading.counts;
	if (err)
		return -1;
	totals->cgroup_mount = xstrdup(collector->cgroup_mount);
	*nr_omitted = reading.nr_unread + keep_chosen(totals, choice);
	for (i = 0; i < totals->nr_subjects; i++) {
		struct subject *subject = &totals->subjects[i];

		subject->seconds = reading.at_s - collector->started_s;
		collector->ops->measure(collector, subject->name,
					subject->memory);
	}
	collector->ops->describe(collector, totals);
	return 0;
}

int totals_read(struct profile *totals, size_t *nr_omitted,
		const struct totals_choice *choice, struct diag *diag)
{
	struct collector collector;
	int err = collector_open(&collector, choice->collector, diag) ||
		  read_totals(&collector, totals, nr_omitted, choice);

	collector_close(&collector);
	return err;
}

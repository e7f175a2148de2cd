// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <unistd.h>

#include "collect/memory.h"
#include "collect/module.h"
#include "collect/storage.h"
#include "collect/totals.h"
#include "sys/cgroup.h"
#include "sys/clock.h"
#include "util/alloc.h"
#include "util/diag.h"
#include "util/text.h"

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

static void describe(struct profile *totals, double seconds)
{
	autofree char *meminfo = memory_read_meminfo();
	struct mounts mounts;
	size_t i;

	mounts_read(&mounts);
	for (i = 0; i < totals->nr_subjects; i++) {
		struct subject *subject = &totals->subjects[i];

		subject->seconds = seconds;
		memory_measure(meminfo, totals->cgroup_mount, subject->name,
			       subject->memory);
		storage_describe(subject, &mounts);
	}
	mounts_free(&mounts);
	totals->zfs_accesses = storage_zfs_accesses(ZFS_ARCSTATS);
}

/* The cgroups' file is long, so it is read only if any of them is wanted. */
static int read_counts(const struct module *module, struct profile *totals,
		       size_t *nr_omitted, const struct totals_choice *choice)
{
	bool with_cgroups = choice->most && *totals->cgroup_mount;
	u64 nr_unread = 0;

	if (module_snapshot(module, true, with_cgroups, totals))
		return -1;
	if (!with_cgroups && module_value("cgroups", &nr_unread))
		return fail(module->diag,
			    "cannot read " MODULE_SYSFS "/cgroups: %m");
	*nr_omitted = nr_unread + keep_chosen(totals, choice);
	return 0;
}

int totals_read(struct profile *totals, size_t *nr_omitted,
		const struct totals_choice *choice, struct diag *diag)
{
	struct module module;
	int err;

	*totals = (struct profile){
		.unit_bytes = sysconf(_SC_PAGESIZE),
		.cgroup_mount = cgroup_find_mount(),
	};
	err = module_open(&module, diag);
	err = err ?: read_counts(&module, totals, nr_omitted, choice);
	if (!err)
		describe(totals,
			 clock_now_s() - (double)module.loaded_at_ns / 1e9);
	module_close(&module);
	return err;
}

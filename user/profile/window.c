// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "profile/merge.h"
#include "profile/window.h"

static bool has_room_for(const struct profile *sum,
			 const struct subject *subject)
{
	size_t i;

	if (sum->nr_subjects < PROFILE_MAX_SUBJECTS)
		return true;
	for (i = 0; i < sum->nr_subjects; i++) {
		if (sum->subjects[i].kind == subject->kind &&
		    !strcmp(sum->subjects[i].name, subject->name))
			return true;
	}
	return false;
}

int window_sum_add(struct window_sum *sum, const struct profile *part,
		   const char *name, struct diag *diag)
{
	struct profile one = *part;
	double seconds = 0;
	size_t i;

	one.nr_subjects = 1;
	for (i = 0; i < part->nr_subjects; i++, one.subjects++) {
		seconds = fmax(seconds, one.subjects->seconds);
		if (!has_room_for(&sum->profile, one.subjects))
			sum->overflowed = true;
		else if (profile_merge(&sum->profile, &one, name, MERGE_LATER,
				       diag))
			return -1;
		one.zfs_accesses = 0;
	}
	sum->seconds += seconds;
	return 0;
}

void window_sum_finish(struct window_sum *sum, struct profile *profile,
		       struct diag *diag)
{
	size_t i;

	/* A window leaves out idle cgroups, whose rates would seem too high. */
	for (i = 0; i < sum->profile.nr_subjects; i++)
		sum->profile.subjects[i].seconds = sum->seconds;
	if (sum->overflowed)
		warn(diag, SEV_WARNING, "counted-in-ancestor",
		     "more than 8,192 cgroups came and went; the later ones count only in their ancestors");
	*profile = sum->profile;
	profile->from_windows = true;
	*sum = (struct window_sum){};
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include "profile/blind.h"
#include "profile/streams.h"
#include "util/units.h"

#define MAPPED_SHARE 0.25
/* Every program maps its code and libraries; that much alone is no sign. */
#define ORDINARY_MAPPED_BYTES (32 * MIB)
#define UNSEEN_SHARE 0.1

static bool lives_on_mappings(const struct subject *subject, double unit_bytes)
{
	double mapped = (double)subject->memory[MEMORY_MAPPED];
	double many_pages = MAPPED_SHARE * subject_references(subject);

	if (subject_count(subject, CACHEFIT_FAULTS) > many_pages)
		return true;
	/* Pages that were mapped before the recording cause no event at all. */
	return mapped > MAPPED_SHARE * (double)subject->memory[MEMORY_CACHE] &&
	       (mapped > ORDINARY_MAPPED_BYTES ||
		mapped / unit_bytes > many_pages);
}

unsigned int subject_blindness(const struct profile *profile,
			       const struct subject *subject)
{
	double much = UNSEEN_SHARE * subject_references(subject);
	unsigned int blindness = 0;

	if (lives_on_mappings(subject, (double)profile->unit_bytes))
		blindness |= BLIND_MAPPED;
	if (subject_count(subject, CACHEFIT_DIRECT) > much)
		blindness |= BLIND_DIRECT;
	if ((double)profile->zfs_accesses > much)
		blindness |= BLIND_ZFS;
	return blindness;
}

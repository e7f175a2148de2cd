// SPDX-License-Identifier: GPL-2.0-or-later
#include "profile/blind.h"
#include "util/units.h"

#define MAPPED_SHARE 0.25
/* Every program maps its code and libraries; that much is no sign. */
#define ORDINARY_MAPPED_BYTES (16 * MIB)
#define UNSEEN_SHARE 0.1

unsigned int subject_blindness(const struct profile *profile,
			       const struct subject *subject)
{
	double mapped = (double)subject->memory[MEMORY_MAPPED];
	double cache = (double)subject->memory[MEMORY_CACHE];
	double references = subject_references(subject);
	unsigned int blindness = 0;

	if ((double)subject->counts[CACHEFIT_FAULTS] >
		    MAPPED_SHARE * references ||
	    (mapped > ORDINARY_MAPPED_BYTES && mapped > MAPPED_SHARE * cache))
		blindness |= BLIND_MAPPED;
	if ((double)subject->counts[CACHEFIT_DIRECT] >
	    UNSEEN_SHARE * references)
		blindness |= BLIND_DIRECT;
	if ((double)profile->zfs_accesses > UNSEEN_SHARE * references)
		blindness |= BLIND_ZFS;
	return blindness;
}

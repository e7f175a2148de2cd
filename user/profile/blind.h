/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROFILE_BLIND_H
#define CACHEFIT_PROFILE_BLIND_H

/* Ways in which much of a workload can escape the module's hooks. */

#include "profile/profile.h"

enum blindness {
	BLIND_MAPPED = 1 << 0,
	BLIND_DIRECT = 1 << 1,
	BLIND_ZFS = 1 << 2,
};

unsigned int subject_blindness(const struct profile *profile,
			       const struct subject *subject);

#endif

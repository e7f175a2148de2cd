/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SHARE_NESTING_H
#define CACHEFIT_SHARE_NESTING_H

/* A cgroup's record includes its descendants', and none may count twice. */

#include "profile/profile.h"

/* The host is the root cgroup. */
bool is_cgroup(const struct subject *subject);
/* Whether both are cgroups, and @inner is @outer or below it. */
bool subject_includes(const struct subject *outer, const struct subject *inner);
/* The busiest life of a cgroup, in any spelling of its path; or NULL. */
const struct subject *cgroup_subject(const struct profile *profile,
				     const char *path);

/*
 * A flag for each subject: the deepest cgroups that have curves, except that a
 * parent stands for children that leave much of its work unexplained. Free it.
 */
bool *choose_subjects(const struct profile *profile);

#endif

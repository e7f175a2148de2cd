/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROFILE_MERGE_H
#define CACHEFIT_PROFILE_MERGE_H

/* Adds profiles up. Documentation/commands/merge.rst defines both ways. */

#include "profile/profile.h"
#include "util/diag.h"

#define HOSTS_NOTE \
	"this profile is of several hosts, each with a cache of its own: sizes and prices are for one host, and counts are for all"

enum merging {
	MERGE_LATER,
	MERGE_HOSTS,
};

/* @name is that of @part, for messages. It fails if they cannot be compared. */
int profile_merge(struct profile *sum, const struct profile *part,
		  const char *name, enum merging merging, struct diag *diag);

/* For the same subject. Returns NULL, or why they cannot be added. */
const char *subject_merge(struct subject *sum, const struct subject *part,
			  enum merging merging);

#endif

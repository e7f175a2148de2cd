/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LIB_MADE_PROFILE_H
#define CACHEFIT_LIB_MADE_PROFILE_H

/* Profiles of a known stream, on a machine that the test describes. */

#include "lib/pattern.h"
#include "profile/profile.h"

/*
 * An hour on a host with 64 MiB of RAM. It has one subject, which the caller
 * may change before saving, and then frees.
 */
struct profile made_profile(enum pattern pattern, u32 pages, size_t length,
			    double one_in);
void save_and_free(struct profile *profile, const char *path);
/* As a command does that was given no options. */
int open_saved(struct profile *profile, const char *path);

#endif

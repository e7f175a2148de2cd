/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_COLLECT_STORAGE_H
#define CACHEFIT_COLLECT_STORAGE_H

#include "profile/profile.h"
#include "sys/mounts.h"

/* Names and measures a subject's file systems, and drops any it cannot find. */
void storage_describe(struct subject *subject, const struct mounts *mounts);

#define ZFS_ARCSTATS "/proc/spl/kstat/zfs/arcstats"

/* Accesses to ZFS's own cache since boot; 0 without ZFS. */
u64 storage_zfs_accesses(const char *arcstats_path);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_HOST_SNAPSHOT_H
#define CACHEFIT_HOST_SNAPSHOT_H

#include "profile/profile.h"

/*
 * Parses the text of one of the module's debugfs files, which it overwrites,
 * and appends its subjects to @snapshot.
 */
int snapshot_parse(struct profile *snapshot, const char *path, char *text);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_COLLECT_DEBUGFS_H
#define CACHEFIT_COLLECT_DEBUGFS_H

#include "profile/profile.h"
#include "util/diag.h"

/*
 * Parses the text of one of the module's debugfs files, which it overwrites,
 * and appends its subjects to @snapshot.
 */
int debugfs_parse(struct profile *snapshot, const char *path, char *text,
		  struct diag *diag);

/* The same for a file of dated readings. Each subject's seconds are its date. */
int debugfs_parse_saved(struct profile *records, const char *path, char *text,
			struct diag *diag);

#endif

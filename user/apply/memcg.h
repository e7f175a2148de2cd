/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_APPLY_MEMCG_H
#define CACHEFIT_APPLY_MEMCG_H

/* Sets cgroups' memory.low and memory.high. */

#include "apply/undo_log.h"
#include "share/limits.h"

extern const struct tree_kind memcg_tree;

/*
 * Does all of it or nothing, and refuses a limit that would throttle a cgroup
 * as it is now. undo_log_revert() takes it back.
 */
int memcg_apply(struct undo_log *log, const struct limit *limits, size_t count);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SHARE_LIMITS_H
#define CACHEFIT_SHARE_LIMITS_H

/* A split, as memory.low and memory.high. */

#include "share/split.h"

/**
 * struct limit - the values for one cgroup
 * @cgroup: or the name of a trace
 * @low: for memory.low
 * @high: for memory.high, if it is @capped
 * @ancestor: it has no share, and only passes protection down
 * @capped: false for an ancestor, and for a cgroup too quiet to crowd others
 * @cache_only: the values leave out the program's own memory
 */
struct limit {
	char *cgroup;
	u64 low;
	u64 high;
	bool ancestor;
	bool capped;
	bool cache_only;
};

/*
 * One for each workload, and then one for each cgroup above them, children
 * first: the kernel protects a cgroup no more than it does its parent.
 */
struct limit *split_limits(const struct split *split, size_t *count);
void limits_free(struct limit *limits, size_t count);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SHARE_WAYS_H
#define CACHEFIT_SHARE_WAYS_H

/* Divides the ways of a processor's cache among workloads. */

#include "share/workload.h"

#define MAX_WAYS 64
#define MAX_WAY_WORKLOADS 64

/**
 * struct way_problem - what is to be divided, and among whom
 * @workloads: one whose @least exceeds @least_ways never shares a class
 * @nr_workloads: at most %MAX_WAY_WORKLOADS
 * @way_bytes: the size of a way
 * @usable: a bit for each way that may be given
 * @unmanaged_ways: how many the workloads would share if nothing were done
 * @least_ways: the fewest that a mask may have, at least 1
 * @most_classes: at least 1
 * @fair: make the worst slow-down least, not the misses
 * @lru: the curves are LRU's
 * @conflicts: plan for sets, not for fully associative shares; it needs @lru
 */
struct way_problem {
	const struct workload *workloads;
	size_t nr_workloads;
	double way_bytes;
	u64 usable;
	size_t unmanaged_ways;
	size_t least_ways;
	size_t most_classes;
	bool fair;
	bool lru;
	bool conflicts;
};

/**
 * struct way_share - what a workload gets
 * @class: its index among the plan's classes
 * @bytes: what it holds of that class's ways
 * @at: its curve there
 * @slowdown: against having all the usable ways
 * @conflict_misses: its miss ratio with conflicts in sets; NaN unless it is LRU
 * @equal_misses: its miss ratio if the classes were equally large
 * @unmanaged_misses: and if the cache were not divided
 */
struct way_share {
	size_t class;
	double bytes;
	struct curve_point at;
	double slowdown;
	double conflict_misses;
	double equal_misses;
	double unmanaged_misses;
};

/* Classes stand in the order of their first workloads. */
struct way_plan {
	struct way_share shares[MAX_WAY_WORKLOADS];
	u64 masks[MAX_WAYS];
	size_t nr_classes;
	struct outcomes outcomes;
};

/* The lowest @count of the bits of @mask. */
u64 lowest_ways(u64 mask, size_t count);

/* Fails, and says nothing, if the workloads' minimums cannot all be met. */
int ways_divide(const struct way_problem *problem, struct way_plan *plan);

#endif

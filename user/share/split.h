/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SHARE_SPLIT_H
#define CACHEFIT_SHARE_SPLIT_H

/* Divides memory among cgroups or traces. */

#include "share/workload.h"

#define MAX_SPLIT_WORKLOADS 256

/* What set the size of a share. */
enum split_reason {
	/* More would save less than it would cost the others. */
	SPLIT_COMPETITION,
	/* More would save nothing. */
	SPLIT_FITS,
	SPLIT_USER_FLOOR,
	/* Cache would gain it nothing, but it must be able to run. */
	SPLIT_OWN_FLOOR,
	/* Much of its work is unseen, so it keeps its cache. */
	SPLIT_UNSEEN,
	NR_SPLIT_REASONS
};

/**
 * struct split_share - what a workload gets; all sizes include @other_bytes
 * @other_bytes: anonymous, shared and kernel memory, at their peaks
 * @floor_bytes: the least that it may have
 * @needed_bytes: the least that does as well as @bytes
 * @bytes: with a part of what nobody needs
 * @reason: for @needed_bytes
 * @at: its curve at @bytes
 * @slowdown: against having all the memory
 * @equal_misses: its miss ratio with an equal share
 * @unmanaged_misses: and with no limits
 * @today_bytes: what it had when the recording ended; NaN if unknown
 * @today_misses: its curve there
 */
struct split_share {
	double other_bytes;
	double floor_bytes;
	double needed_bytes;
	double bytes;
	enum split_reason reason;
	struct curve_point at;
	double slowdown;
	double equal_misses;
	double unmanaged_misses;
	double today_bytes;
	double today_misses;
};

/**
 * struct split - the caller sets the first four
 * @workloads: their @miss_cost and @wasted are set here
 * @count: from 1 to %MAX_SPLIT_WORKLOADS
 * @memory: bytes to divide
 * @fair: make the worst slow-down least, not the device time
 * @grain: shares are multiples of it
 * @floors: their sum
 * @shares: one for each workload
 * @outcomes: they count misses that read the device
 * @slack: no division is better by more than this part of the objective
 */
struct split {
	struct workload *workloads;
	size_t count;
	double memory;
	bool fair;

	double grain;
	double floors;
	struct split_share shares[MAX_SPLIT_WORKLOADS];
	struct outcomes outcomes;
	double slack;
};

/* Fails, and says nothing, if @floors is more than @memory. */
int split_solve(struct split *split);

static inline bool memory_was_measured(const struct workload *workload)
{
	return workload->subject->memory[MEMORY_HOST_TOTAL];
}

#endif

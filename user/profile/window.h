/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROFILE_WINDOW_H
#define CACHEFIT_PROFILE_WINDOW_H

/* A long recording, or what Prometheus holds, is a row of short profiles. */

#include "profile/profile.h"
#include "util/diag.h"

/**
 * struct window - when one of them was made
 * @start_s: since 1970
 * @end_s: likewise
 * @hosts: how many reported in it
 * @host_seconds: the time that they were watched, added up
 * @partial: it has less than half the usual time or hosts, so is no fair peak
 */
struct window {
	double start_s;
	double end_s;
	double hosts;
	double host_seconds;
	bool partial;
};

/**
 * struct window_sink - what a source hands its windows to, oldest first
 * @take: may take over @part, and then zeroes it. It reports its errors
 * @diag: where its errors go
 */
struct window_sink {
	int (*take)(struct window_sink *sink, const struct window *window,
		    struct profile *part);
	struct diag *diag;
};

/**
 * struct window_sum - windows added up; starts as zeros
 * @profile: the sum
 * @seconds: the time that the windows cover
 * @overflowed: cgroups were left out, since a profile holds only so many
 */
struct window_sum {
	struct profile profile;
	double seconds;
	bool overflowed;
};

/* @name is the source's, for messages. */
int window_sum_add(struct window_sum *sum, const struct profile *part,
		   const char *name, struct diag *diag);
/* Moves the sum to @profile. */
void window_sum_finish(struct window_sum *sum, struct profile *profile,
		       struct diag *diag);

#endif

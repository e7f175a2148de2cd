/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_SAMPLE_USER_TIME_H
#define CACHEFIT_CPU_SAMPLE_USER_TIME_H

/* A target's time in its own code, as the scheduler counts it on all CPUs. */

#include <sys/types.h>

/**
 * struct user_time - the caller sets one of the first two
 * @process: or 0
 * @cgroup_folder: for all that runs in there
 * @latest_s: the kernel's count at the latest reading
 * @seconds: since the start; NaN if the count could not be read then
 */
struct user_time {
	pid_t process;
	const char *cgroup_folder;
	double latest_s;
	double seconds;
};

void user_time_start(struct user_time *time);
/* Call it now and then: the count ends with the process or the cgroup. */
void user_time_update(struct user_time *time);

#endif

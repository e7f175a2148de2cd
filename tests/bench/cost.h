/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_BENCH_COST_H
#define CACHEFIT_BENCH_COST_H

/* What a command costs. The caller's own memory counts toward the peak. */

#include <math.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "lib/shell.h"
#include "util/alloc.h"

/* CPU time, and peak memory. */
struct cost {
	double seconds;
	double mib;
};

static inline struct cost cost_of(const struct rusage *used)
{
	struct timeval sum;

	timeradd(&used->ru_utime, &used->ru_stime, &sum);
	return (struct cost){ (double)sum.tv_sec + 1e-6 * (double)sum.tv_usec,
			      (double)used->ru_maxrss / 1024 };
}

/* The CPU time of a running process, or for 0 of this one. */
static inline double cpu_seconds_of(pid_t pid)
{
	struct timespec used;
	clockid_t clock;

	must(!clock_getcpuclockid(pid, &clock) && !clock_gettime(clock, &used));
	return (double)used.tv_sec + (double)used.tv_nsec / 1e9;
}

/* Of all the commands that have run. */
static inline struct cost cost_so_far(void)
{
	struct rusage used;

	must(!getrusage(RUSAGE_CHILDREN, &used));
	return cost_of(&used);
}

/* The least time of some runs, and the most memory. */
static inline struct cost best_of(int rounds, const char *command)
{
	autofree char *line = xasprintf("exec %s >/dev/null 2>&1", command);
	struct cost best = { INFINITY, 0 };
	struct rusage used;
	int status;

	while (rounds--) {
		if (!fork()) {
			execl("/bin/sh", "sh", "-c", line, NULL);
			_exit(127);
		}
		must(wait3(&status, 0, &used) > 0 && !status);
		best.seconds = fmin(best.seconds, cost_of(&used).seconds);
		best.mib = fmax(best.mib, cost_of(&used).mib);
	}
	return best;
}

#endif

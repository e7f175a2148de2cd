/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LIB_CPU_WORKLOAD_H
#define CACHEFIT_LIB_CPU_WORKLOAD_H

/* Runs the patterns for real, each in a tight loop with no other references. */

#include "lib/cpu_pattern.h"

/*
 * The CPU time of this process, its children and its parent, which may be the
 * recorder. Under --icount the clock would not do: it jumps while files are read.
 */
double cpu_family_seconds(void);

/* @seconds is the family's. */
struct cpu_run {
	double references;
	double seconds;
};

/* Runs for about @seconds of CPU time. */
struct cpu_run cpu_workload_run(const struct cpu_pattern *pattern,
				double seconds);

/*
 * Starts a program in a guest that is its own workload. If the arguments are
 * "workload SHAPE LINES SECONDS [THREADS]" it runs that, each thread on memory
 * of its own, writes what they did to the file "run", and exits. Otherwise it
 * enters a scratch folder, and returns the program's path.
 */
const char *cpu_workload_enter(int argc, char **argv);
struct cpu_run cpu_workload_last_run(void);

/* For the harness's tests, which find their own program's path in @self. */
#define CPU_WORKLOAD_MAIN(self)                          \
	int main(int argc, char **argv)                  \
	{                                                \
		(self) = cpu_workload_enter(argc, argv); \
		return test_harness_run(argc, argv);     \
	}

#endif

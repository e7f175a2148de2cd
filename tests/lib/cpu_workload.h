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

/**
 * struct cpu_score - a profile against a pattern's truth
 * @error: the mean, in points
 * @cliff: how far the worst cliff is out, as a share of its size; 0 if none
 * @uncovered: sizes at which the truth is outside the stated error
 * @references: the profile's, as a share of the true ones
 */
struct cpu_score {
	double error;
	double cliff;
	unsigned int uncovered;
	double references;
};

struct subject;

struct cpu_score cpu_score_subject(const struct subject *subject,
				   const struct cpu_pattern *pattern,
				   double references);
/* Against the workload's last run. */
struct cpu_score cpu_score_file(const char *path,
				const struct cpu_pattern *pattern);

#endif

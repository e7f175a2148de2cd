/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_SAMPLE_EVENTS_H
#define CACHEFIT_CPU_SAMPLE_EVENTS_H

/*
 * One CPU's perf events: a timer, four watchpoints and perhaps a PMU's. They
 * end with their descriptors, so a tool that is killed leaves nothing behind.
 * Failures leave their cause in errno.
 */

#include "cpu/estimate/burst.h"
#include "cpu/sample/pmu.h"
#include "cpu/sample/programs.h"

#define NO_CGROUP (-1)

/* @ring is mapped only so that @fd can be polled. */
struct event {
	int fd;
	int link;
	void *ring;
};

/**
 * struct events - what runs on one CPU
 * @state: shared with the programs
 * @timer: the clock, and without a PMU the source of samples
 * @sources: the PMU's events
 * @nr_sources: their number
 * @source_period_ns: the time between their samples, all taken together; 0 if
 *	they have no frequency
 * @watchpoints: by &enum watched_word
 * @allowed: the traps that each has been allowed so far
 */
struct events {
	struct cachefit_cpu *state;
	struct event timer;
	struct event sources[PMU_MAX_EVENTS];
	unsigned int nr_sources;
	double source_period_ns;
	struct event watchpoints[CACHEFIT_WATCHED_WORDS];
	u64 allowed[CACHEFIT_WATCHED_WORDS];
};

/* A disabled watchpoint, for the calling thread alone. */
int watchpoint_open(const volatile void *address);

/*
 * For a @cgroup's folder, or with NO_CGROUP for the calling thread. @pmu may
 * have no events. A failure too needs events_close().
 */
int events_open(struct events *events, const struct programs *programs, int cpu,
		int cgroup, const struct pmu *pmu);
int events_start(struct events *events, double period_ns);
/* Adds the time that the PMU's events were to count for, and that they did. */
void events_add_pmu_times(const struct events *events, double *wanted_ns,
			  double *counted_ns);
void events_close(struct events *events);

/* These two are cheap only on the events' own CPU. */
void events_set_period(struct events *events, double period_ns);
int events_arm(struct events *events, const struct aim *aim, u64 serial);

#endif

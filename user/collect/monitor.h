/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_COLLECT_MONITOR_H
#define CACHEFIT_COLLECT_MONITOR_H

/* The recent past of the host and of each cgroup, in bounded memory. */

#include "collect/collector.h"
#include "util/diag.h"

/**
 * struct monitor - the last four point into @readings, and may be the same
 * @collector: what is read
 * @window_s: the span is kept between half of this and all of it
 * @readings: room for each of those, with the subjects in order of id
 * @start: the reading at which the span starts
 * @next_start: and the one at which it will start next
 * @previous: the last reading but one
 * @latest: the last
 */
struct monitor {
	struct collector collector;
	double window_s;
	struct reading readings[4];
	const struct reading *start;
	const struct reading *next_start;
	const struct reading *previous;
	const struct reading *latest;
};

/**
 * struct activity - one subject
 * @profile: gives the unit, and the accesses to ZFS over the span
 * @subject: what happened over the span, and the memory now
 * @rate: references a second since the previous reading
 */
struct activity {
	struct profile profile;
	struct subject subject;
	double rate;
};

/* Takes the first reading. monitor_close() is needed after a failure too. */
int monitor_open(struct monitor *monitor, const char *collector,
		 double window_s, struct diag *diag);
void monitor_close(struct monitor *monitor);
int monitor_read(struct monitor *monitor);
double monitor_span_s(const struct monitor *monitor);

/* Shows @visit the cgroup @top and all below it; for "/", the host too. */
int monitor_walk(struct monitor *monitor, const char *top,
		 void (*visit)(const struct activity *activity, void *data),
		 void *data);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_SAMPLE_PMU_H
#define CACHEFIT_CPU_SAMPLE_PMU_H

/* Which of the PMU's events give data addresses, if any do. */

#include <linux/perf_event.h>

#define PMU_DEVICES "/sys/bus/event_source/devices"
#define PMU_MAX_EVENTS 2

/* Together the events count each load and store once. */
struct pmu {
	const char *name;
	unsigned int nr_events;
	struct perf_event_attr events[PMU_MAX_EVENTS];
};

/* Leaves no events where there is no such PMU. */
void pmu_find(struct pmu *pmu, const char *devices);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_ESTIMATE_DESCRIBE_H
#define CACHEFIT_CPU_ESTIMATE_DESCRIBE_H

/* Puts a recording into a profile's subject, with all that qualifies it. */

#include "cpu/estimate/estimate.h"

/* @pmu is the name of the source of samples, or NULL for the timer. */
void describe_recording(struct subject *subject, const struct sample_log *log,
			const char *pmu, const struct speed *speed);

/**
 * struct coverage - how much of the target's running a recording could see
 * @nr_unwatched: CPUs that the recorder may not run on
 * @user_ns: the target's time in its own code, by the scheduler's count
 * @pmu_wanted_ns: the time that the PMU's events were to count for
 * @pmu_counted_ns: the part of it that no other user had the counters
 * @stalled_ns: the target's time while its samples waited for the recorder
 */
struct coverage {
	size_t nr_unwatched;
	double user_ns;
	double pmu_wanted_ns;
	double pmu_counted_ns;
	double stalled_ns;
};

/* Adds a note for each large gap. */
void describe_coverage(struct subject *subject, const struct sample_log *log,
		       const struct coverage *coverage);

#endif

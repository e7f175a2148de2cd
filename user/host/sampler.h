/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_HOST_SAMPLER_H
#define CACHEFIT_HOST_SAMPLER_H

/* Samples the memory references of a cgroup, or of one process in it. */

#include <pthread.h>

#include "cpu/describe.h"
#include "host/pmu.h"
#include "host/trial.h"

/* Bounds on the target's CPU time from one sample to the next. */
double sampler_min_period_ns(void);
#define SAMPLER_MAX_PERIOD_NS 1e9

/**
 * struct sampler - a recording of the CPU; the caller sets the first three
 * @trial: one that has passed
 * @pmu: with no events, samples come from the timer
 * @fixed_period_ns: or 0 to keep within the allowance
 * @lanes: one for each CPU
 * @nr_lanes: their number
 * @min_period_ns: the least that they adapt to
 * @lock: guards @journal
 * @journal: may be read once the sampler has stopped
 * @coverage: likewise; the caller adds the target's time
 * @stopping: tells the lanes to end
 */
struct sampler {
	struct trial trial;
	struct pmu pmu;
	double fixed_period_ns;

	struct lane *lanes;
	size_t nr_lanes;
	double min_period_ns;
	pthread_mutex_t lock;
	struct journal journal;
	struct coverage coverage;
	bool stopping;
};

/* Leaves the cause of a failure in errno, and nothing to stop. */
int sampler_start(struct sampler *sampler, const char *cgroup_folder);
/* Watches that have ended so far. */
u64 sampler_progress(const struct sampler *sampler);
/* Leaves the journal, which the caller frees. */
void sampler_stop(struct sampler *sampler);

#endif

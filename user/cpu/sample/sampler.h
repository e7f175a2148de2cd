/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_SAMPLE_SAMPLER_H
#define CACHEFIT_CPU_SAMPLE_SAMPLER_H

/* Samples the memory references of a cgroup, or of one process in it. */

#include <pthread.h>

#include "cpu/estimate/describe.h"
#include "cpu/estimate/time_scale.h"
#include "cpu/sample/pmu.h"
#include "cpu/sample/selftest.h"

/* Bounds on the target's CPU time from one sample to the next. */
double sampler_min_period_ns(void);
#define SAMPLER_MAX_PERIOD_NS 1e9

/**
 * struct sampler - a recording of the CPU; the caller sets the first three
 * @selftest: one that has passed
 * @pmu: with no events, samples come from the timer
 * @fixed_period_ns: or 0 to keep within the allowance
 * @threads: one for each CPU
 * @nr_threads: their number
 * @min_period_ns: the least that they adapt to
 * @lock: guards @log
 * @log: may be read once the sampler has stopped
 * @coverage: likewise; the caller adds the target's time
 * @stopping: tells the threads to end
 */
struct sampler {
	struct selftest selftest;
	struct pmu pmu;
	double fixed_period_ns;

	struct cpu_thread *threads;
	size_t nr_threads;
	double min_period_ns;
	pthread_mutex_t lock;
	struct sample_log log;
	struct coverage coverage;
	bool stopping;
};

/* Leaves the cause of a failure in errno, and nothing to stop. */
int sampler_start(struct sampler *sampler, const char *cgroup_folder);
/* Watches that have ended so far. */
u64 sampler_progress(const struct sampler *sampler);
/* Leaves the log, which the caller frees. */
void sampler_stop(struct sampler *sampler);

/* Times two short loops, in the calling thread's CPU time. */
struct speed speed_measure(void);

#endif

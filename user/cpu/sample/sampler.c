// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "cpu/sample/cpu_thread.h"
#include "sys/clock.h"
#include "util/alloc.h"
#include "util/file.h"

#define MIN_PERIOD_NS 1e5
#define MIN_ADAPTIVE_PERIOD_NS 5e5

/*
 * The kernel lowers its limit by itself where interrupts are slow. A timer that
 * reaches it is paused, and that time would have no samples. So keep to half.
 */
double sampler_min_period_ns(void)
{
	autofree char *text =
		file_read_small("/proc/sys/kernel/perf_event_max_sample_rate");
	double per_s = text ? strtod(text, NULL) : 0;

	return per_s > 0 ? fmin(fmax(2e9 / per_s, MIN_PERIOD_NS),
				SAMPLER_MAX_PERIOD_NS) :
			   MIN_PERIOD_NS;
}

/* A CPU that is offline, or outside this process's cpuset, is passed over. */
static int add_thread(struct sampler *sampler, int cpu, int cgroup)
{
	struct cpu_thread *thread = &sampler->threads[cpu];

	if (events_open(&thread->events, &sampler->selftest.programs, cpu,
			cgroup, &sampler->pmu)) {
		if (errno != ENODEV || thread->events.timer.fd >= 0)
			return -1;
		return 0;
	}
	thread->sampler = sampler;
	thread->seed[0] = cpu;
	thread->seed[1] = nrand48(sampler->log.seed);
	thread->wakeup = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	return thread->wakeup < 0 ? -1 : 0;
}

static int start_threads(struct sampler *sampler)
{
	size_t cpu;

	for (cpu = 0; cpu < sampler->nr_threads; cpu++) {
		struct cpu_thread *thread = &sampler->threads[cpu];

		if (!thread->sampler || !cpu_thread_start(thread, (int)cpu))
			continue;
		if (errno != EINVAL)
			return -1;
		events_close(&thread->events);
		sampler->coverage.nr_unwatched++;
	}
	return 0;
}

int sampler_start(struct sampler *sampler, const char *cgroup_folder)
{
	struct programs *programs = &sampler->selftest.programs;
	int cgroup = open(cgroup_folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	int err = 0, cause, cpu;

	if (cgroup < 0)
		return -1;
	*programs->stalled_ns = 0;
	*programs->from_pmu = sampler->pmu.nr_events;
	sample_log_init(&sampler->log, programs->watches,
			sampler->selftest.trap_ns, (u64)(clock_now_s() * 1e9));
	pthread_mutex_init(&sampler->lock, NULL);
	sampler->stopping = false;
	sampler->coverage = (struct coverage){};
	sampler->min_period_ns =
		fmax(sampler_min_period_ns(), MIN_ADAPTIVE_PERIOD_NS);
	sampler->nr_threads = programs->nr_cpus;
	sampler->threads =
		xcalloc(sampler->nr_threads, sizeof(*sampler->threads));
	for (cpu = 0; cpu < programs->nr_cpus && !err; cpu++)
		err = add_thread(sampler, cpu, cgroup);
	err = err ?: start_threads(sampler);
	cause = errno;
	close(cgroup);
	if (err) {
		sampler_stop(sampler);
		sample_log_free(&sampler->log);
	}
	errno = cause;
	return err;
}

u64 sampler_progress(const struct sampler *sampler)
{
	/* Holding the lock at a normal priority could keep the threads waiting. */
	return __atomic_load_n(&sampler->log.all_watches, __ATOMIC_RELAXED);
}

void sampler_stop(struct sampler *sampler)
{
	struct cpu_thread *end = sampler->threads + sampler->nr_threads,
			  *thread;

	__atomic_store_n(&sampler->stopping, true, __ATOMIC_RELAXED);
	/* All first, since one may wait for the lock that another holds. */
	for (thread = sampler->threads; thread < end; thread++) {
		if (thread->running)
			cpu_thread_recall(thread);
	}
	for (thread = sampler->threads; thread < end; thread++) {
		if (thread->running)
			pthread_join(thread->id, NULL);
	}
	sample_log_close(&sampler->log, *sampler->selftest.programs.clock_ns);
	sampler->coverage.stalled_ns =
		(double)*sampler->selftest.programs.stalled_ns;
	for (thread = sampler->threads; thread < end; thread++) {
		if (thread->running)
			events_add_pmu_times(&thread->events,
					     &sampler->coverage.pmu_wanted_ns,
					     &sampler->coverage.pmu_counted_ns);
		events_close(&thread->events);
		if (thread->sampler && thread->wakeup >= 0)
			close(thread->wakeup);
	}
	pthread_mutex_destroy(&sampler->lock);
	free(sampler->threads);
	sampler->threads = NULL;
	sampler->nr_threads = 0;
}

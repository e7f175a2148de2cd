// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "host/clock.h"
#include "host/lane.h"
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
static int add_lane(struct sampler *sampler, int cpu, int cgroup)
{
	struct lane *lane = &sampler->lanes[cpu];

	if (events_open(&lane->events, &sampler->trial.programs, cpu, cgroup,
			&sampler->pmu)) {
		if (errno != ENODEV || lane->events.timer.fd >= 0)
			return -1;
		return 0;
	}
	lane->sampler = sampler;
	lane->seed[0] = cpu;
	lane->seed[1] = nrand48(sampler->journal.seed);
	lane->bell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	return lane->bell < 0 ? -1 : 0;
}

static int start_lanes(struct sampler *sampler)
{
	size_t cpu;

	for (cpu = 0; cpu < sampler->nr_lanes; cpu++) {
		struct lane *lane = &sampler->lanes[cpu];

		if (!lane->sampler || !lane_start(lane, (int)cpu))
			continue;
		if (errno != EINVAL)
			return -1;
		events_close(&lane->events);
		sampler->coverage.nr_unwatched++;
	}
	return 0;
}

int sampler_start(struct sampler *sampler, const char *cgroup_folder)
{
	struct programs *programs = &sampler->trial.programs;
	int cgroup = open(cgroup_folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	int err = 0, cause, cpu;

	if (cgroup < 0)
		return -1;
	*programs->stalled_ns = 0;
	*programs->from_pmu = sampler->pmu.nr_events;
	journal_init(&sampler->journal, programs->watches,
		     sampler->trial.trap_ns, (u64)(clock_now_s() * 1e9));
	pthread_mutex_init(&sampler->lock, NULL);
	sampler->stopping = false;
	sampler->coverage = (struct coverage){};
	sampler->min_period_ns =
		fmax(sampler_min_period_ns(), MIN_ADAPTIVE_PERIOD_NS);
	sampler->nr_lanes = programs->nr_cpus;
	sampler->lanes = xcalloc(sampler->nr_lanes, sizeof(*sampler->lanes));
	for (cpu = 0; cpu < programs->nr_cpus && !err; cpu++)
		err = add_lane(sampler, cpu, cgroup);
	err = err ?: start_lanes(sampler);
	cause = errno;
	close(cgroup);
	if (err) {
		sampler_stop(sampler);
		journal_free(&sampler->journal);
	}
	errno = cause;
	return err;
}

u64 sampler_progress(const struct sampler *sampler)
{
	/* Holding the lock at a normal priority could keep the lanes waiting. */
	return __atomic_load_n(&sampler->journal.all_watches, __ATOMIC_RELAXED);
}

void sampler_stop(struct sampler *sampler)
{
	struct lane *end = sampler->lanes + sampler->nr_lanes, *lane;

	__atomic_store_n(&sampler->stopping, true, __ATOMIC_RELAXED);
	/* All first, since one may wait for the lock that another holds. */
	for (lane = sampler->lanes; lane < end; lane++) {
		if (lane->running)
			lane_recall(lane);
	}
	for (lane = sampler->lanes; lane < end; lane++) {
		if (lane->running)
			pthread_join(lane->thread, NULL);
	}
	journal_close(&sampler->journal, *sampler->trial.programs.clock_ns);
	sampler->coverage.stalled_ns =
		(double)*sampler->trial.programs.stalled_ns;
	for (lane = sampler->lanes; lane < end; lane++) {
		if (lane->running)
			events_add_pmu_times(&lane->events,
					     &sampler->coverage.pmu_wanted_ns,
					     &sampler->coverage.pmu_counted_ns);
		events_close(&lane->events);
		if (lane->sampler && lane->bell >= 0)
			close(lane->bell);
	}
	pthread_mutex_destroy(&sampler->lock);
	free(sampler->lanes);
	sampler->lanes = NULL;
	sampler->nr_lanes = 0;
}

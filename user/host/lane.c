// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/eventfd.h>

#include "host/clock.h"
#include "host/lane.h"
#include "host/speed.h"

/* Of the target's CPU time. */
#define ALLOWANCE 0.0375
/* Some costs of a start go unmeasured, so the first samples get less. */
#define FIRST_SHARE 0.5
#define FIRST_SAMPLES 80
#define COST_MEMORY 8
/* A first sample, with its page faults, must not stop the sampling for long. */
#define MAX_COST_JUMP 4
/* An interrupt and two switches cost the target about as much as these traps. */
#define TRAPS_PER_TICK 4
/* About half of the traps also turn their watchpoint off. */
#define TRAP_WEIGHT 1.4
#define ACTIVE_PERIODS 8

static void lane_wake(struct lane *lane)
{
	eventfd_write(lane->bell, 1);
}

/*
 * The reuse may come on any CPU that the target is using. The others are left
 * in peace, and arm themselves if they get a sample.
 */
static void wake_active_lanes(const struct lane *lane, double now_s)
{
	struct sampler *sampler = lane->sampler;
	size_t i;

	for (i = 0; i < sampler->nr_lanes; i++) {
		struct lane *other = &sampler->lanes[i];

		if (other != lane && other->active_until_s > now_s)
			lane_wake(other);
	}
}

/* Drops the lock. @own says that the watch began on this CPU. */
static void follow_journal(struct lane *lane, bool own)
{
	struct journal *journal = &lane->sampler->journal;
	bool behind = journal->open &&
		      journal->serial != lane->events.state->serial;
	struct aim aim = journal->aim;
	u64 serial = journal->serial;

	pthread_mutex_unlock(&lane->sampler->lock);
	if (!own)
		memset(aim.traps, 0, sizeof(aim.traps));
	/* A watch that could not be armed is never confirmed, and is dropped. */
	if (behind)
		events_arm(&lane->events, &aim, serial);
}

/* Returns what the target has lost to the sampler since the last call. */
static double take_interruptions(struct lane *lane)
{
	u64 before = lane->traps;
	unsigned int i;

	lane->traps = 0;
	for (i = 0; i < CACHEFIT_WATCHED_WORDS; i++)
		lane->traps += lane->events.state->traps[i];
	return (TRAP_WEIGHT * (double)(lane->traps - before) + TRAPS_PER_TICK) *
	       lane->sampler->trial.trap_ns;
}

static void take_tick(struct lane *lane, double lost_ns)
{
	const struct cachefit_tick *tick = &lane->events.state->tick;
	double now_s = clock_now_s(), ran_ns = (double)tick->weight;
	struct sampler *sampler = lane->sampler;
	bool from_pmu = sampler->pmu.nr_events, begun;
	struct sample sample;
	struct burst burst;

	if (!from_pmu) {
		burst.lead =
			BURST_MIN_LEAD +
			nrand48(lane->seed) % (BURST_MAX_LEAD - BURST_MIN_LEAD);
		peek_begin(&lane->peek, tick->space, (pid_t)tick->thread);
		lookahead_run(&lane->lookahead, tick, peek_read, &lane->peek,
			      &burst);
		burst_sample(&burst, fmax(ran_ns - lost_ns, ran_ns / 2),
			     &sample);
	}
	pthread_mutex_lock(&sampler->lock);
	begun = from_pmu ? journal_take_address(&sampler->journal, tick) :
			   journal_take_burst(&sampler->journal, tick, &burst,
					      &sample);
	lane->active_until_s = now_s + ACTIVE_PERIODS * lane->period_ns / 1e9;
	if (begun)
		wake_active_lanes(lane, now_s);
	follow_journal(lane, begun);
}

static void set_next_period(struct lane *lane, double lost_ns)
{
	double allowance =
		ALLOWANCE *
		fmin(FIRST_SHARE +
			     (1 - FIRST_SHARE) * lane->samples / FIRST_SAMPLES,
		     1);
	double thread_ns = thread_time_ns();
	double cost_ns = fmin(thread_ns - lane->charged_ns + lost_ns,
			      MAX_COST_JUMP * ALLOWANCE * lane->period_ns);

	lane->charged_ns = thread_ns;
	lane->samples++;
	lane->cost_ns +=
		(cost_ns - lane->cost_ns) / fmin(lane->samples, COST_MEMORY);
	lane->period_ns = lane->sampler->fixed_period_ns ?:
				  fmin(fmax(lane->cost_ns / allowance,
					    lane->sampler->min_period_ns),
				       SAMPLER_MAX_PERIOD_NS);
	/* A steady period could keep in step with a loop of the target's. */
	events_set_period(&lane->events,
			  lane->period_ns * (0.75 + erand48(lane->seed) / 2));
}

/* Fails on an event that would never block again: this thread must not spin. */
static bool await_work(struct lane *lane)
{
	const struct events *events = &lane->events;
	struct pollfd fds[] = {
		{ lane->bell, POLLIN, 0 },
		{ events->timer.fd, POLLIN, 0 },
		{ events->sources[0].fd, POLLIN, 0 },
		{ events->sources[1].fd, POLLIN, 0 },
	};
	unsigned int count = 2 + events->nr_sources, i;
	eventfd_t rings;

	if (poll(fds, count, -1) < 0)
		return errno == EINTR;
	for (i = 0; i < count; i++) {
		if (fds[i].revents & ~POLLIN)
			return false;
	}
	if (fds[0].revents)
		eventfd_read(lane->bell, &rings);
	return !__atomic_load_n(&lane->sampler->stopping, __ATOMIC_RELAXED);
}

static void *run(void *data)
{
	struct lane *lane = data;
	struct cachefit_cpu *state = lane->events.state;

	lane->charged_ns = thread_time_ns();
	while (await_work(lane)) {
		if (__atomic_load_n(&state->pending, __ATOMIC_ACQUIRE)) {
			double lost_ns = take_interruptions(lane);

			take_tick(lane, lost_ns);
			set_next_period(lane, lost_ns);
			__atomic_store_n(&state->pending, 0, __ATOMIC_RELEASE);
		} else {
			pthread_mutex_lock(&lane->sampler->lock);
			follow_journal(lane, false);
		}
	}
	peek_close(&lane->peek);
	return NULL;
}

int lane_start(struct lane *lane, int cpu)
{
	struct sched_param priority = { .sched_priority = 1 };
	pthread_attr_t attributes;
	cpu_set_t only;

	lane->period_ns = lane->sampler->fixed_period_ns ?:
				  lane->sampler->min_period_ns;
	if (events_start(&lane->events, lane->period_ns))
		return -1;
	CPU_ZERO(&only);
	CPU_SET(cpu, &only);
	pthread_attr_init(&attributes);
	pthread_attr_setaffinity_np(&attributes, sizeof(only), &only);
	pthread_attr_setinheritsched(&attributes, PTHREAD_EXPLICIT_SCHED);
	pthread_attr_setschedpolicy(&attributes, SCHED_FIFO);
	pthread_attr_setschedparam(&attributes, &priority);
	errno = pthread_create(&lane->thread, &attributes, run, lane);
	lane->running = !errno;
	pthread_attr_destroy(&attributes);
	return lane->running ? 0 : -1;
}

void lane_recall(struct lane *lane)
{
	cpu_set_t here;

	CPU_ZERO(&here);
	CPU_SET(sched_getcpu(), &here);
	pthread_setaffinity_np(lane->thread, sizeof(here), &here);
	lane_wake(lane);
}

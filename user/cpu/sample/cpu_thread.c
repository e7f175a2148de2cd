// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/eventfd.h>

#include "cpu/sample/cpu_thread.h"
#include "sys/clock.h"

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

static void cpu_thread_wake(struct cpu_thread *thread)
{
	eventfd_write(thread->wakeup, 1);
}

/*
 * The reuse may come on any CPU that the target is using. The others are left
 * in peace, and arm themselves if they get a sample.
 */
static void wake_active_threads(const struct cpu_thread *thread, double now_s)
{
	struct sampler *sampler = thread->sampler;
	size_t i;

	for (i = 0; i < sampler->nr_threads; i++) {
		struct cpu_thread *other = &sampler->threads[i];

		if (other != thread && other->active_until_s > now_s)
			cpu_thread_wake(other);
	}
}

/* Drops the lock. @own says that the watch began on this CPU. */
static void follow_log(struct cpu_thread *thread, bool own)
{
	struct sample_log *log = &thread->sampler->log;
	bool behind = log->open && log->serial != thread->events.state->serial;
	struct aim aim = log->aim;
	u64 serial = log->serial;

	pthread_mutex_unlock(&thread->sampler->lock);
	if (!own)
		memset(aim.traps, 0, sizeof(aim.traps));
	/* A watch that could not be armed is never confirmed, and is dropped. */
	if (behind)
		events_arm(&thread->events, &aim, serial);
}

/* Returns what the target has lost to the sampler since the last call. */
static double take_interruptions(struct cpu_thread *thread)
{
	u64 before = thread->traps;
	unsigned int i;

	thread->traps = 0;
	for (i = 0; i < CACHEFIT_WATCHED_WORDS; i++)
		thread->traps += thread->events.state->traps[i];
	return (TRAP_WEIGHT * (double)(thread->traps - before) +
		TRAPS_PER_TICK) *
	       thread->sampler->selftest.trap_ns;
}

static void take_tick(struct cpu_thread *thread, double lost_ns)
{
	const struct cachefit_tick *tick = &thread->events.state->tick;
	double now_s = clock_now_s(), ran_ns = (double)tick->weight;
	struct sampler *sampler = thread->sampler;
	bool from_pmu = sampler->pmu.nr_events, begun;
	struct sample sample;
	struct burst burst;

	if (!from_pmu) {
		burst.lead = BURST_MIN_LEAD +
			     nrand48(thread->seed) %
				     (BURST_MAX_LEAD - BURST_MIN_LEAD);
		target_memory_begin(&thread->target, tick->space,
				    (pid_t)tick->thread);
		lookahead_run(&thread->lookahead, tick, target_memory_read,
			      &thread->target, &burst);
		burst_sample(&burst, fmax(ran_ns - lost_ns, ran_ns / 2),
			     &sample);
	}
	pthread_mutex_lock(&sampler->lock);
	begun = from_pmu ? sample_log_take_address(&sampler->log, tick) :
			   sample_log_take_burst(&sampler->log, tick, &burst,
						 &sample);
	thread->active_until_s =
		now_s + ACTIVE_PERIODS * thread->period_ns / 1e9;
	if (begun)
		wake_active_threads(thread, now_s);
	follow_log(thread, begun);
}

static void set_next_period(struct cpu_thread *thread, double lost_ns)
{
	double allowance =
		ALLOWANCE *
		fmin(FIRST_SHARE + (1 - FIRST_SHARE) * thread->samples /
					   FIRST_SAMPLES,
		     1);
	double thread_ns = thread_time_ns();
	double cost_ns = fmin(thread_ns - thread->charged_ns + lost_ns,
			      MAX_COST_JUMP * ALLOWANCE * thread->period_ns);

	thread->charged_ns = thread_ns;
	thread->samples++;
	thread->cost_ns += (cost_ns - thread->cost_ns) /
			   fmin(thread->samples, COST_MEMORY);
	thread->period_ns = thread->sampler->fixed_period_ns ?:
				    fmin(fmax(thread->cost_ns / allowance,
					      thread->sampler->min_period_ns),
					 SAMPLER_MAX_PERIOD_NS);
	/* A steady period could keep in step with a loop of the target's. */
	events_set_period(&thread->events,
			  thread->period_ns *
				  (0.75 + erand48(thread->seed) / 2));
}

/* Fails on an event that would never block again: this thread must not spin. */
static bool await_work(struct cpu_thread *thread)
{
	const struct events *events = &thread->events;
	struct pollfd fds[] = {
		{ thread->wakeup, POLLIN, 0 },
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
		eventfd_read(thread->wakeup, &rings);
	return !__atomic_load_n(&thread->sampler->stopping, __ATOMIC_RELAXED);
}

static void *run(void *data)
{
	struct cpu_thread *thread = data;
	struct cachefit_cpu *state = thread->events.state;

	thread->charged_ns = thread_time_ns();
	while (await_work(thread)) {
		if (__atomic_load_n(&state->pending, __ATOMIC_ACQUIRE)) {
			double lost_ns = take_interruptions(thread);

			take_tick(thread, lost_ns);
			set_next_period(thread, lost_ns);
			__atomic_store_n(&state->pending, 0, __ATOMIC_RELEASE);
		} else {
			pthread_mutex_lock(&thread->sampler->lock);
			follow_log(thread, false);
		}
	}
	target_memory_close(&thread->target);
	return NULL;
}

int cpu_thread_start(struct cpu_thread *thread, int cpu)
{
	struct sched_param priority = { .sched_priority = 1 };
	pthread_attr_t attributes;
	cpu_set_t only;

	thread->period_ns = thread->sampler->fixed_period_ns ?:
				    thread->sampler->min_period_ns;
	if (events_start(&thread->events, thread->period_ns))
		return -1;
	CPU_ZERO(&only);
	CPU_SET(cpu, &only);
	pthread_attr_init(&attributes);
	pthread_attr_setaffinity_np(&attributes, sizeof(only), &only);
	pthread_attr_setinheritsched(&attributes, PTHREAD_EXPLICIT_SCHED);
	pthread_attr_setschedpolicy(&attributes, SCHED_FIFO);
	pthread_attr_setschedparam(&attributes, &priority);
	errno = pthread_create(&thread->id, &attributes, run, thread);
	thread->running = !errno;
	pthread_attr_destroy(&attributes);
	return thread->running ? 0 : -1;
}

void cpu_thread_recall(struct cpu_thread *thread)
{
	cpu_set_t here;

	CPU_ZERO(&here);
	CPU_SET(sched_getcpu(), &here);
	pthread_setaffinity_np(thread->id, sizeof(here), &here);
	cpu_thread_wake(thread);
}

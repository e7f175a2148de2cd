// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/hw_breakpoint.h>
#include <math.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "cpu/sample/events.h"

#define RING_BYTES (2 * 4096UL)
#define FIRST_PERIOD_NS 1000000
/* The kernel takes a while to settle on a new frequency. */
#define FREQUENCY_SLACK 0.5

static struct perf_event_attr watchpoint_at(u64 address)
{
	return (struct perf_event_attr){
		.type = PERF_TYPE_BREAKPOINT,
		.size = sizeof(struct perf_event_attr),
		.bp_type = HW_BREAKPOINT_RW,
		.bp_addr = address,
		.bp_len = WORD_BYTES,
		.sample_period = 1,
		.disabled = 1,
		.exclude_kernel = 1,
		.exclude_hv = 1,
	};
}

static int open_event(struct perf_event_attr attr, int cpu, int cgroup)
{
	bool own = cgroup == NO_CGROUP;

	attr.size = sizeof(attr);
	attr.disabled = 1;
	return (int)syscall(
		SYS_perf_event_open, &attr, own ? 0 : cgroup, cpu, -1,
		PERF_FLAG_FD_CLOEXEC | (own ? 0 : PERF_FLAG_PID_CGROUP));
}

int watchpoint_open(const volatile void *address)
{
	return open_event(watchpoint_at((uintptr_t)address), -1, NO_CGROUP);
}

static int attach(struct event *event, const struct programs *programs,
		  enum program program, u64 cookie)
{
	void *ring;

	if (event->fd < 0)
		return -1;
	event->link = programs_attach(programs, program, event->fd, cookie);
	if (event->link < 0)
		return -1;
	if (program == ON_TRAP)
		return 0;
	/* A ring that is mapped read-only is overwritten, and never fills. */
	ring = mmap(NULL, RING_BYTES, PROT_READ, MAP_SHARED, event->fd, 0);
	if (ring == MAP_FAILED)
		return -1;
	event->ring = ring;
	return 0;
}

int events_open(struct events *events, const struct programs *programs, int cpu,
		int cgroup, const struct pmu *pmu)
{
	struct perf_event_attr attr = {
		.type = PERF_TYPE_SOFTWARE,
		.config = PERF_COUNT_SW_CPU_CLOCK,
		.sample_period = FIRST_PERIOD_NS,
		.wakeup_events = 1,
	};
	const struct event closed = { -1, -1, NULL };
	unsigned int i;

	*events = (struct events){
		.state = &programs->cpus[cpu],
		.timer = closed,
		.sources = { closed, closed },
		.nr_sources = pmu->nr_events,
		.watchpoints = { closed, closed, closed, closed },
	};
	memset(events->state, 0, sizeof(*events->state));
	events->timer.fd = open_event(attr, cpu, cgroup);
	if (attach(&events->timer, programs, ON_TIMER, 0) ||
	    programs_set_timer(programs, cpu, events->timer.fd))
		return -1;
	for (i = 0; i < CACHEFIT_WATCHED_WORDS; i++) {
		events->watchpoints[i].fd =
			open_event(watchpoint_at(0), cpu, cgroup);
		if (attach(&events->watchpoints[i], programs, ON_TRAP, i))
			return -1;
	}
	for (i = 0; i < pmu->nr_events; i++) {
		attr = pmu->events[i];
		attr.wakeup_events = 1;
		attr.read_format = PERF_FORMAT_TOTAL_TIME_ENABLED |
				   PERF_FORMAT_TOTAL_TIME_RUNNING;
		events->sources[i].fd = open_event(attr, cpu, cgroup);
		if (attach(&events->sources[i], programs, ON_PMU, 0))
			return -1;
	}
	if (attr.freq)
		events->source_period_ns =
			1e9 / (double)attr.sample_freq / pmu->nr_events;
	return 0;
}

static void set_frequency(struct events *events, double period_ns)
{
	u64 frequency = (u64)ceil(1e9 / period_ns / events->nr_sources);
	unsigned int i;

	if (fabs(log(period_ns / events->source_period_ns)) < FREQUENCY_SLACK)
		return;
	events->source_period_ns = period_ns;
	for (i = 0; i < events->nr_sources; i++)
		ioctl(events->sources[i].fd, PERF_EVENT_IOC_PERIOD, &frequency);
}

void events_set_period(struct events *events, double period_ns)
{
	u64 period = (u64)period_ns;

	if (events->source_period_ns)
		set_frequency(events, period_ns);
	else if (!ioctl(events->timer.fd, PERF_EVENT_IOC_PERIOD, &period))
		events->state->period_ns = period;
}

int events_start(struct events *events, double period_ns)
{
	unsigned int i;

	events_set_period(events, period_ns);
	for (i = 0; i < events->nr_sources; i++) {
		if (ioctl(events->sources[i].fd, PERF_EVENT_IOC_ENABLE, 0))
			return -1;
	}
	return ioctl(events->timer.fd, PERF_EVENT_IOC_ENABLE, 0);
}

/*
 * A watchpoint gets an allowance of traps, after which the kernel turns it off.
 * So a hot word cannot slow the target down, even if this tool is stopped.
 */
static int arm_one(struct events *events, unsigned int word, u64 address,
		   u64 traps)
{
	struct perf_event_attr attr = watchpoint_at(address);
	int fd = events->watchpoints[word].fd;
	u64 used, more = 0;

	if (ioctl(fd, PERF_EVENT_IOC_MODIFY_ATTRIBUTES, &attr))
		return -1;
	used = __atomic_load_n(&events->state->traps[word], __ATOMIC_RELAXED);
	/* An allowance can only be added to, and none at all means no limit. */
	events->allowed[word] = MAX(events->allowed[word], used);
	if (events->allowed[word] < used + traps)
		more = used + traps - events->allowed[word];
	events->allowed[word] += more;
	return ioctl(fd, PERF_EVENT_IOC_REFRESH, more);
}

int events_arm(struct events *events, const struct aim *aim, u64 serial)
{
	unsigned int i;

	__atomic_store_n(&events->state->serial, 0, __ATOMIC_RELAXED);
	for (i = 0; i < CACHEFIT_WATCHED_WORDS; i++) {
		if (arm_one(events, i, aim->words[i], aim->traps[i] + 1))
			return -1;
	}
	__atomic_store_n(&events->state->serial, serial, __ATOMIC_RELEASE);
	return 0;
}

void events_add_pmu_times(const struct events *events, double *wanted_ns,
			  double *counted_ns)
{
	struct {
		u64 count, enabled_ns, running_ns;
	} times;
	unsigned int i;

	for (i = 0; i < events->nr_sources; i++) {
		if (read(events->sources[i].fd, &times, sizeof(times)) !=
		    sizeof(times))
			continue;
		*wanted_ns += (double)times.enabled_ns;
		*counted_ns += (double)times.running_ns;
	}
}

static void close_event(struct event *event)
{
	if (event->fd < 0)
		return;
	/* The timers map holds the event for as long as it is loaded. */
	ioctl(event->fd, PERF_EVENT_IOC_DISABLE, 0);
	if (event->ring)
		munmap(event->ring, RING_BYTES);
	if (event->link >= 0)
		close(event->link);
	close(event->fd);
}

void events_close(struct events *events)
{
	unsigned int i;

	if (!events->state)
		return;
	close_event(&events->timer);
	for (i = 0; i < PMU_MAX_EVENTS; i++)
		close_event(&events->sources[i]);
	for (i = 0; i < CACHEFIT_WATCHED_WORDS; i++)
		close_event(&events->watchpoints[i]);
	events->state = NULL;
}

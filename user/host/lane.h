/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_HOST_LANE_H
#define CACHEFIT_HOST_LANE_H

/*
 * One CPU's share of the sampler. BPF cannot arm a watchpoint, so a real-time
 * thread does: it runs as soon as a sample is taken, before the target goes on.
 */

#include "cpu/lookahead.h"
#include "host/events.h"
#include "host/peek.h"
#include "host/sampler.h"

/**
 * struct lane - a thread that is bound to a CPU
 * @sampler: its owner
 * @events: of that CPU
 * @thread: once @running
 * @running: see @thread
 * @bell: an eventfd that wakes it
 * @seed: for erand48()
 * @active_until_s: up to then, the target is taken to be on this CPU
 * @charged_ns: the part of its CPU time that the period has been set from
 * @cost_ns: the recent cost of a sample
 * @samples: taken so far
 * @period_ns: the mean time between samples
 * @traps: counted so far
 * @peek: into the address space of the latest sample
 * @lookahead: its own
 */
struct lane {
	struct sampler *sampler;
	struct events events;
	pthread_t thread;
	bool running;
	int bell;
	unsigned short seed[3];
	double active_until_s;
	double charged_ns;
	double cost_ns;
	double samples;
	double period_ns;
	u64 traps;
	struct peek peek;
	struct lookahead lookahead;
};

/* Fails with EINVAL in errno if this process may not run on @cpu. */
int lane_start(struct lane *lane, int cpu);
/* Lets a lane that is to stop do so, even if a real-time task has its CPU. */
void lane_recall(struct lane *lane);

#endif

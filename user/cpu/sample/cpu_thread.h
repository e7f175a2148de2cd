/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_SAMPLE_CPU_THREAD_H
#define CACHEFIT_CPU_SAMPLE_CPU_THREAD_H

/*
 * One CPU's share of the sampler. BPF cannot arm a watchpoint, so a real-time
 * thread does: it runs as soon as a sample is taken, before the target goes on.
 */

#include "cpu/sample/events.h"
#include "cpu/sample/sampler.h"
#include "cpu/sample/target_memory.h"
#include "cpu/x86/lookahead.h"

/**
 * struct cpu_thread - a thread that is bound to a CPU
 * @sampler: its owner
 * @events: of that CPU
 * @id: once @running
 * @running: see @id
 * @wakeup: an eventfd that wakes it
 * @seed: for erand48()
 * @active_until_s: up to then, the target is taken to be on this CPU
 * @charged_ns: the part of its CPU time that the period has been set from
 * @cost_ns: the recent cost of a sample
 * @samples: taken so far
 * @period_ns: the mean time between samples
 * @traps: counted so far
 * @target: into the address space of the latest sample
 * @lookahead: its own
 */
struct cpu_thread {
	struct sampler *sampler;
	struct events events;
	pthread_t id;
	bool running;
	int wakeup;
	unsigned short seed[3];
	double active_until_s;
	double charged_ns;
	double cost_ns;
	double samples;
	double period_ns;
	u64 traps;
	struct target_memory target;
	struct lookahead lookahead;
};

/* Fails with EINVAL in errno if this process may not run on @cpu. */
int cpu_thread_start(struct cpu_thread *thread, int cpu);
/* Lets a thread that is to stop do so, even if a real-time task has its CPU. */
void cpu_thread_recall(struct cpu_thread *thread);

#endif

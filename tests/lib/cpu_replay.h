/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LIB_CPU_REPLAY_H
#define CACHEFIT_LIB_CPU_REPLAY_H

/* Plays the CPU's part for the sampler's log: ticks, bursts and traps. */

#include "cpu/estimate/sample_log.h"

/**
 * struct cpu_replay - a thread that makes a reference every few instructions
 * @address: gives that of each reference
 * @data: for @address
 * @references: their number
 * @spacing: instructions from one to the next
 * @instruction_ns: the time that each takes
 * @period_ns: the mean time between ticks
 * @trap_ns: if not 0, the least that a trap takes; a reuse is seen later still
 * @skid: if not 0, a PMU gives the address of the reference so many back
 * @seed: of the ticks' times
 * @ring: for the log
 */
struct cpu_replay {
	u64 (*address)(const void *data, u64 index);
	const void *data;
	u64 references;
	unsigned int spacing;
	double instruction_ns;
	double period_ns;
	double trap_ns;
	unsigned int skid;
	u32 seed;
	struct cachefit_watch ring[CACHEFIT_WATCH_RING];
};

/* Initialises and fills @log. */
void cpu_replay_run(struct cpu_replay *replay, struct sample_log *log);

#endif

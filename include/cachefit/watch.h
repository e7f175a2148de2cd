/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_WATCH_H
#define CACHEFIT_WATCH_H

/* What the CPU sampler's BPF programs share with the tool. */

#include <linux/types.h>

/* x86 has four debug registers, of eight bytes each. */
#define CACHEFIT_WATCHED_WORDS 4
/* A late trap lands in an old watch, and never in the one being set up. */
#define CACHEFIT_WATCH_RING 16
#define CACHEFIT_NR_REGISTERS 16

/**
 * struct cachefit_watch - the wait for the next touch of one line
 * @serial: counts watches, from 1
 * @space: the address space that was sampled
 * @thread: the thread that was sampled
 * @ahead: its accesses to the watched words still to come, up to the sampled one
 * @expected_ip: where it may stand after the sampled access; 0 for anywhere
 * @access: fingerprint of the latest of those accesses
 * @access_words: the words that have reported it
 * @refuted: the thread did not do what was foreseen
 * @started_ns: when the sampled access came
 * @disturbed_ns: when another address space used up a watchpoint
 * @touched_ns: each word's first touch since
 *
 * Times are the target's CPU time, summed over CPUs, and 0 means not yet.
 */
struct cachefit_watch {
	__u64 serial;
	__u64 space;
	__u32 thread;
	__u32 ahead;
	__u64 expected_ip[2];
	__u64 access;
	__u32 access_words;
	__u32 refuted;
	__u64 started_ns;
	__u64 disturbed_ns;
	__u64 touched_ns[CACHEFIT_WATCHED_WORDS];
};

/* @access is a fingerprint of the registers. @ip is that of the next instruction. */
struct cachefit_trap {
	__u64 space;
	__u64 ip;
	__u64 access;
	__u64 clock_ns;
	__u32 thread;
};

/**
 * struct cachefit_tick - the target at one interrupt
 * @space: its address space
 * @thread: its thread
 * @native: it runs 64-bit code
 * @clock_ns: the target's CPU time
 * @weight: nanoseconds that a timer's tick stands for, or references for a PMU's
 * @address: the data address from a PMU
 * @ip: the next instruction
 * @flags: the flags register
 * @fs_base: where thread-local storage is
 * @registers: in the order of their encoding
 */
struct cachefit_tick {
	__u64 space;
	__u32 thread;
	__u32 native;
	__u64 clock_ns;
	__u64 weight;
	__u64 address;
	__u64 ip;
	__u64 flags;
	__u64 fs_base;
	__u64 registers[CACHEFIT_NR_REGISTERS];
};

/**
 * struct cachefit_cpu - one CPU's state; only code on that CPU writes it
 * @tick: the latest
 * @pending: @tick is not yet dealt with, and is left alone
 * @missed: ticks that have come since
 * @period_ns: the timer's
 * @weight: gathered for the next tick
 * @counted_ns: this CPU's time that is already in the sum over CPUs
 * @serial: the watch that is armed here; 0 while that changes
 * @traps: how often each watchpoint has fired
 * @trapped_space: the address space of the latest trap
 */
struct cachefit_cpu {
	struct cachefit_tick tick;
	__u64 pending;
	__u64 missed;
	__u64 period_ns;
	__u64 weight;
	__u64 counted_ns;
	__u64 serial;
	__u64 traps[CACHEFIT_WATCHED_WORDS];
	__u64 trapped_space;
} __attribute__((aligned(64)));

static inline void cachefit_watch_approach(struct cachefit_watch *watch,
					   const struct cachefit_trap *trap,
					   unsigned int word)
{
	watch->access = trap->access;
	watch->access_words = 1U << word;
	if (--watch->ahead)
		return;
	if (!watch->expected_ip[0] || trap->ip == watch->expected_ip[0] ||
	    trap->ip == watch->expected_ip[1])
		watch->started_ns = trap->clock_ns;
	else
		watch->refuted = 1;
}

static inline void cachefit_watch_trap(struct cachefit_watch *watch,
				       const struct cachefit_trap *trap,
				       unsigned int word)
{
	if (trap->space != watch->space) {
		if (!watch->disturbed_ns)
			watch->disturbed_ns = trap->clock_ns;
		return;
	}
	if (trap->thread == watch->thread) {
		/* A wide access fires several watchpoints, and counts once. */
		if (trap->access == watch->access &&
		    !(watch->access_words & 1U << word)) {
			watch->access_words |= 1U << word;
			/* The handlers' own time is no part of the wait. */
			if (watch->started_ns)
				watch->started_ns = trap->clock_ns;
			return;
		}
		if (watch->ahead) {
			cachefit_watch_approach(watch, trap, word);
			return;
		}
	} else if (watch->ahead) {
		/* Another thread is using the line at this very moment. */
		watch->ahead = 0;
		watch->started_ns = trap->clock_ns;
	}
	if (!watch->touched_ns[word])
		watch->touched_ns[word] = trap->clock_ns;
}

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_X86_MACHINE_H
#define CACHEFIT_CPU_X86_MACHINE_H

/*
 * Runs a thread's next instructions on a copy of its registers. Whatever is
 * not integer arithmetic gives an unknown value, and the run ends when an
 * address or a branch depends on one.
 */

#include <cachefit/watch.h>

#include "cpu/x86/instruction.h"
#include "cpu/x86/store_buffer.h"

/* A copy and a call through memory have two. */
#define MAX_ACCESSES_PER_STEP 2

struct access {
	u64 address;
	u32 bytes;
};

/**
 * struct machine - a thread as it will be
 * @registers: with one more that is always 0, for NO_REGISTER
 * @known_bytes: how many of each register's low bytes are known
 * @ip: the next instruction; 0 if it is unknown
 * @fs_base: where thread-local storage is
 * @flags: the flags register
 * @known_flags: which of those are known
 * @address: of the present instruction's memory operand
 * @accesses: those of the latest instruction
 * @nr_accesses: their number
 * @stores: the memory
 */
struct machine {
	u64 registers[CACHEFIT_NR_REGISTERS + 1];
	uint8_t known_bytes[CACHEFIT_NR_REGISTERS + 1];
	u64 ip;
	u64 fs_base;
	u32 flags;
	u32 known_flags;
	struct value address;
	struct access accesses[MAX_ACCESSES_PER_STEP];
	unsigned int nr_accesses;
	struct store_buffer stores;
};

void machine_reset(struct machine *machine, const struct cachefit_tick *tick,
		   read_target_fn *read, void *target);
/* Fails if the instruction's own accesses cannot be foreseen. */
bool machine_step(struct machine *machine,
		  const struct instruction *instruction);

#endif

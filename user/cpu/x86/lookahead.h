/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_X86_LOOKAHEAD_H
#define CACHEFIT_CPU_X86_LOOKAHEAD_H

/* Foresees the burst of references that an interrupted thread makes next. */

#include "cpu/estimate/burst.h"
#include "cpu/x86/machine.h"

#define LOOKAHEAD_CACHED 4096

struct cached_instruction {
	struct instruction instruction;
	u64 key;
};

/* It starts as all zeroes. */
struct lookahead {
	struct machine machine;
	u64 bursts;
	struct cached_instruction cache[LOOKAHEAD_CACHED];
};

/* The caller sets @burst->lead. */
void lookahead_run(struct lookahead *lookahead,
		   const struct cachefit_tick *tick, read_target_fn *read,
		   void *target, struct burst *burst);

#endif

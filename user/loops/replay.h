/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_REPLAY_H
#define CACHEFIT_LOOPS_REPLAY_H

/* Brute force: runs the loops, and gives each access to an LRU stack. */

#include "loops/counts.h"
#include "loops/program.h"
#include "profile/tally.h"
#include "util/diag.h"

#define REPLAY_MAX_STEPS 1000000000000ULL

/**
 * struct replay - what to run, and where the results go
 * @program: the loops
 * @line_bytes: the size of a cache line
 * @expected: the number of accesses, for progress; 0 if it is not known
 * @counts: are added to, unless this is NULL
 * @tally: gets every line as well, unless this is NULL
 * @diag: where its errors go
 */
struct replay {
	const struct program *program;
	u64 line_bytes;
	u64 expected;
	struct counts *counts;
	struct tally *tally;
	struct diag *diag;
};

/* Reports its errors. */
int replay_run(const struct replay *replay);

#endif

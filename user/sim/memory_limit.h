/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SIM_MEMORY_LIMIT_H
#define CACHEFIT_SIM_MEMORY_LIMIT_H

/* Keeps a simulation from taking the memory that the host needs. */

#include "trace/trace.h"
#include "util/diag.h"

/* For numbering the keys, with room to grow, and for one pass over them. */
#define FEED_BYTES_PER_KEY 56.0

/* Fails, and says what to do, if @needed is more than @limit. */
int check_memory_limit(const struct trace *trace, double needed, double limit,
		       const char *advice, struct diag *diag);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_LOOPS_H
#define CACHEFIT_CLI_LOOPS_H

/* Both cachefit and cachefit-loops know the options, so both can give help. */

#include "cli/options.h"

/* As they were typed. Each of @flags is one word for the compiler. */
struct loops_request {
	char **flags;
	size_t nr_flags;
	const char *function;
	struct texts parameters;
	struct texts caches;
	u64 line_bytes;
	struct texts sweeps;
	bool check;
	u64 budget;
	const char *output;
};

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_COLLECT_FINDINGS_H
#define CACHEFIT_COLLECT_FINDINGS_H

/* Whether this machine can record, and if not, what to do. */

#include <stdbool.h>
#include <stddef.h>

#include "util/alloc.h"

enum verdict {
	VERDICT_OK,
	VERDICT_NOTE,
	VERDICT_PROBLEM,
};

struct finding {
	const char *check;
	enum verdict verdict;
	char *detail;
	const char *remedy; /* NULL if there is nothing to do */
};

struct findings {
	struct finding *list;
	size_t count;
};

void note(struct findings *found, const char *check, enum verdict verdict,
	  const char *remedy, const char *format, ...) printf_like(5);

/* With @cpu_only, it is about the CPU sampler; else that is only a note. */
void doctor_run(struct findings *found, bool cpu_only);
void findings_free(struct findings *found);

#endif

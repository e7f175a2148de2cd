/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_HOST_CHECKUP_H
#define CACHEFIT_HOST_CHECKUP_H

/* Whether this machine can record, and if not, what to do. */

#include <stddef.h>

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

struct checkup {
	struct finding *findings;
	size_t count;
};

void checkup_run(struct checkup *checkup);
void checkup_free(struct checkup *checkup);

#endif

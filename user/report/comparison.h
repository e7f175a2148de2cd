/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_COMPARISON_H
#define CACHEFIT_REPORT_COMPARISON_H

/* What llc and split both say: how the advice compares with the plain ways. */

#include <jansson.h>

#include "report/printer.h"
#include "share/workload.h"

/**
 * struct comparison - three ways to run one cache
 * @outcomes: how they do
 * @fair: the objective is the worst slow-down
 * @weighted: the objective and the worst slow-downs count some workloads more
 * @rates: where the workloads' rates came from
 * @misses: what an outcome counts, such as "Misses"
 * @cost: what the objective is otherwise
 * @unmanaged: what it is called when nothing is divided
 */
struct comparison {
	const struct outcomes *outcomes;
	bool fair;
	bool weighted;
	enum rates rates;
	const char *misses;
	const char *cost;
	const char *unmanaged;
};

bool dividing_helps(const struct comparison *comparison);
void comparison_say_verdict(struct printer *out,
			    const struct comparison *comparison);
void comparison_print_table(struct printer *out,
			    const struct comparison *comparison);
void comparison_say_rates(struct printer *out,
			  const struct comparison *comparison);
void comparison_json(const struct comparison *comparison, json_t *result);

#endif

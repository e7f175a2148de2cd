/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SHARE_WORKLOAD_SET_H
#define CACHEFIT_SHARE_WORKLOAD_SET_H

/* The workloads of some inputs, among which a cache is to be divided. */

#include "model/input.h"
#include "share/workload.h"
#include "util/text.h"

enum shared_cache {
	SHARE_MEMORY,
	SHARE_WAYS,
};

/**
 * struct workload_set - the caller sets the first four
 * @diag: where its errors go
 * @inputs: with their profiles read
 * @nr_inputs: their number
 * @cgroups: if any, the only ones to take
 * @workloads: in the order of the inputs
 * @curves: their LRU curves
 * @count: their number
 * @rates: from workloads_set_rates()
 */
struct workload_set {
	struct diag *diag;
	const struct input *inputs;
	size_t nr_inputs;
	struct texts cgroups;
	struct workload *workloads;
	struct curve *curves;
	size_t count;
	enum rates rates;
};

int workload_set_choose(struct workload_set *set, enum shared_cache cache);
/* Finds the workload of @text, which is WHO=VALUE and was given to --@option. */
int workload_set_find(const struct workload_set *set, const char *option,
		      const char *text, size_t *index, const char **value);
void workload_set_warn(const struct workload_set *set);
void workload_set_free(struct workload_set *set);

#endif

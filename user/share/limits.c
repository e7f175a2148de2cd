// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "share/limits.h"
#include "share/nesting.h"
#include "util/alloc.h"

#define QUIET_SHARE 0.01

/* A cap on a login shell or a small daemon could stall it, and gains nothing. */
static bool is_quiet(const struct split *split, size_t index)
{
	const struct workload *workload = &split->workloads[index];
	double rates = 0, misses = 0;
	size_t i;

	for (i = 0; i < split->count; i++) {
		rates += split->workloads[i].rate;
		misses += split->workloads[i].rate * split->shares[i].at.misses;
	}
	return memory_was_measured(workload) &&
	       workload->rate < QUIET_SHARE * rates &&
	       workload->rate * split->shares[index].at.misses <
		       QUIET_SHARE * misses;
}

static void protect_ancestors(struct limit **limits, size_t *count,
			      size_t index)
{
	autofree char *name = xstrdup((*limits)[index].cgroup);
	char *slash;
	size_t i;

	while ((slash = strrchr(name, '/')) && slash != name) {
		*slash = '\0';
		for (i = 0; i < *count; i++) {
			if ((*limits)[i].ancestor &&
			    !strcmp((*limits)[i].cgroup, name))
				break;
		}
		if (i == *count)
			*append(*limits, *count) = (struct limit){
				.cgroup = xstrdup(name),
				.ancestor = true,
			};
		(*limits)[i].low += (*limits)[index].low;
	}
}

static int deeper_first(const void *left, const void *right)
{
	const struct limit *a = left, *b = right;

	return strcmp(b->cgroup, a->cgroup);
}

struct limit *split_limits(const struct split *split, size_t *count)
{
	struct limit *limits = NULL;
	size_t i;

	*count = 0;
	for (i = 0; i < split->count; i++) {
		*append(limits, *count) = (struct limit){
			.cgroup = xstrdup(split->workloads[i].name),
			.low = (u64)split->shares[i].needed_bytes,
			.high = (u64)split->shares[i].bytes,
			.capped = !is_quiet(split, i),
			.cache_only =
				!memory_was_measured(&split->workloads[i]),
		};
	}
	for (i = 0; i < split->count; i++) {
		if (is_cgroup(split->workloads[i].subject))
			protect_ancestors(&limits, count, i);
	}
	if (*count > split->count)
		qsort(limits + split->count, *count - split->count,
		      sizeof(*limits), deeper_first);
	return limits;
}

void limits_free(struct limit *limits, size_t count)
{
	while (count--)
		free(limits[count].cgroup);
	free(limits);
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "model/caveats.h"
#include "model/lru.h"
#include "share/nesting.h"
#include "share/split.h"
#include "share/ways.h"
#include "share/workload_set.h"
#include "util/units.h"

#define MOST_LINE_BYTES 512
/* What an object with no size is taken to be. */
#define LINE_OBJECT_BYTES 64
#define PAGE_OBJECT_BYTES 4096

static const char *source_of(const struct profile *profile)
{
	return ((const struct input *)((const char *)profile -
				       offsetof(struct input, profile)))
		->source;
}

static void add_workload(struct workload_set *set,
			 const struct profile *profile,
			 const struct subject *subject)
{
	*append(set->workloads, set->count) = (struct workload){
		.name = subject->name,
		.profile = profile,
		.subject = subject,
		.weight = 1,
	};
}

static int choose_named(struct workload_set *set, const char *cgroup)
{
	size_t before = set->count, i;

	for (i = 0; i < set->nr_inputs; i++) {
		const struct profile *profile = &set->inputs[i].profile;
		const struct subject *subject = cgroup_subject(profile, cgroup);

		if (subject)
			add_workload(set, profile, subject);
	}
	return set->count > before ?
		       0 :
		       fail(set->diag,
			    "no input has references of the cgroup %s", cgroup);
}

static int choose(struct workload_set *set)
{
	size_t i, j;

	for (i = 0; i < set->cgroups.count; i++) {
		if (choose_named(set, set->cgroups.items[i]))
			return -1;
	}
	for (i = 0; i < set->nr_inputs; i++) {
		const struct profile *profile = &set->inputs[i].profile;
		autofree bool *chosen = choose_subjects(profile);
		size_t before = set->count;

		for (j = 0; j < profile->nr_subjects; j++) {
			const struct subject *subject = &profile->subjects[j];

			if (chosen[j] &&
			    !(set->cgroups.count && is_cgroup(subject)))
				add_workload(set, profile, subject);
		}
		if (set->count == before && !set->cgroups.count)
			return fail(
				set->diag,
				"%s: no reference was sampled: record for longer",
				source_of(profile));
	}
	return 0;
}

static int check_apart(const struct workload_set *set)
{
	size_t i, j;

	for (i = 0; i < set->count; i++) {
		for (j = 0; j < set->count; j++) {
			const struct subject *outer = set->workloads[i].subject;
			const struct subject *inner = set->workloads[j].subject;

			if (i != j && subject_includes(outer, inner))
				return fail(
					set->diag,
					"the cgroup %s includes %s, which would count twice: choose with --cgroup, from one recording of each",
					outer->name, inner->name);
		}
	}
	return 0;
}

/* Two recordings of one program are told apart by their files. */
static void name_workloads(struct workload_set *set)
{
	size_t i, j;

	for (i = 0; i < set->count; i++) {
		struct workload *workload = &set->workloads[i];

		for (j = 0; j < set->count; j++) {
			if (i != j && !strcmp(workload->subject->name,
					      set->workloads[j].subject->name))
				workload->name = source_of(workload->profile);
		}
	}
}

static bool answers_to(const struct workload_set *set, size_t index,
		       const char *who)
{
	const struct workload *workload = &set->workloads[index];

	return !strcmp(who, workload->name) ||
	       !strcmp(who, source_of(workload->profile)) ||
	       cgroup_subject(workload->profile, who) == workload->subject;
}

int workload_set_find(const struct workload_set *set, const char *option,
		      const char *text, size_t *index, const char **value)
{
	const char *equals;

	/* A name can hold an equals sign, and so can a value. */
	for (equals = strchr(text, '='); equals;
	     equals = strchr(equals + 1, '=')) {
		autofree char *who =
			xasprintf("%.*s", (int)(equals - text), text);
		size_t nr_found = 0, i;
		u64 position;

		*value = equals + 1;
		for (i = 0; i < set->count; i++) {
			if (answers_to(set, i, who)) {
				*index = i;
				nr_found++;
			}
		}
		if (nr_found > 1)
			return misuse(
				set->diag,
				"--%s '%s': %zu workloads have that name: give a position",
				option, text, nr_found);
		if (nr_found)
			return 0;
		if (!parse_count(who, &position) && position &&
		    position <= set->count) {
			*index = position - 1;
			return 0;
		}
	}
	return misuse(
		set->diag,
		"--%s '%s': expected WHO=VALUE, with a workload's name, such as %s, or its position from 1 to %zu",
		option, text, set->workloads->name, set->count);
}

static int draw_curves(struct workload_set *set, double object_bytes)
{
	size_t i;

	set->curves = xcalloc(set->count, sizeof(*set->curves));
	for (i = 0; i < set->count; i++) {
		struct workload *workload = &set->workloads[i];

		if (lru_curve(&set->curves[i], workload->subject))
			return fail(
				set->diag,
				"%s: no reference of %s was sampled: record for longer",
				source_of(workload->profile), workload->name);
		workload->curve = &set->curves[i];
		workload->unit_bytes =
			workload->profile->objects ?
				object_bytes :
				(double)workload->profile->unit_bytes;
	}
	return 0;
}

static int check_sources(const struct workload_set *set,
			 enum shared_cache cache)
{
	const struct input *input;

	for (input = set->inputs; input < set->inputs + set->nr_inputs;
	     input++) {
		const struct profile *profile = &input->profile;

		if (cache == SHARE_WAYS &&
		    profile->unit_bytes > MOST_LINE_BYTES)
			return fail(
				set->diag,
				"%s: its units are %s, not cache lines: give a profile from 'record --cpu' or 'loops', or a memory trace",
				input->source,
				format_size((double)profile->unit_bytes).text);
		if (cache == SHARE_MEMORY && (profile->source == SOURCE_CPU ||
					      profile->source == SOURCE_LOOPS))
			return fail(
				set->diag,
				"%s is a profile of the processor's references: see 'cachefit llc'",
				input->source);
	}
	return 0;
}

int workload_set_choose(struct workload_set *set, enum shared_cache cache)
{
	size_t most = cache == SHARE_WAYS ? MAX_WAY_WORKLOADS :
					    MAX_SPLIT_WORKLOADS;

	if (check_sources(set, cache) || choose(set))
		return -1;
	if (set->count > most)
		return fail(
			set->diag,
			"there are %zu workloads, and the limit is %zu: choose with --cgroup",
			set->count, most);
	if (check_apart(set))
		return -1;
	name_workloads(set);
	return draw_curves(set, cache == SHARE_WAYS ? LINE_OBJECT_BYTES :
						      PAGE_OBJECT_BYTES);
}

void workload_set_warn(const struct workload_set *set)
{
	size_t i;

	for (i = 0; i < set->count; i++) {
		const struct workload *workload = &set->workloads[i];

		set->diag->subject = workload->name;
		warn_of_weak_curve(workload->profile, workload->subject,
				   &set->curves[i], set->diag);
		if (workload->profile->objects)
			warn(set->diag, SEV_WARNING, "objects-without-size",
			     "its objects have no size, so each is taken to be %s: give --unit if that is wrong",
			     format_size(workload->unit_bytes).text);
		if (set->rates == RATES_MIXED && workload->rate_assumed)
			warn(set->diag, SEV_WARNING, "rate-assumed",
			     "it has no duration, so it is given the others' mean of %s references a second: give --references",
			     format_count(workload->rate).text);
	}
	set->diag->subject = NULL;
}

void workload_set_free(struct workload_set *set)
{
	while (set->curves && set->count)
		curve_free(&set->curves[--set->count]);
	free(set->curves);
	free(set->workloads);
	free(set->cgroups.items);
}

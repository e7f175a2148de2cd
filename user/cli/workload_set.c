// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <strings.h>

#include "cli/workload_set.h"
#include "model/lru.h"
#include "share/nesting.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/json.h"
#include "util/units.h"

#define LEAST_FACTOR 1e-6
#define MOST_FACTOR 1e15

const char *take_workload_option(struct workload_set *set, int option,
				 const char *value)
{
	if (is_input_option(option))
		return take_input_option(&set->input, option, value);
	switch (option) {
	case OPTION_OBJECTIVE:
		set->fair = !strcasecmp(value, "fair");
		if (!set->fair && strcasecmp(value, "misses") != 0)
			return "expected misses or fair";
		break;
	case OPTION_CGROUP:
		*append(set->cgroups, set->nr_cgroups) = value;
		break;
	case OPTION_APPLY:
		set->apply = true;
		break;
	case OPTION_REVERT:
		set->revert = true;
		break;
	case OPTION_JSON:
		set->json = true;
		break;
	default:
		*append(set->settings, set->nr_settings) =
			(struct workload_set_setting){ option, value };
	}
	return NULL;
}

int workload_set_check_usage(const struct workload_set *set, size_t nr_paths)
{
	if (set->apply && set->revert)
		return usage_error("give one of --apply and --revert");
	if (set->revert && nr_paths)
		inform(&console,
		       "--revert needs no input: it takes back every --apply.");
	return EXIT_DONE;
}

int workload_set_read(struct workload_set *set, char *const *paths,
		      size_t nr_paths)
{
	if (input_options_finish(&set->input, nr_paths, set->json))
		return EXIT_USAGE;
	if (!nr_paths && input_refuse_windows(NULL, &set->input))
		return EXIT_FAILED;
	set->paths = nr_paths ? paths : NULL;
	set->profiles = xcalloc(nr_paths ?: 1, sizeof(*set->profiles));
	do {
		size_t at = set->nr_profiles++;

		if (nr_paths ? input_read(&set->profiles[at], paths[at],
					  &set->input) :
			       input_read_module(set->profiles, NULL))
			return EXIT_FAILED;
	} while (set->nr_profiles < nr_paths);
	return EXIT_DONE;
}

const char *workload_set_source(const struct workload_set *set,
				const struct profile *profile)
{
	if (!set->paths)
		return set->input.prometheus ? "Prometheus" : "the module";
	return file_display_name(set->paths[profile - set->profiles]);
}

static void enlist(struct workload_set *set, const struct profile *profile,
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

	for (i = 0; i < set->nr_profiles; i++) {
		const struct profile *profile = &set->profiles[i];
		const struct subject *subject = cgroup_subject(profile, cgroup);

		if (subject)
			enlist(set, profile, subject);
	}
	return set->count > before ?
		       0 :
		       fail(&console,
			    "no input has references of the cgroup %s", cgroup);
}

static int choose(struct workload_set *set)
{
	size_t i, j;

	for (i = 0; i < set->nr_cgroups; i++) {
		if (choose_named(set, set->cgroups[i]))
			return -1;
	}
	for (i = 0; i < set->nr_profiles; i++) {
		const struct profile *profile = &set->profiles[i];
		autofree bool *chosen = choose_subjects(profile);
		size_t before = set->count;

		for (j = 0; j < profile->nr_subjects; j++) {
			const struct subject *subject = &profile->subjects[j];

			if (chosen[j] &&
			    !(set->nr_cgroups && is_cgroup(subject)))
				enlist(set, profile, subject);
		}
		if (set->count == before && !set->nr_cgroups)
			return fail(
				&console,
				"%s: no reference was sampled: record for longer",
				workload_set_source(set, profile));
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
					&console,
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
				workload->name = workload_set_source(
					set, workload->profile);
		}
	}
}

static bool answers_to(const struct workload_set *set, size_t index,
		       const char *who)
{
	const struct workload *workload = &set->workloads[index];

	return !strcmp(who, workload->name) ||
	       !strcmp(who, workload_set_source(set, workload->profile)) ||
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
			return usage_error(
				"--%s '%s': %zu workloads have that name: give a position",
				option, text, nr_found);
		if (nr_found)
			return EXIT_DONE;
		if (!parse_count(who, &position) && position &&
		    position <= set->count) {
			*index = position - 1;
			return EXIT_DONE;
		}
	}
	return usage_error(
		"--%s '%s': expected WHO=VALUE, with a workload's name, such as %s, or its position from 1 to %zu",
		option, text, set->workloads->name, set->count);
}

static const char *parse_factor(const char *text, double *value)
{
	const char *why = parse_number(text, value);

	if (!why && (*value < LEAST_FACTOR || *value > MOST_FACTOR))
		return "expected 1e-6 to 1e15";
	return why;
}

static int take_setting(struct workload_set *set,
			const struct workload_set_setting *setting)
{
	bool least = setting->option == OPTION_LEAST;
	bool weight = setting->option == OPTION_WEIGHT;
	const char *option = least  ? set->least_option :
			     weight ? "weight" :
				      "references";
	const char *text = setting->text, *why;
	size_t first = 0, end = set->count;
	double value;

	if (strchr(text, '=')) {
		if (workload_set_find(set, option, setting->text, &first,
				      &text))
			return EXIT_USAGE;
		end = first + 1;
	}
	why = (least ? set->parse_least : parse_factor)(text, &value);
	if (why)
		return usage_error("--%s '%s': %s", option, setting->text, why);
	for (; first < end; first++) {
		struct workload *workload = &set->workloads[first];

		if (least)
			workload->least = value;
		else if (weight)
			workload->weight = value;
		else
			workload->rate = value;
	}
	return EXIT_DONE;
}

static int draw_curves(struct workload_set *set, double object_bytes)
{
	size_t i;

	set->curves = xcalloc(set->count, sizeof(*set->curves));
	for (i = 0; i < set->count; i++) {
		struct workload *workload = &set->workloads[i];

		if (lru_curve(&set->curves[i], workload->subject))
			return fail(
				&console,
				"%s: no reference of %s was sampled: record for longer",
				workload_set_source(set, workload->profile),
				workload->name);
		workload->curve = &set->curves[i];
		workload->unit_bytes =
			workload->profile->objects ?
				object_bytes :
				(double)workload->profile->unit_bytes;
	}
	return 0;
}

int workload_set_enlist(struct workload_set *set, size_t most,
			double object_bytes)
{
	size_t i;

	if (choose(set))
		return EXIT_FAILED;
	if (set->count > most) {
		report_error(
			&console,
			"there are %zu workloads, and the limit is %zu: choose with --cgroup",
			set->count, most);
		return EXIT_FAILED;
	}
	if (check_apart(set))
		return EXIT_FAILED;
	name_workloads(set);
	if (draw_curves(set, object_bytes))
		return EXIT_FAILED;
	for (i = 0; i < set->nr_settings; i++) {
		if (take_setting(set, &set->settings[i]))
			return EXIT_USAGE;
	}
	set->rates = workloads_set_rates(set->workloads, set->count);
	return EXIT_DONE;
}

void workload_set_warn(const struct workload_set *set)
{
	size_t i;

	for (i = 0; i < set->count; i++) {
		const struct workload *workload = &set->workloads[i];
		const struct input input = {
			.profile = *workload->profile,
			.subject = workload->subject,
			.curve = set->curves[i],
			.unit_bytes = (double)workload->profile->unit_bytes,
		};

		console.subject = workload->name;
		input_warn(&input);
		if (workload->profile->objects)
			warn(&console, SEV_WARNING, "objects-without-size",
			     "its objects have no size, so each is taken to be %s: give --unit if that is wrong",
			     format_size(workload->unit_bytes).text);
		if (set->rates == RATES_MIXED && workload->rate_assumed)
			warn(&console, SEV_WARNING, "rate-assumed",
			     "it has no duration, so it is given the others' mean of %s references a second: give --references",
			     format_count(workload->rate).text);
	}
	console.subject = NULL;
}

void workload_set_free(struct workload_set *set)
{
	size_t i;

	for (i = 0; set->curves && i < set->count; i++)
		curve_free(&set->curves[i]);
	for (i = 0; i < set->nr_profiles; i++)
		profile_free(&set->profiles[i]);
	free(set->curves);
	free(set->workloads);
	free(set->profiles);
	free(set->settings);
	free(set->cgroups);
}

int workload_set_revert(const struct workload_set *set, struct undo_log *log)
{
	size_t nr_changes = log->nr_changes;

	if (undo_log_revert(log))
		return EXIT_FAILED;
	if (set->json)
		print_result(json_pack("{s:[], s:I}", "shares", "reverted",
				       (json_int_t)nr_changes));
	else if (nr_changes)
		puts("What --apply did is taken back.");
	else
		puts("There is nothing to take back.");
	return EXIT_DONE;
}

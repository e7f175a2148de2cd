// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <strings.h>

#include "cli/roster.h"
#include "model/lru.h"
#include "plan/nesting.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/json.h"
#include "util/units.h"

#define LEAST_FACTOR 1e-6
#define MOST_FACTOR 1e15

const char *take_roster_option(struct roster *roster, int option,
			       const char *value)
{
	if (is_input_option(option))
		return take_input_option(&roster->input, option, value);
	switch (option) {
	case OPTION_OBJECTIVE:
		roster->fair = !strcasecmp(value, "fair");
		if (!roster->fair && strcasecmp(value, "misses") != 0)
			return "expected misses or fair";
		break;
	case OPTION_CGROUP:
		*append(roster->cgroups, roster->nr_cgroups) = value;
		break;
	case OPTION_APPLY:
		roster->apply = true;
		break;
	case OPTION_REVERT:
		roster->revert = true;
		break;
	case OPTION_JSON:
		roster->json = true;
		break;
	default:
		*append(roster->settings, roster->nr_settings) =
			(struct roster_setting){ option, value };
	}
	return NULL;
}

int roster_check_usage(const struct roster *roster, size_t nr_paths)
{
	if (roster->apply && roster->revert)
		return usage_error("give one of --apply and --revert");
	if (roster->revert && nr_paths)
		inform("--revert needs no input: it takes back every --apply.");
	return EXIT_DONE;
}

int roster_read(struct roster *roster, char *const *paths, size_t nr_paths)
{
	if (input_options_finish(&roster->input, nr_paths, roster->json))
		return EXIT_USAGE;
	if (!nr_paths && input_refuse_windows(NULL, &roster->input))
		return EXIT_FAILED;
	roster->paths = nr_paths ? paths : NULL;
	roster->profiles = xcalloc(nr_paths ?: 1, sizeof(*roster->profiles));
	do {
		size_t at = roster->nr_profiles++;

		if (nr_paths ? input_read(&roster->profiles[at], paths[at],
					  &roster->input) :
			       input_read_module(roster->profiles, NULL))
			return EXIT_FAILED;
	} while (roster->nr_profiles < nr_paths);
	return EXIT_DONE;
}

const char *roster_source(const struct roster *roster,
			  const struct profile *profile)
{
	if (!roster->paths)
		return roster->input.prometheus ? "Prometheus" : "the module";
	return file_display_name(roster->paths[profile - roster->profiles]);
}

static void enlist(struct roster *roster, const struct profile *profile,
		   const struct subject *subject)
{
	*append(roster->tenants, roster->count) = (struct tenant){
		.name = subject->name,
		.profile = profile,
		.subject = subject,
		.weight = 1,
	};
}

static int choose_named(struct roster *roster, const char *cgroup)
{
	size_t before = roster->count, i;

	for (i = 0; i < roster->nr_profiles; i++) {
		const struct profile *profile = &roster->profiles[i];
		const struct subject *subject = cgroup_subject(profile, cgroup);

		if (subject)
			enlist(roster, profile, subject);
	}
	return roster->count > before ?
		       0 :
		       fail("no input has references of the cgroup %s", cgroup);
}

static int choose(struct roster *roster)
{
	size_t i, j;

	for (i = 0; i < roster->nr_cgroups; i++) {
		if (choose_named(roster, roster->cgroups[i]))
			return -1;
	}
	for (i = 0; i < roster->nr_profiles; i++) {
		const struct profile *profile = &roster->profiles[i];
		autofree bool *chosen = choose_subjects(profile);
		size_t before = roster->count;

		for (j = 0; j < profile->nr_subjects; j++) {
			const struct subject *subject = &profile->subjects[j];

			if (chosen[j] &&
			    !(roster->nr_cgroups && is_cgroup(subject)))
				enlist(roster, profile, subject);
		}
		if (roster->count == before && !roster->nr_cgroups)
			return fail(
				"%s: no reference was sampled: record for longer",
				roster_source(roster, profile));
	}
	return 0;
}

static int check_apart(const struct roster *roster)
{
	size_t i, j;

	for (i = 0; i < roster->count; i++) {
		for (j = 0; j < roster->count; j++) {
			const struct subject *outer =
				roster->tenants[i].subject;
			const struct subject *inner =
				roster->tenants[j].subject;

			if (i != j && subject_includes(outer, inner))
				return fail(
					"the cgroup %s includes %s, which would count twice: choose with --cgroup, from one recording of each",
					outer->name, inner->name);
		}
	}
	return 0;
}

/* Two recordings of one program are told apart by their files. */
static void name_tenants(struct roster *roster)
{
	size_t i, j;

	for (i = 0; i < roster->count; i++) {
		struct tenant *tenant = &roster->tenants[i];

		for (j = 0; j < roster->count; j++) {
			if (i != j && !strcmp(tenant->subject->name,
					      roster->tenants[j].subject->name))
				tenant->name =
					roster_source(roster, tenant->profile);
		}
	}
}

static bool answers_to(const struct roster *roster, size_t index,
		       const char *who)
{
	const struct tenant *tenant = &roster->tenants[index];

	return !strcmp(who, tenant->name) ||
	       !strcmp(who, roster_source(roster, tenant->profile)) ||
	       cgroup_subject(tenant->profile, who) == tenant->subject;
}

int roster_find(const struct roster *roster, const char *option,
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
		for (i = 0; i < roster->count; i++) {
			if (answers_to(roster, i, who)) {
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
		    position <= roster->count) {
			*index = position - 1;
			return EXIT_DONE;
		}
	}
	return usage_error(
		"--%s '%s': expected WHO=VALUE, with a workload's name, such as %s, or its position from 1 to %zu",
		option, text, roster->tenants->name, roster->count);
}

static const char *parse_factor(const char *text, double *value)
{
	const char *why = parse_number(text, value);

	if (!why && (*value < LEAST_FACTOR || *value > MOST_FACTOR))
		return "expected 1e-6 to 1e15";
	return why;
}

static int take_setting(struct roster *roster,
			const struct roster_setting *setting)
{
	bool least = setting->option == OPTION_LEAST;
	bool weight = setting->option == OPTION_WEIGHT;
	const char *option = least  ? roster->least_option :
			     weight ? "weight" :
				      "references";
	const char *text = setting->text, *why;
	size_t first = 0, end = roster->count;
	double value;

	if (strchr(text, '=')) {
		if (roster_find(roster, option, setting->text, &first, &text))
			return EXIT_USAGE;
		end = first + 1;
	}
	why = (least ? roster->parse_least : parse_factor)(text, &value);
	if (why)
		return usage_error("--%s '%s': %s", option, setting->text, why);
	for (; first < end; first++) {
		struct tenant *tenant = &roster->tenants[first];

		if (least)
			tenant->least = value;
		else if (weight)
			tenant->weight = value;
		else
			tenant->rate = value;
	}
	return EXIT_DONE;
}

static int draw_curves(struct roster *roster, double object_bytes)
{
	size_t i;

	roster->curves = xcalloc(roster->count, sizeof(*roster->curves));
	for (i = 0; i < roster->count; i++) {
		struct tenant *tenant = &roster->tenants[i];

		if (lru_curve(&roster->curves[i], tenant->subject))
			return fail(
				"%s: no reference of %s was sampled: record for longer",
				roster_source(roster, tenant->profile),
				tenant->name);
		tenant->curve = &roster->curves[i];
		tenant->unit_bytes =
			tenant->profile->objects ?
				object_bytes :
				(double)tenant->profile->unit_bytes;
	}
	return 0;
}

int roster_enlist(struct roster *roster, size_t most, double object_bytes)
{
	size_t i;

	if (choose(roster))
		return EXIT_FAILED;
	if (roster->count > most) {
		print_error(
			"there are %zu workloads, and the limit is %zu: choose with --cgroup",
			roster->count, most);
		return EXIT_FAILED;
	}
	if (check_apart(roster))
		return EXIT_FAILED;
	name_tenants(roster);
	if (draw_curves(roster, object_bytes))
		return EXIT_FAILED;
	for (i = 0; i < roster->nr_settings; i++) {
		if (take_setting(roster, &roster->settings[i]))
			return EXIT_USAGE;
	}
	roster->rates = tenants_set_rates(roster->tenants, roster->count);
	return EXIT_DONE;
}

void roster_warn(const struct roster *roster)
{
	size_t i;

	for (i = 0; i < roster->count; i++) {
		const struct tenant *tenant = &roster->tenants[i];
		const struct input input = {
			.profile = *tenant->profile,
			.subject = tenant->subject,
			.curve = roster->curves[i],
			.unit_bytes = (double)tenant->profile->unit_bytes,
		};

		warn_about(tenant->name);
		input_warn(&input);
		if (tenant->profile->objects)
			warn("its objects have no size, so each is taken to be %s: give --unit if that is wrong",
			     format_size(tenant->unit_bytes).text);
		if (roster->rates == RATES_MIXED && tenant->rate_assumed)
			warn("it has no duration, so it is given the others' mean of %s references a second: give --references",
			     format_count(tenant->rate).text);
	}
	warn_about(NULL);
}

void roster_free(struct roster *roster)
{
	size_t i;

	for (i = 0; roster->curves && i < roster->count; i++)
		curve_free(&roster->curves[i]);
	for (i = 0; i < roster->nr_profiles; i++)
		profile_free(&roster->profiles[i]);
	free(roster->curves);
	free(roster->tenants);
	free(roster->profiles);
	free(roster->settings);
	free(roster->cgroups);
}

int roster_revert(const struct roster *roster, struct undo_log *log)
{
	size_t nr_changes = log->nr_changes;

	if (undo_log_revert(log))
		return EXIT_FAILED;
	if (roster->json)
		json_print_result(json_pack("{s:[], s:I}", "shares", "reverted",
					    (json_int_t)nr_changes));
	else if (nr_changes)
		puts("What --apply did is taken back.");
	else
		puts("There is nothing to take back.");
	return EXIT_DONE;
}

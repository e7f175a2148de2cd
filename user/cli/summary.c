// SPDX-License-Identifier: GPL-2.0-or-later

#include "cli/cli.h"
#include "model/lru.h"
#include "report/printer.h"
#include "util/json.h"
#include "util/units.h"

#define MAX_SUBJECTS_LISTED 20

static double distinct_units(const struct subject *subject)
{
	struct curve curve;
	double distinct = lru_curve(&curve, subject) ? 0 : curve.distinct;

	curve_free(&curve);
	return distinct;
}

static void print_text(const struct profile *profile, const char *path)
{
	struct table table = { .columns = "rrrrl" };
	size_t i;

	table_add(&table, "References", "Samples", "Distinct", "Time",
		  "Subject");
	for (i = 0; i < profile->nr_subjects && i < MAX_SUBJECTS_LISTED; i++) {
		const struct subject *subject = &profile->subjects[i];

		table_add(&table,
			  format_count(subject_references(subject)).text,
			  format_count((double)subject->reuse.samples).text,
			  format_count(distinct_units(subject)).text,
			  subject->seconds ?
				  format_time(subject->seconds).text :
				  "",
			  subject->kind == SUBJECT_HOST ? "the host" :
							  subject->name);
	}
	table_print(&std_out, &table);
	if (i < profile->nr_subjects)
		printf("  and %zu more\n", profile->nr_subjects - i);
	if (profile->source == SOURCE_CPU && profile->nr_subjects == 1)
		inform(&console, "From %s.",
		       profile->subjects->method ?: "samples");
	inform(&console,
	       "Saved %s. 'cachefit curve' and 'cachefit %s' read it.", path,
	       profile->source == SOURCE_CPU ? "llc" : "plan");
}

static void print_json(const struct profile *profile, const char *path)
{
	json_t *result = json_pack("{so}", "file", json_text(path));
	json_t *subjects = put_list(result, "subjects");
	size_t i;

	for (i = 0; i < profile->nr_subjects; i++) {
		const struct subject *subject = &profile->subjects[i];
		json_t *entry = add_object(subjects);

		put_text(entry, "kind", subject_kind_names[subject->kind]);
		put_text(entry, "name", subject->name);
		put_figure(entry, "seconds", subject->seconds);
		put_rounded(entry, "references", subject_references(subject));
		put_count(entry, "samples", subject->reuse.samples);
		put_rounded(entry, "distinct", distinct_units(subject));
		if (subject->method)
			put_text(entry, "method", subject->method);
	}
	print_result(result);
}

void summarize_saved(const struct profile *profile, const char *path)
{
	(cli.json ? print_json : print_text)(profile, path);
}

int save_and_summarize(const struct profile *profile, const char *path)
{
	if (profile_save(profile, path, &console))
		return -1;
	summarize_saved(profile, path);
	return 0;
}

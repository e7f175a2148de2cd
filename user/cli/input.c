// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "cli/console.h"
#include "cli/input.h"
#include "collect/recorder.h"
#include "model/caveats.h"
#include "model/lru.h"
#include "profile/import.h"
#include "prometheus/client.h"
#include "prometheus/fleet.h"
#include "report/windows.h"
#include "report/wording.h"
#include "util/alloc.h"
#include "util/diag.h"
#include "util/file.h"
#include "util/json.h"
#include "util/units.h"

int input_read_module(struct profile *profile, const char *cgroup)
{
	struct recorder recorder;
	int err = recorder_open(&recorder, &console);

	if (err)
		inform(&console,
		       "To work from a saved profile or a trace, give its name.");
	else if (cgroup && (strcmp(cgroup, "/") != 0 || *recorder.cgroup_mount))
		err = recorder_watch(&recorder, cgroup, NULL);
	err = err ?: recorder_read(&recorder);
	if (!err) {
		recorder_measure_memory(&recorder);
		err = recorder_finish(&recorder, profile);
	}
	recorder_close(&recorder);
	return err;
}

char *input_name(const char *path, const struct input_options *options)
{
	if (options->prometheus)
		return prometheus_name(options->prometheus);
	return xstrdup(path ? file_display_name(path) : "the module");
}

int input_refuse_windows(const char *path, const struct input_options *options)
{
	const struct period *period = &options->period;
	autofree char *name = input_name(path, options);

	if (!period->range_s && !period->end_s && !period->days &&
	    !period->length_s && !period->pick && !options->list_windows)
		return 0;
	return fail(
		&console,
		"%s has no windows to choose from: those come from 'cachefit record --interval' or --prometheus",
		name);
}

static int read_fleet(struct window_choice *choice,
		      const struct input_options *options)
{
	const struct fleet_request request = {
		.url = options->prometheus,
		.selector = options->selector,
		.cgroup = options->cgroup,
		.range_s = options->period.range_s,
		.end_s = options->period.end_s,
		.interval_s = options->interval_s,
	};

	/* The range is in the queries, and goes by the server's clock. */
	choice->period.range_s = 0;
	return fleet_read(&request, &choice->sink);
}

static int choose_windows(struct input *input, struct window_choice *choice,
			  const struct input_options *options)
{
	if (window_choice_finish(choice, &input->profile,
				 input->peak ? &input->peak->profile : NULL) ||
	    profile_apply_options(&input->profile, choice->name,
				  &options->trace, &console))
		return -1;
	input->peak_window = choice->rows[choice->peak].window;
	if (options->list_windows && !options->json)
		window_report_table(&std_out, choice);
	window_report_summary(choice);
	append_to_result("periods",
			 window_report_json(choice, options->list_windows));
	return 0;
}

/* Fills in the profiles of @input, and of its peak if it has room for one. */
static int read_source(struct input *input, const char *path,
		       const struct input_options *options)
{
	autofree char *name = input_name(path, options);
	struct window_choice choice;
	int err;

	window_choice_init(&choice, &options->period, options->cgroup, name,
			   &console);
	if (options->prometheus)
		err = read_fleet(&choice, options);
	else if (path)
		err = profile_open_windows(&input->profile, path,
					   &options->trace, &choice.sink);
	else
		err = input_read_module(&input->profile,
					options->cgroup ?: "/");
	if (!err)
		err = choice.nr_seen ? choose_windows(input, &choice, options) :
				       input_refuse_windows(path, options);
	window_choice_free(&choice);
	return err;
}

int input_read(struct profile *profile, const char *path,
	       const struct input_options *options)
{
	struct input input = {};
	int err = read_source(&input, path, options);

	*profile = input.profile;
	return err;
}

static void drop_peak(struct input *input)
{
	if (!input->peak)
		return;
	curve_free(&input->peak->curve);
	profile_free(&input->peak->profile);
	free(input->peak);
	input->peak = NULL;
}

static void load_peak(struct input *input)
{
	struct input *peak = input->peak;
	size_t i;

	peak->unit_bytes = input->unit_bytes;
	for (i = 0; i < peak->profile.nr_subjects; i++) {
		const struct subject *subject = &peak->profile.subjects[i];

		if (subject->kind == input->subject->kind &&
		    !strcmp(subject->name, input->subject->name))
			peak->subject = subject;
	}
	if (!peak->subject || lru_curve(&peak->curve, peak->subject))
		drop_peak(input);
}

int input_load(struct input *input, const char *path,
	       const struct input_options *options)
{
	const char *cgroup = options->cgroup;
	autofree char *source = input_name(path, options);
	autofree char *title = NULL;

	*input = (struct input){ .peak = xcalloc(1, sizeof(*input->peak)) };
	if (read_source(input, path, options))
		return -1;
	input->subject = profile_select(&input->profile, cgroup, &console);
	if (!input->subject)
		return -1;
	input->unit_bytes = (double)input->profile.unit_bytes;
	load_peak(input);
	if (!lru_curve(&input->curve, input->subject))
		return 0;

	warn_of_blindness(&input->profile, input->subject, &console);
	title = subject_title(input->subject);
	if (input->profile.source != SOURCE_PAGE_CACHE)
		return fail(&console,
			    "%s: %s has no references, so there is no curve",
			    source, title);
	if (!input->curve.references)
		return fail(
			&console,
			"%s: %s made no reference to the page cache, so there is no curve",
			source, title);
	return fail(
		&console,
		"%s: none of the %s references of %s was sampled: record for longer, or with a higher --rate",
		source, format_count(input->curve.references).text, title);
}

void input_warn(const struct input *input)
{
	warn_of_blindness(&input->profile, input->subject, &console);
	warn_of_weak_curve(&input->profile, input->subject, &input->curve,
			   &console);
}

void input_free(struct input *input)
{
	drop_peak(input);
	curve_free(&input->curve);
	profile_free(&input->profile);
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "cli/console.h"
#include "cli/input_options.h"
#include "collect/recorder.h"
#include "profile/import.h"
#include "prometheus/client.h"
#include "prometheus/fleet.h"
#include "report/windows.h"
#include "util/alloc.h"
#include "util/diag.h"
#include "util/file.h"

/* All that the module has seen of @cgroup, or for NULL of the host and each. */
static int read_module(struct profile *profile, const char *cgroup)
{
	struct recorder recorder;
	int err = recorder_open(&recorder, NULL, &console);

	if (err)
		inform(&console,
		       "To work from a saved profile or a trace, give its name.");
	else if (cgroup &&
		 (strcmp(cgroup, "/") != 0 || recorder.collector.has_cgroups))
		err = recorder_watch(&recorder, cgroup, NULL);
	err = err ?: recorder_read(&recorder);
	if (!err) {
		recorder_measure_memory(&recorder);
		err = recorder_finish(&recorder, profile);
	}
	recorder_close(&recorder);
	return err;
}

static char *input_name(const char *path, const struct input_options *options)
{
	if (options->prometheus)
		return prometheus_name(options->prometheus);
	return xstrdup(path ? file_display_name(path) : "the module");
}

static int refuse_windows(const char *name, const struct input_options *options)
{
	const struct period *period = &options->period;

	if (!period->range_s && !period->end_s && !period->days &&
	    !period->length_s && !period->pick && !options->list_windows)
		return 0;
	return failure(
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
	if (options->list_windows && !cli.json)
		window_report_table(&std_out, choice);
	window_report_summary(choice);
	append_to_result("periods",
			 window_report_json(choice, options->list_windows));
	return 0;
}

int input_read(struct input *input, const char *path,
	       const struct input_options *options)
{
	const char *all = options->every_cgroup ? NULL : "/";
	struct window_choice choice;
	int err;

	input->source = input_name(path, options);
	window_choice_init(&choice, &options->period, options->cgroup,
			   input->source, &console);
	if (!path && !options->prometheus &&
	    refuse_windows(input->source, options))
		err = -1;
	else if (options->prometheus)
		err = read_fleet(&choice, options);
	else if (path)
		err = profile_open_windows(&input->profile, path,
					   &options->trace, &choice.sink);
	else
		err = read_module(&input->profile, options->cgroup ?: all);
	if (!err)
		err = choice.nr_seen ? choose_windows(input, &choice, options) :
				       refuse_windows(input->source, options);
	window_choice_free(&choice);
	return err;
}

int input_load(struct input *input, const char *path,
	       const struct input_options *options)
{
	input->peak = xcalloc(1, sizeof(*input->peak));
	return input_read(input, path, options) ?:
		       input_select(input, options->cgroup, &console);
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "cli/cli.h"
#include "cli/input_options.h"
#include "prometheus/client.h"
#include "prometheus/fleet.h"
#include "prometheus/selector.h"
#include "util/alloc.h"
#include "util/calendar.h"

#define DEFAULT_RANGE_S (7 * DAY_S)
#define MAX_RANGE_S (3660 * DAY_S)

const char *parse_interval(const char *text, double *interval_s)
{
	const char *why = parse_time(text, 1, interval_s);

	if (!why && (*interval_s < 1 || *interval_s > DAY_S))
		return "expected 1s to 1d";
	return why;
}

/* Those who write PromQL count in weeks too. */
static const char *parse_range(const char *text, double *range_s)
{
	autofree char *number = xstrdup(text);
	char *weeks = strchr(number, 'w');
	const char *why;

	if (weeks && !weeks[1])
		*weeks = '\0';
	why = parse_time(number, weeks ? 7 * DAY_S : 0, range_s);
	if (!why && (*range_s < 1 || *range_s > MAX_RANGE_S))
		return "expected 1s to 3660d";
	return why;
}

const char *take_input_option(struct input_options *options, int option,
			      const char *value)
{
	autofree char *matchers = NULL;

	switch (option) {
	case OPTION_WHEN:
		if (options->period.when)
			return "give it once, with commas between its parts";
		return period_parse_when(&options->period, value);
	case OPTION_RANGE:
		return parse_range(value, &options->period.range_s);
	case OPTION_END:
		return parse_moment(value, &options->period.end_s);
	case OPTION_WINDOWS:
		options->list_windows = true;
		return NULL;
	case OPTION_PROMETHEUS:
		options->prometheus = value;
		return NULL;
	case OPTION_SELECTOR:
		if (options->selector)
			return "give it once, with commas between the labels";
		options->selector = value;
		return selector_parse(value, &matchers);
	case OPTION_INTERVAL:
		return parse_interval(value, &options->interval_s);
	default:
		return take_trace_option(&options->trace, option, value);
	}
}

int input_options_finish(struct input_options *options, size_t nr_paths,
			 bool json)
{
	const char *why;

	options->json = json;
	if (!options->prometheus && (options->selector || options->interval_s))
		return usage_error(
			"--selector and --interval go with --prometheus");
	if (!options->prometheus)
		return EXIT_DONE;
	/* The URL is not quoted, since it may hold a password. */
	why = prometheus_check_url(options->prometheus);
	if (why)
		return usage_error("--prometheus: %s", why);
	if (nr_paths)
		return usage_error("give an INPUT or --prometheus, not both");
	options->period.range_s = options->period.range_s ?: DEFAULT_RANGE_S;
	options->interval_s = round(options->interval_s ?: HOUR_S);
	if (options->period.range_s / options->interval_s > FLEET_MAX_WINDOWS)
		return usage_error(
			"that is more than %s windows: give a shorter --range, or a longer --interval",
			format_count(FLEET_MAX_WINDOWS).text);
	return EXIT_DONE;
}

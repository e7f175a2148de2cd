// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "cli/input_options.h"
#include "prometheus/client.h"
#include "prometheus/fleet.h"
#include "util/alloc.h"

#define DEFAULT_RANGE_S (7 * DAY_S)

/* Those who write PromQL count in weeks too. */
static const char *parse_range(const char *text, double *range_s)
{
	autofree char *number = xstrdup(text);
	char *weeks = strchr(number, 'w');

	if (weeks && !weeks[1])
		*weeks = '\0';
	return parse_time(number, weeks ? 7 * DAY_S : 0, range_s);
}

static const char *take_when(const char *text, void *data)
{
	struct period *period = data;

	return period->when ? "give it once, with commas between its parts" :
			      period_parse_when(period, text);
}

static const char *take_selector(const char *text, void *data)
{
	autofree char *matchers = NULL;
	const char **selector = data;

	if (*selector)
		return "give it once, with commas between the labels";
	*selector = text;
	return selector_parse(text, &matchers);
}

#define REQUEST struct input_options
const struct option_row window_rows[] = {
	{ "windows", FLAG(list_windows), .help = "list them" },
	{ "when", "LIST", CUSTOM(period, take_when),
	  .choices = "all|peak|busiest",
	  .help = "all (default), peak, busiest, or Mon-Fri,09:00-17:00" },
	{ "range", "TIME", NUMBER(period.range_s, parse_range),
	  WITHIN(1, 3660 * DAY_S, "expected 1s to 3660d"),
	  .help = "only those of the last 7d, for instance" },
	{ "end", "DATE", NUMBER(period.end_s, parse_moment),
	  .help = "where that range ends: 2026-12-21T14:00 (default: now)" },
	{},
};

const struct option_row prometheus_rows[] = {
	{ "prometheus", "URL", TEXT(prometheus),
	  .help = "the server. The default range is then 7d" },
	{ "selector", "LABELS", CUSTOM(selector, take_selector),
	  .help = "which hosts: 'job=\"db\"' (default: all)" },
	{ "interval", "TIME", INTERVAL(interval_s),
	  .help = "the length of a window (default: 1h)" },
	{},
};

int input_options_finish(struct input_options *options, size_t nr_paths)
{
	const char *why;

	if (!options->prometheus && (options->selector || options->interval_s))
		return usage_error(
			"--selector and --interval go with --prometheus");
	if (!options->prometheus)
		return 0;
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
	return 0;
}

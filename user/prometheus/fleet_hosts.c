// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "prometheus/families.h"
#include "prometheus/fleet_hosts.h"
#include "util/alloc.h"
#include "util/calendar.h"
#include "util/text.h"

#define MAX_BATCH 24
#define MAX_HOSTS 100000
#define MAX_HOSTS_NAMED 3
#define MAX_PAGE_BYTES MIB
/* Less than this share of the time, or of the RAM, is worth a warning. */
#define NEARLY_ALL 0.9

static double length_s(const struct window *window)
{
	return window->end_s - window->start_s;
}

struct query fleet_batch(const struct fleet *fleet, size_t first)
{
	const struct window *windows = &fleet->windows[first];
	struct query query = { .first_s = windows->end_s,
			       .step_s = length_s(windows),
			       .count = 1 };

	while (query.count < MAX_BATCH &&
	       first + query.count < fleet->nr_windows &&
	       length_s(&windows[query.count]) == query.step_s)
		query.count++;
	return query;
}

static double end_s(const struct fleet *fleet)
{
	return fleet->windows[fleet->nr_windows - 1].end_s;
}

static double range_s(const struct fleet *fleet)
{
	return end_s(fleet) - fleet->windows->start_s;
}

struct spread {
	size_t count;
	double least;
	double most;
};

static int widen(void *data, const json_t *labels, size_t index, double value)
{
	struct spread *spread = data;

	spread->least = spread->count++ ? fmin(spread->least, value) : value;
	spread->most = fmax(spread->most, value);
	return 0;
}

/* Over the series that @text gives at the end of the range. It frees @text. */
static int ask_spread(const struct fleet *fleet, char *text,
		      struct spread *spread)
{
	autofree char *owned = text;

	*spread = (struct spread){};
	return prometheus_ask(fleet->server,
			      &(struct query){ owned, end_s(fleet), 1, 1, widen,
					       spread });
}

static int find_page_size(struct fleet *fleet)
{
	struct spread pages;

	if (ask_spread(fleet,
		       xasprintf("last_over_time(" PAGE_SIZE_METRIC
				 "{%s}[%.0fs])",
				 fleet->hosts, range_s(fleet)),
		       &pages))
		return -1;
	if (!pages.count)
		return fail(
			fleet->diag,
			"%s has no metrics of cachefit%s in the %s up to %s: see that it scrapes 'cachefit export'",
			fleet->name,
			*fleet->hosts ? " for that --selector" : "",
			format_time(range_s(fleet)).text,
			format_moment(end_s(fleet)).text);
	if (pages.least != pages.most || pages.least < 1 ||
	    pages.most > MAX_PAGE_BYTES)
		return fail(
			fleet->diag,
			"%s: the hosts have pages of %s to %s: choose those of one size with --selector",
			fleet->name, format_size(pages.least).text,
			format_size(pages.most).text);
	fleet->page_bytes = pages.most;
	return 0;
}

/* @hosts maps each one's labels to its name and its seconds. */
struct host_times {
	struct fleet *fleet;
	size_t first;
	json_t *hosts;
};

static int add_host_time(void *data, const json_t *labels, size_t index,
			 double seconds)
{
	struct host_times *times = data;
	struct fleet *fleet = times->fleet;
	autofree char *key = json_dumps(labels, JSON_COMPACT | JSON_SORT_KEYS);
	const char *name =
		json_string_value(json_object_get(labels, "instance"));
	json_t *host = json_object_get(times->hosts, key), *sum;

	index += times->first;
	/* The node exporter goes on serving a file that is no longer written. */
	fleet->windows[index].hosts += seconds > 0;
	fleet->windows[index].host_seconds += seconds;
	fleet->seconds[index] = fmax(fleet->seconds[index], seconds);
	if (!host) {
		if (json_object_size(times->hosts) == MAX_HOSTS)
			return fail(fleet->diag, "%s: more than %s hosts match",
				    fleet->name, format_count(MAX_HOSTS).text);
		host = json_pack("[sf]", name ?: key, 0.0);
		json_object_set_new(times->hosts, key, host);
	}
	sum = json_array_get(host, 1);
	return json_real_set(sum, json_real_value(sum) + seconds);
}

static int ask_host_times(struct host_times *times)
{
	const struct fleet *fleet = times->fleet;

	while (times->first < fleet->nr_windows) {
		struct query query = fleet_batch(fleet, times->first);
		autofree char *text = xasprintf("increase(" SECONDS_METRIC
						"{%s}[%.0fs])",
						fleet->subjects, query.step_s);

		query.text = text;
		query.take = add_host_time;
		query.data = times;
		if (prometheus_ask(fleet->server, &query))
			return -1;
		times->first += query.count;
	}
	return 0;
}

static void count_hosts(struct fleet *fleet, json_t *hosts, double covered_s)
{
	autofree char *names = xstrdup("");
	size_t nr_absent = 0;
	const char *key;
	json_t *host;

	json_object_foreach(hosts, key, host) {
		double seconds = json_real_value(json_array_get(host, 1));

		fleet->nr_hosts += seconds > 0;
		if (seconds >= NEARLY_ALL * covered_s ||
		    ++nr_absent > MAX_HOSTS_NAMED)
			continue;
		text_append(&names, "%s%.100s for %.0f%%", *names ? ", " : "",
			    json_string_value(json_array_get(host, 0)),
			    100 * seconds / covered_s);
	}
	if (nr_absent)
		warn(fleet->diag, SEV_WARNING, "hosts-missing",
		     "%s of %s hosts reported for only a part of the time (%s%s); what they did meanwhile is not counted",
		     format_count((double)nr_absent).text,
		     format_count((double)json_object_size(hosts)).text, names,
		     nr_absent > MAX_HOSTS_NAMED ? ", and more" : "");
}

/* Returns the time for which there is data. */
static double mark_partial(struct fleet *fleet)
{
	double fullest = 0, covered_s = 0;
	size_t i;

	for (i = 0; i < fleet->nr_windows; i++) {
		fullest = fmax(fullest, fleet->windows[i].host_seconds);
		covered_s += fleet->seconds[i];
	}
	for (i = 0; i < fleet->nr_windows; i++)
		fleet->windows[i].partial = fleet->windows[i].host_seconds <
					    fullest / 2;
	return covered_s;
}

static int warn_of_others(const struct fleet *fleet)
{
	struct spread silent, memory;

	if (ask_spread(
		    fleet,
		    xasprintf("max_over_time(up{%s}[%.0fs]) == 0 and on (job) "
			      "last_over_time(" PAGE_SIZE_METRIC "{%s}[%.0fs])",
			      fleet->hosts, range_s(fleet), fleet->hosts,
			      range_s(fleet)),
		    &silent) ||
	    ask_spread(fleet,
		       xasprintf("last_over_time(" MEMORY_ROOM_METRIC
				 "{%sfigure=\"host_total\"}[%.0fs]) > 0",
				 fleet->subjects, range_s(fleet)),
		       &memory))
		return -1;
	if (silent.count)
		warn(fleet->diag, SEV_WARNING, "hosts-missing",
		     "Prometheus could never reach %s more of these hosts",
		     format_count((double)silent.count).text);
	if (memory.least < NEARLY_ALL * memory.most)
		warn(fleet->diag, SEV_WARNING, "hosts-differ",
		     "the hosts have from %s to %s of RAM, so may not be of one class: today's figures are those of the host with the smallest cache",
		     format_size(memory.least).text,
		     format_size(memory.most).text);
	return 0;
}

int fleet_hosts_read(struct fleet *fleet)
{
	json_auto_t *hosts = json_object();
	double covered_s;

	if (find_page_size(fleet) ||
	    ask_host_times(&(struct host_times){ fleet, 0, hosts }))
		return -1;
	covered_s = mark_partial(fleet);
	if (!json_object_size(hosts) && fleet->cgroup[1])
		return fail(
			fleet->diag,
			"%s has no two scrapes of the cgroup %s in one window: see 'cachefit export --cgroup', and --interval",
			fleet->name, fleet->cgroup);
	if (!json_object_size(hosts))
		return fail(
			fleet->diag,
			"%s has no two scrapes of a host in one window: wait, or give a longer --range or --interval",
			fleet->name);
	if (!covered_s)
		return fail(
			fleet->diag,
			"%s: the metrics never change: a file from 'cachefit export -o' must be written again and again, as with --interval",
			fleet->name);
	if (covered_s < NEARLY_ALL * range_s(fleet))
		warn(fleet->diag, SEV_WARNING, "time-missing",
		     "Prometheus has data for only %s of the %s",
		     format_time(covered_s).text,
		     format_time(range_s(fleet)).text);
	count_hosts(fleet, hosts, covered_s);
	return warn_of_others(fleet);
}

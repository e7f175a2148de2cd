// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "profile/merge.h"
#include "prometheus/families.h"
#include "prometheus/fleet.h"
#include "prometheus/fleet_hosts.h"
#include "util/alloc.h"
#include "util/calendar.h"
#include "util/diag.h"

#define USUAL_CGROUP_MOUNT "/sys/fs/cgroup"
#define LARGE_MISMATCH 0.05

/*
 * Windows follow the local clock. A short piece at either end could hold fewer
 * than two scrapes, so it joins its neighbour.
 */
static void lay_out_windows(struct fleet *fleet, double start_s, double end_s,
			    double interval_s)
{
	do {
		double edge_s = round(calendar_next_edge_s(
			start_s + interval_s / 2, interval_s));

		if (edge_s > end_s - interval_s / 2)
			edge_s = end_s;
		*append(fleet->windows, fleet->nr_windows) =
			(struct window){ .start_s = start_s, .end_s = edge_s };
		start_s = edge_s;
	} while (start_s < end_s);
	fleet->seconds = xcalloc(fleet->nr_windows, sizeof(*fleet->seconds));
}

/* Prometheus adds the hosts up, so the replies do not grow with the fleet. */
static char *query_for(const struct fleet *fleet, const struct family *family,
		       double length_s)
{
	const char *name = family->name;
	const char *match = family->host_wide ? fleet->hosts : fleet->subjects;
	autofree char *by = xasprintf("%s%s%s", family->axes[0].label ?: "",
				      family->axes[1].label ? "," : "",
				      family->axes[1].label ?: "");

	if (family->type == FAMILY_PEAK)
		return xasprintf("max by (%s) (max_over_time(%s{%s}[%.0fs]))",
				 by, name, match, length_s);
	if (family->type == FAMILY_ROOM)
		return xasprintf(
			"max by (%s) (last_over_time(%s{%s}[%.0fs]) and ignoring (%s) "
			"bottomk(1, last_over_time(%s{%s%s=\"cache\"}[%.0fs])))",
			by, name, match, length_s, by, name, match, by,
			length_s);
	return xasprintf("sum by (%s) (increase(%s%s{%s}[%.0fs]))", by, name,
			 family->type == FAMILY_HISTOGRAM ? "_bucket" : "",
			 match, length_s);
}

/* For each window, @seen has 1 in place of each value that came. */
struct batch {
	const struct fleet *fleet;
	const struct family *family;
	size_t first;
	struct metrics *metrics;
	struct metrics *seen;
};

static int store(void *data, const json_t *labels, size_t index, double value)
{
	const struct batch *batch = data;
	const struct family *family = batch->family;
	int at[ARRAY_SIZE(family->axes)];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(at); i++) {
		const struct axis *axis = &family->axes[i];
		const char *text = json_string_value(
			json_object_get(labels, axis->label ?: ""));

		at[i] = axis_index(axis, text, batch->fleet->page_bytes);
		/* A later release may export more counters. */
		if (at[i] < 0 && axis->metric && text && *text)
			return 0;
		if (at[i] < 0)
			return fail(
				batch->fleet->diag,
				"%s: %s has %s=\"%.40s\", which this release does not export",
				batch->fleet->name, family->name, axis->label,
				text ?: "");
	}
	/* An edge has two spellings across an upgrade to Prometheus 3. */
	*family_value(family, &batch->metrics[index], at[0], at[1]) += value;
	*family_value(family, &batch->seen[index], at[0], at[1]) = 1;
	return 0;
}

/* A counter with no series is not measured. Without any other, a curve would be wrong. */
static int check_whole(const struct batch *batch, size_t count)
{
	const struct family *family = batch->family;
	size_t width = axis_length(&family->axes[1]);
	size_t wanted = axis_length(family->axes) * width;
	size_t i, j;

	for (i = 0; i < count; i++) {
		const struct window *window =
			&batch->fleet->windows[batch->first + i];
		size_t lacking = 0;

		for (j = 0; j < wanted; j++) {
			size_t row = j / width, column = j % width, value = row;
			const struct field *counter =
				axis_counter(family->axes, &value);

			if (*family_value(family, &batch->seen[i], row, column))
				continue;
			*family_value(family, &batch->metrics[i], row, column) =
				counter ? NAN : 0;
			lacking += !counter || counter->needed;
		}
		if (window->hosts && lacking)
			return fail(
				batch->fleet->diag,
				"%s lacks %zu of the %zu series of %s for %s: see that no rule drops them",
				batch->fleet->name, lacking, wanted,
				family->name,
				format_moment(window->start_s).text);
	}
	return 0;
}

static int ask_families(struct batch *batch, struct query query)
{
	const struct fleet *fleet = batch->fleet;

	query.take = store;
	query.data = batch;
	for (batch->family = families; batch->family->name; batch->family++) {
		autofree char *text =
			query_for(fleet, batch->family, query.step_s);

		progress(batch->fleet->diag, "Asking %s for window %zu of %zu",
			 fleet->name, batch->first + 1, fleet->nr_windows);
		query.text = text;
		if (prometheus_ask(fleet->server, &query) ||
		    check_whole(batch, query.count))
			return -1;
	}
	return 0;
}

static int hand_over(const struct fleet *fleet, size_t index,
		     const struct metrics *metrics, struct window_sink *sink)
{
	const struct window *window = &fleet->windows[index];
	struct profile part = {
		.kernel = xstrdup(""),
		.recorded_at = xstrdup(format_utc(window->end_s).text),
		.cgroup_mount = xstrdup(USUAL_CGROUP_MOUNT),
		.unit_bytes = (u64)fleet->page_bytes,
		.zfs_accesses = (u64)fmin(metrics->zfs_accesses, 0x1p62),
	};
	struct subject *subject = profile_add_subject(
		&part, fleet->cgroup[1] ? SUBJECT_CGROUP : SUBJECT_HOST,
		fleet->cgroup);
	int err;

	metrics_to_subject(metrics, subject);

	subject->seconds = fleet->seconds[index];
	subject->nr_hosts = (u64)window->hosts;
	if (fleet->nr_hosts > 1)
		*append(subject->notes, subject->nr_notes) =
			xstrdup(HOSTS_NOTE);
	err = sink->take(sink, window, &part);
	profile_free(&part);
	return err;
}

/* The same weight is counted by distance and by hash group. */
static void tally_weights(struct fleet *fleet, const struct metrics *metrics)
{
	const double *first =
		metrics->counters[field_named("first_touches") - stream_fields];
	size_t i, j;

	for (i = 0; i < CACHEFIT_NR_KINDS; i++)
		fleet->weight_by_distance +=
			fmax(first[i], 0) +
			metrics->within[i][METRICS_NR_EDGES - 1];
	for (i = 0; i < METRICS_NR_DEPTHS; i++) {
		for (j = 0; j < CACHEFIT_NR_GROUPS; j++)
			fleet->weight_by_group += metrics->depth_weight[i][j];
	}
}

static void warn_of_mismatch(const struct fleet *fleet)
{
	double gap = fabs(fleet->weight_by_distance - fleet->weight_by_group) /
		     fmax(fleet->weight_by_distance, fleet->weight_by_group);

	if (gap > LARGE_MISMATCH)
		warn(fleet->diag, SEV_CRITICAL, "series-disagree",
		     "the series disagree by %s, so the curve may be as far off: see that no rule drops some of them on some hosts, or give a longer --range",
		     format_percent(gap).text);
}

static int read_batch(struct fleet *fleet, size_t first, struct query query,
		      struct window_sink *sink)
{
	autofree struct metrics *metrics =
		xcalloc(query.count, sizeof(*metrics));
	autofree struct metrics *seen = xcalloc(query.count, sizeof(*seen));
	struct batch batch = { fleet, NULL, first, metrics, seen };
	size_t i;

	if (ask_families(&batch, query))
		return -1;
	for (i = 0; i < query.count; i++) {
		tally_weights(fleet, &metrics[i]);
		if (fleet->windows[first + i].hosts &&
		    hand_over(fleet, first + i, &metrics[i], sink))
			return -1;
	}
	return 0;
}

static int read_windows(struct fleet *fleet, struct window_sink *sink)
{
	size_t first = 0;

	while (first < fleet->nr_windows) {
		struct query query = fleet_batch(fleet, first);

		if (!fleet->windows[first].hosts)
			query.count = 1;
		else if (read_batch(fleet, first, query, sink))
			return -1;
		first += query.count;
	}
	warn_of_mismatch(fleet);
	return 0;
}

int fleet_read(const struct fleet_request *request, struct window_sink *sink)
{
	autofree char *name = prometheus_name(request->url);
	autofree char *cgroup = cgroup_canonical_name(request->cgroup ?: "/",
						      USUAL_CGROUP_MOUNT);
	autofree char *label = label_quote(cgroup);
	struct fleet fleet = { .name = name,
			       .cgroup = cgroup,
			       .diag = sink->diag };
	double now_s, end_s;
	int err;

	fleet.server = prometheus_open(request->url, &now_s, sink->diag);
	if (!fleet.server)
		return -1;
	selector_parse(request->selector ?: "", &fleet.hosts);
	fleet.subjects = xasprintf("%scgroup=%s,", fleet.hosts, label);
	end_s = ceil(request->end_s ?: now_s);
	lay_out_windows(&fleet, fmax(end_s - ceil(request->range_s), 0), end_s,
			request->interval_s);
	err = fleet_hosts_read(&fleet) ?: read_windows(&fleet, sink);
	progress_end(sink->diag);
	prometheus_close(fleet.server);
	free(fleet.windows);
	free(fleet.seconds);
	free(fleet.subjects);
	free(fleet.hosts);
	return err;
}

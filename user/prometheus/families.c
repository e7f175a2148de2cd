// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "prometheus/families.h"
#include "util/alloc.h"
#include "util/text.h"

#define AT(member) offsetof(struct metrics, member)
#define AXIS(label, names)                                  \
	{                                                   \
		label, ARRAY_SIZE(names), .values = (names) \
	}
#define COUNTERS(name, label, help)                      \
	{                                                \
		name, help, 0, FAMILY_COUNTER, .axes = { \
			{ label, .metric = (name) }      \
		}                                        \
	}

static const char *const kinds[CACHEFIT_NR_KINDS] = { "fetch", "overwrite" };
static const char *const used_figures[METRICS_NR_MEMORY] = {
	"mapped", "anonymous", "shmem", "kernel"
};
static const char *const room_figures[METRICS_NR_MEMORY] = { "cache", "limit",
							     "host_free",
							     "host_total" };
static const char *const storage_figures[NR_STORAGE_FIGURES] = { "used",
								 "size" };

/* Labels have names that no one gives to a target, as they do "zone". */
const struct family families[] = {
	{ PAGE_SIZE_METRIC, "The size of a page.", AT(page_bytes), FAMILY_PEAK,
	  .host_wide = true },
	{ "cachefit_zfs_accesses_total",
	  "Demands for data on the ZFS cache, which are not references.",
	  AT(zfs_accesses), FAMILY_COUNTER, .host_wide = true },
	{ SECONDS_METRIC, "The time since the module was loaded.", AT(seconds),
	  .type = FAMILY_COUNTER },
	COUNTERS("cachefit_references_total", "access",
		 "References to pages, counted exactly."),
	COUNTERS("cachefit_pages_total", "event",
		 "Other events of pages, counted exactly."),
	COUNTERS(
		"cachefit_estimated_pages_total", "event",
		"What really happened in the page cache, estimated from the sample."),
	COUNTERS("cachefit_estimated_references_total", NULL,
		 "References, estimated from the sample."),
	COUNTERS("cachefit_first_touches_total", "on_miss",
		 "Estimated references to pages with no history."),
	{ "cachefit_stack_distance_bytes",
	  "Estimated reuses, by the least LRU cache in which they would hit.",
	  AT(within), FAMILY_HISTOGRAM,
	  .axes = { AXIS("on_miss", kinds),
		    { "le", .count = METRICS_NR_EDGES } } },
	COUNTERS("cachefit_samples_total", "event", "Samples, unweighted."),
	{ "cachefit_depth_samples_total",
	  "Samples by depth in the LRU stack, unweighted.", AT(depth_samples),
	  FAMILY_COUNTER, .axes = { { "depth", .count = METRICS_NR_DEPTHS } } },
	{ "cachefit_depth_extrapolated_total",
	  "Weight that stands for pages dropped from the history.",
	  AT(depth_extrapolated), FAMILY_COUNTER,
	  .axes = { { "depth", .count = METRICS_NR_DEPTHS } } },
	{ "cachefit_depth_weight_total",
	  "Weight by hash group. How the groups differ gives the error.",
	  AT(depth_weight), FAMILY_COUNTER,
	  .axes = { { "depth", .count = METRICS_NR_DEPTHS },
		    { "hash_group", .count = CACHEFIT_NR_GROUPS } } },
	{ "cachefit_memory_used_bytes",
	  "Memory that is mapped, or is not page cache.", AT(memory_used),
	  FAMILY_PEAK, .axes = { AXIS("figure", used_figures) } },
	{ MEMORY_ROOM_METRIC, "The page cache, and what bounds it.",
	  AT(memory_room), FAMILY_ROOM,
	  .axes = { AXIS("figure", room_figures) } },
	{ "cachefit_storage_bytes",
	  "The file systems that were used, under the medium of the busiest.",
	  AT(storage), FAMILY_PEAK,
	  .axes = { AXIS("medium", medium_names),
		    AXIS("figure", storage_figures) } },
	{ "cachefit_on_btrfs",
	  "1 if one of them is Btrfs, whose writes are not seen.", AT(on_btrfs),
	  .type = FAMILY_PEAK },
	{}
};

const struct field *axis_counter(const struct axis *axis, size_t *index)
{
	const struct field *field;

	for_each_field(field) {
		if (!axis->metric || !field->metric ||
		    strcmp(axis->metric, field->metric) != 0)
			continue;
		if (*index < field->count)
			return field;
		*index -= field->count;
	}
	return NULL;
}

size_t axis_length(const struct axis *axis)
{
	size_t left = SIZE_MAX;

	axis_counter(axis, &left);
	return SIZE_MAX - left ?: axis->label ? axis->count : 1;
}

static bool is_edges(const struct axis *axis)
{
	return !strcmp(axis->label, "le");
}

static double number_at(const struct axis *axis, size_t index,
			double page_bytes)
{
	if (!is_edges(axis))
		return (double)index;
	return index == axis->count - 1 ?
		       INFINITY :
		       (double)metrics_edge(index) * page_bytes;
}

struct figure axis_value(const struct axis *axis, size_t index,
			 double page_bytes)
{
	double number = number_at(axis, index, page_bytes);
	const struct field *counter = axis_counter(axis, &index);

	if (counter || axis->values)
		return figure_of("%s", (counter ? counter->labels :
						  axis->values)[index]);
	return isfinite(number) ? figure_of("%.0f", number) : figure_of("+Inf");
}

int axis_index(const struct axis *axis, const char *value, double page_bytes)
{
	double number;
	char *end;
	int i;

	if (!axis->label)
		return 0;
	if (!value || !*value)
		return -1;
	/* The node exporter and Prometheus 3 spell the edges in their own way. */
	number = strtod(value, &end);
	for (i = 0; i < (int)axis_length(axis); i++) {
		if (axis->values || axis->metric ?
			    !strcmp(value,
				    axis_value(axis, i, page_bytes).text) :
			    !*end && number == number_at(axis, i, page_bytes))
			return i;
	}
	return -1;
}

double *family_value(const struct family *family, const struct metrics *metrics,
		     size_t first, size_t second)
{
	double *values = (double *)((char *)metrics + family->offset);
	const struct field *counter = axis_counter(family->axes, &first);

	if (counter)
		return (double *)&metrics
			->counters[counter - stream_fields][first];
	return &values[first * axis_length(&family->axes[1]) + second];
}

char *label_quote(const char *text)
{
	autofree char *printable = text_printable(text);
	char *quoted = xcalloc(2 * strlen(printable) + sizeof("\"\""), 1);
	char *end = quoted;

	*end++ = '"';
	for (text = printable; *text; text++) {
		if (*text == '"' || *text == '\\')
			*end++ = '\\';
		*end++ = *text;
	}
	*end = '"';
	return quoted;
}

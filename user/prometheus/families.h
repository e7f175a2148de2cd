/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROMETHEUS_FAMILIES_H
#define CACHEFIT_PROMETHEUS_FAMILIES_H

/* The names and labels of the metrics, for the exporter and for its readers. */

#include "profile/metrics.h"
#include "profile/profile.h"
#include "util/units.h"

#define PAGE_SIZE_METRIC "cachefit_page_size_bytes"
#define SECONDS_METRIC "cachefit_watched_seconds_total"
#define MEMORY_ROOM_METRIC "cachefit_memory_room_bytes"

/* What it is, and so how hosts and time combine. */
enum family_type {
	FAMILY_COUNTER,
	FAMILY_HISTOGRAM,
	FAMILY_PEAK, /* a gauge, of which the highest counts */
	FAMILY_ROOM, /* a gauge, taken from the host with the smallest cache */
};

/**
 * struct axis - a label that tells a family's series apart
 * @label: its name, or NULL if there is no such label
 * @count: of its values
 * @values: or NULL for numbers from 0 on, or for a histogram's edges
 * @metric: if set, its values are those of the counters that name this metric
 */
struct axis {
	const char *label;
	size_t count;
	const char *const *values;
	const char *metric;
};

/**
 * struct family - series of one name
 * @name: without a histogram's suffixes
 * @help: one sentence
 * @offset: of its values in &struct metrics, an array by both @axes
 * @type: see &enum family_type
 * @host_wide: it has no label "cgroup"
 * @axes: a histogram's edges come second
 */
struct family {
	const char *name;
	const char *help;
	size_t offset;
	enum family_type type;
	bool host_wide;
	struct axis axes[2];
};

/* It ends with one that has no name. */
extern const struct family families[];

size_t axis_length(const struct axis *axis);

struct figure axis_value(const struct axis *axis, size_t index,
			 double page_bytes);
/* The reverse; -1 if the axis has no such value. */
int axis_index(const struct axis *axis, const char *value, double page_bytes);

double *family_value(const struct family *family, const struct metrics *metrics,
		     size_t first, size_t second);

/* @text made printable and put in quotes, for a label or for a query. */
char *label_quote(const char *text);

/* The counter behind a series of @axis, and which of its values; or NULL. */
const struct field *axis_counter(const struct axis *axis, size_t *index);

#define EXPOSITION_TYPE "text/plain; version=0.0.4; charset=utf-8"

/* @totals holds all counts since the module was loaded. Free the text. */
char *exposition_text(const struct profile *totals, size_t nr_omitted);

#endif

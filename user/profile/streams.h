/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROFILE_STREAMS_H
#define CACHEFIT_PROFILE_STREAMS_H

/*
 * What is counted of each stream of references. The table drives the parsing of
 * the module's files, loading, saving, subtraction, merging and the metrics.
 */

#include "profile/profile.h"

enum stream_id {
	STREAM_FILE,
	NR_STREAMS
};

/**
 * struct stream - one kind of reference
 * @key: of its fields in a saved subject
 * @find_empty: marks as measured the histograms that have no row for want of data
 * @check: whether its fields agree; returns NULL, or what is wrong
 */
struct stream {
	const char *key;
	void (*find_empty)(struct subject *subject);
	const char *(*check)(const struct subject *subject);
};

enum field_shape {
	FIELD_COUNTER, /* one row, of one value or more */
	FIELD_HISTOGRAM, /* a row for each bucket: its bounds, then each column */
	FIELD_BANDS, /* a row for each band: its number, then &struct cachefit_band */
};

#define COUNTER_MAX_VALUES 2

/**
 * struct field - a counter or a histogram
 * @stream: that it belongs to
 * @name: of its rows; no two fields share one
 * @offset: of its values in &struct subject
 * @count: of those
 * @metric: the family of series that carries it, or NULL
 * @labels: of a counter's values in that family
 * @shape: of its rows
 * @needed: there is no curve of distances without it
 */
struct field {
	enum stream_id stream;
	const char *name;
	size_t offset;
	size_t count;
	const char *metric;
	const char *labels[COUNTER_MAX_VALUES];
	enum field_shape shape;
	bool needed;
};

extern const struct stream stream_table[NR_STREAMS];
/* It ends with one that has no name. */
extern const struct field stream_fields[];

#define for_each_field(field) \
	for ((field) = stream_fields; (field)->name; (field)++)
#define field_values(subject, field) \
	((u64 *)((char *)(subject) + (field)->offset))
#define field_unmeasured(subject, field) \
	((subject)->unmeasured[(field)-stream_fields])

/* NULL for a name that this release does not know. */
const struct field *field_named(const char *name);
/* The value at @count, which lies in @subject; NaN if it was not measured. */
double measured_value(const struct subject *subject, const u64 *count);
#define subject_count(subject, counter) \
	measured_value(subject, &(subject)->counts[counter])
/* The counters that were not measured, or the @needed fields; or NULL. Free it. */
char *list_unmeasured(const struct subject *subject, bool needed);

/* These fail on an overflow. What either did not measure, the result does not. */
int subject_add_counts(struct subject *sum, const struct subject *part);
int subject_subtract_counts(struct subject *subject,
			    const struct subject *earlier);

#endif

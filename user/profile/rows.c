// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "profile/bands.h"
#include "profile/rows.h"

#define WRONG_LENGTH "it has the wrong number of values"
#define IN_REUSE(member) offsetof(struct cachefit_reuse, member)

static const struct {
	const char *name;
	size_t offset;
	size_t nr_values;
} totals[] = {
	{ "samples", IN_REUSE(samples), 1 },
	{ "sampled", IN_REUSE(sampled), 1 },
	{ "thinned", IN_REUSE(thinned), 1 },
	{ "lost", IN_REUSE(lost), 1 },
	{ "first_touches", IN_REUSE(first), CACHEFIT_NR_KINDS },
};

/* Each row is a bucket's lowest and highest value, then a count per column. */
static const struct histogram {
	const char *name;
	size_t offset;
	size_t nr_columns;
} histograms[] = {
	{ "distance", IN_REUSE(distance), CACHEFIT_NR_KINDS },
	{ "reuse_time", IN_REUSE(time), 1 },
};

static u64 *counts_at(const struct subject *subject, size_t offset)
{
	return (u64 *)((char *)&subject->reuse + offset);
}

static const struct histogram *find_histogram(const char *name)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(histograms); i++) {
		if (!strcmp(name, histograms[i].name))
			return &histograms[i];
	}
	return NULL;
}

bool row_repeats(const char *name)
{
	return find_histogram(name) || !strcmp(name, "band");
}

static const char *store_values(u64 *to, size_t count, const struct row *row)
{
	if (row->nr_values != count)
		return WRONG_LENGTH;
	memcpy(to, row->values, count * sizeof(*to));
	return NULL;
}

static const char *store_bucket(struct subject *subject,
				const struct histogram *histogram,
				const struct row *row)
{
	u64 *counts = counts_at(subject, histogram->offset);
	unsigned int bucket;
	size_t i;

	if (row->nr_values != 2 + histogram->nr_columns)
		return WRONG_LENGTH;
	bucket = cachefit_bucket(row->values[0] ?: 1);
	if (row->values[0] != cachefit_bucket_low(bucket) ||
	    row->values[1] != cachefit_bucket_high(bucket))
		return "its bounds are not those of a bucket";
	for (i = 0; i < histogram->nr_columns; i++) {
		if (counts[i * CACHEFIT_NR_BUCKETS + bucket])
			return "that bucket came before";
		counts[i * CACHEFIT_NR_BUCKETS + bucket] = row->values[2 + i];
	}
	return NULL;
}

static const char *store_band(struct subject *subject, const struct row *row)
{
	struct cachefit_band *band;

	if (row->nr_values != ROW_MAX_VALUES)
		return WRONG_LENGTH;
	if (row->values[0] > CACHEFIT_FIRST_BAND)
		return "there is no such band";
	band = &subject->reuse.bands[row->values[0]];
	band->samples = row->values[1];
	band->extrapolated = row->values[2];
	memcpy(band->groups, &row->values[3], sizeof(band->groups));
	return NULL;
}

const char *row_store(struct subject *subject, const struct row *row)
{
	const struct histogram *histogram = find_histogram(row->name);
	size_t i;

	if (histogram)
		return store_bucket(subject, histogram, row);
	if (!strcmp(row->name, "band"))
		return store_band(subject, row);
	for (i = 0; i < CACHEFIT_NR_COUNTERS; i++) {
		if (!strcmp(row->name, cachefit_counter_name(i)))
			return store_values(&subject->counts[i], 1, row);
	}
	for (i = 0; i < ARRAY_SIZE(totals); i++) {
		if (!strcmp(row->name, totals[i].name))
			return store_values(counts_at(subject,
						      totals[i].offset),
					    totals[i].nr_values, row);
	}
	return NULL;
}

static bool bucket_row(const struct subject *subject,
		       const struct histogram *histogram, unsigned int bucket,
		       struct row *row)
{
	const u64 *counts = counts_at(subject, histogram->offset);
	u64 any = 0;
	size_t i;

	*row = (struct row){
		.name = histogram->name,
		.values = { cachefit_bucket_low(bucket),
			    cachefit_bucket_high(bucket) },
		.nr_values = 2 + histogram->nr_columns,
	};
	for (i = 0; i < histogram->nr_columns; i++) {
		row->values[2 + i] = counts[i * CACHEFIT_NR_BUCKETS + bucket];
		any |= row->values[2 + i];
	}
	return any;
}

void rows_emit(const struct subject *subject,
	       void (*emit)(const struct row *row, void *data), void *data)
{
	unsigned int i, bucket;
	struct row row;

	for (i = 0; i < CACHEFIT_NR_COUNTERS; i++) {
		row = (struct row){ cachefit_counter_name(i),
				    { subject->counts[i] },
				    1 };
		emit(&row, data);
	}
	for (i = 0; i < ARRAY_SIZE(totals); i++) {
		row.name = totals[i].name;
		row.nr_values = totals[i].nr_values;
		memcpy(row.values, counts_at(subject, totals[i].offset),
		       row.nr_values * sizeof(u64));
		emit(&row, data);
	}
	for (i = 0; i < ARRAY_SIZE(histograms); i++) {
		for (bucket = 0; bucket < CACHEFIT_NR_BUCKETS; bucket++) {
			if (bucket_row(subject, &histograms[i], bucket, &row))
				emit(&row, data);
		}
	}
	for (i = 0; i <= CACHEFIT_FIRST_BAND; i++) {
		const struct cachefit_band *band = &subject->reuse.bands[i];

		row = (struct row){ "band",
				    { i, band->samples, band->extrapolated },
				    ROW_MAX_VALUES };
		memcpy(&row.values[3], band->groups, sizeof(band->groups));
		if (band->samples)
			emit(&row, data);
	}
}

/* Each count was rounded at both ends of the recording. */
#define ROUNDING_PER_BAND (2.0 * CACHEFIT_BAND_BUCKETS + CACHEFIT_NR_GROUPS + 1)

const char *rows_check(const struct subject *subject)
{
	const struct cachefit_reuse *reuse = &subject->reuse;
	unsigned int i, j;
	double seen = 0;

	for (i = 0; i <= CACHEFIT_FIRST_BAND; i++) {
		const struct cachefit_band *band = &reuse->bands[i];
		double slack = band->samples ? ROUNDING_PER_BAND : 0;
		double weight = band_weight(reuse, i), grouped = 0;

		for (j = 0; j < CACHEFIT_NR_GROUPS; j++)
			grouped += (double)band->groups[j];
		if (fabs(grouped - weight) > slack + 1e-12 * grouped ||
		    (double)band->extrapolated > weight + slack)
			return "its distances do not add up to its bands";
		seen += weight - (double)band->extrapolated - slack;
	}
	if (seen > (double)reuse->sampled * (1 + 1e-12))
		return "its distances add up to more than was sampled";
	return NULL;
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "profile/bands.h"
#include "profile/metrics.h"
#include "util/alloc.h"

/* With 4 KiB pages, each doubling from 16 MiB to 2 TiB has four buckets. */
#define FIRST_FINE_BAND 8
#define NR_FINE_BANDS 17
#define EDGES_PER_FINE_BAND 4
#define NR_FINE_EDGES (NR_FINE_BANDS * EDGES_PER_FINE_BAND)

/* Where each depth ends: 1 MiB, 16 MiB, 128 MiB, 1 GiB, 8 GiB and 64 GiB. */
static const unsigned int last_bands[METRICS_NR_DEPTHS] = {
	3, 7, 10, 13, 16, 19, CACHEFIT_NR_BANDS - 1, CACHEFIT_FIRST_BAND
};

static const enum memory_figure used_figures[METRICS_NR_MEMORY] = {
	MEMORY_MAPPED, MEMORY_ANONYMOUS, MEMORY_SHMEM, MEMORY_KERNEL
};

static const enum memory_figure room_figures[METRICS_NR_MEMORY] = {
	MEMORY_CACHE, MEMORY_LIMIT, MEMORY_HOST_FREE, MEMORY_HOST_TOTAL
};

/* The last of the module's buckets that belongs to @edge. */
static unsigned int last_bucket(unsigned int edge)
{
	unsigned int count = edge + 1, fine = 0;

	if (count > FIRST_FINE_BAND)
		fine = count - FIRST_FINE_BAND;
	fine = MIN(fine, NR_FINE_EDGES);
	return (count - fine) * CACHEFIT_BAND_BUCKETS +
	       fine * (CACHEFIT_BAND_BUCKETS / EDGES_PER_FINE_BAND) - 1;
}

u64 metrics_edge(unsigned int edge)
{
	return cachefit_bucket_high(last_bucket(edge));
}

bool metrics_is_edge(u64 distance)
{
	unsigned int edge = 0;

	while (edge < METRICS_NR_EDGES - 1 && metrics_edge(edge) < distance)
		edge++;
	return metrics_edge(edge) == distance;
}

static unsigned int depth_of(unsigned int band)
{
	unsigned int depth = 0;

	while (band > last_bands[depth])
		depth++;
	return depth;
}

static void gather_distances(struct metrics *metrics, const u64 *weights,
			     unsigned int kind)
{
	unsigned int edge = 0, i;
	double within = 0;

	for (i = 0; i < CACHEFIT_NR_BUCKETS; i++) {
		u64 ends = cachefit_bucket_low(i) + cachefit_bucket_high(i);

		if (i > last_bucket(edge) && edge < METRICS_NR_EDGES - 1)
			edge++;
		within += (double)weights[i];
		metrics->within[kind][edge] = within;
		metrics->distance_sum[kind] +=
			(double)weights[i] * (double)ends / 2;
	}
}

void metrics_from_subject(struct metrics *metrics,
			  const struct subject *subject)
{
	const struct cachefit_reuse *reuse = &subject->reuse;
	const struct field *field;
	unsigned int i, j;

	*metrics = (struct metrics){ .seconds = subject->seconds };
	for_each_field(field) {
		for (i = 0; field->shape == FIELD_COUNTER && i < field->count;
		     i++)
			metrics->counters[field - stream_fields][i] =
				measured_value(subject,
					       field_values(subject, field) +
						       i);
	}
	for (i = 0; i < CACHEFIT_NR_KINDS; i++)
		gather_distances(metrics, reuse->distance[i], i);
	for (i = 0; i <= CACHEFIT_FIRST_BAND; i++) {
		const struct cachefit_band *band = &reuse->bands[i];
		unsigned int depth = depth_of(i);

		metrics->depth_samples[depth] += (double)band->samples;
		metrics->depth_extrapolated[depth] +=
			(double)band->extrapolated;
		for (j = 0; j < CACHEFIT_NR_GROUPS; j++)
			metrics->depth_weight[depth][j] +=
				(double)band->groups[j];
	}
	for (i = 0; i < METRICS_NR_MEMORY; i++) {
		metrics->memory_used[i] =
			(double)subject->memory[used_figures[i]];
		metrics->memory_room[i] =
			(double)subject->memory[room_figures[i]];
	}
}

static u64 whole(double value)
{
	return (u64)round(fmin(value, 0x1p62));
}

/*
 * Prometheus finds resets and extrapolates series by series, so a bucket can
 * come out below the one before it. It then counts as empty.
 */
static void place_distances(u64 *weights, const double *within)
{
	unsigned int edge;
	u64 placed = 0;

	for (edge = 0; edge < METRICS_NR_EDGES; edge++) {
		if (whole(within[edge]) > placed) {
			weights[last_bucket(edge)] =
				whole(within[edge]) - placed;
			placed = whole(within[edge]);
		}
	}
}

/* Each band takes after its depth as a whole. */
static void place_band(struct cachefit_band *band, double weight,
		       const struct metrics *metrics, unsigned int depth)
{
	const double *groups = metrics->depth_weight[depth];
	double total = 0, so_far = 0;
	u64 placed = 0;
	unsigned int i;

	for (i = 0; i < CACHEFIT_NR_GROUPS; i++)
		total += groups[i];
	band->samples = 1;
	if (!total) {
		band_spread_evenly(band, whole(weight));
		return;
	}
	band->samples =
		whole(fmax(metrics->depth_samples[depth] * weight / total, 1));
	band->extrapolated =
		whole(metrics->depth_extrapolated[depth] * weight / total);
	for (i = 0; i < CACHEFIT_NR_GROUPS; i++) {
		so_far += groups[i];
		band->groups[i] = whole(weight * so_far / total) - placed;
		placed += band->groups[i];
	}
}

/* One file system stands for them all, on the host that has the most data. */
static void place_storage(struct subject *subject,
			  const struct metrics *metrics)
{
	enum medium medium = MEDIUM_UNKNOWN, i;

	for (i = 0; i < NR_MEDIA; i++) {
		if (metrics->storage[i][STORAGE_USED] >
		    metrics->storage[medium][STORAGE_USED])
			medium = i;
	}
	if (!metrics->storage[medium][STORAGE_SIZE])
		return;
	*append(subject->filesystems,
		subject->nr_filesystems) = (struct filesystem){
		.path = xstrdup("the file systems that were used"),
		.type = xstrdup(metrics->on_btrfs ? "btrfs" : ""),
		.medium = medium,
		.size_bytes = whole(metrics->storage[medium][STORAGE_SIZE]),
		.used_bytes = whole(metrics->storage[medium][STORAGE_USED]),
		.references = subject->reuse.sampled,
	};
}

void metrics_to_subject(const struct metrics *metrics, struct subject *subject)
{
	struct cachefit_reuse *reuse = &subject->reuse;
	const struct field *field;
	unsigned int i;

	subject->coarse = true;
	subject->seconds = metrics->seconds;
	for_each_field(field) {
		const double *values = metrics->counters[field - stream_fields];

		field_unmeasured(subject, field) = !field->metric ||
						   isnan(*values);
		for (i = 0; field->shape == FIELD_COUNTER && i < field->count;
		     i++)
			field_values(subject, field)[i] =
				whole(fmax(values[i], 0));
	}
	for (i = 0; i < CACHEFIT_NR_KINDS; i++)
		place_distances(reuse->distance[i], metrics->within[i]);
	for (i = 0; i <= CACHEFIT_FIRST_BAND; i++) {
		double weight = band_weight(reuse, i);

		if (weight)
			place_band(&reuse->bands[i], weight, metrics,
				   depth_of(i));
	}
	subject_regroup(subject);
	for (i = 0; i < METRICS_NR_MEMORY; i++) {
		subject->memory[used_figures[i]] =
			whole(metrics->memory_used[i]);
		subject->memory[room_figures[i]] =
			whole(metrics->memory_room[i]);
	}
	place_storage(subject, metrics);
}

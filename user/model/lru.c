// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "model/calibrate.h"
#include "model/lru.h"
#include "profile/metrics.h"
#include "profile/streams.h"
#include "util/alloc.h"
#include "util/confidence.h"

static unsigned int buckets_in_use(const struct cachefit_reuse *reuse)
{
	unsigned int count = CACHEFIT_NR_BUCKETS;

	while (count > 1 && !reuse->distance[CACHEFIT_FETCH][count - 1] &&
	       !reuse->distance[CACHEFIT_OVERWRITE][count - 1])
		count--;
	return count;
}

/* Errors of the point at the lower edge of @bucket. */
static void set_errors(struct curve_point *point,
		       const struct calibration *calibration,
		       unsigned int bucket, const struct curve *curve)
{
	unsigned int band = cachefit_band(bucket);
	double part = (double)(bucket % CACHEFIT_BAND_BUCKETS) /
		      CACHEFIT_BAND_BUCKETS;
	double skipped = calibration->period[band] - 1;

	point->error = calibration->error[band];
	if (part)
		point->error +=
			(calibration->error[band + 1] - point->error) * part;
	/* Up to three samples' worth of pages may all differ, and go unseen. */
	point->error =
		hypot(point->error / curve->references,
		      point->misses * fmin(3 * skipped / curve->distinct, 1));
	/* A distance is a count of sampled pages, each standing for many. */
	point->blur = NORMAL_95 * sqrt(skipped * (point->size + skipped));
}

static void from_distances(struct curve *curve,
			   const struct cachefit_reuse *reuse)
{
	double references = curve->references;
	unsigned int bucket = buckets_in_use(reuse);
	struct calibration calibration;
	double misses, fetches, scale;
	struct curve_point *last;

	calibrate(&calibration, reuse, references);
	curve->nr_points = bucket + 1;
	curve->points = xcalloc(curve->nr_points, sizeof(*curve->points));
	last = &curve->points[bucket];

	scale = calibration.scale[CACHEFIT_FIRST_BAND];
	fetches = scale * (double)reuse->first[CACHEFIT_FETCH] +
		  calibration.unplaced;
	misses = fetches + scale * (double)reuse->first[CACHEFIT_OVERWRITE];
	/* A warm recording has few first touches, but its distances tell. */
	curve->distinct =
		round(misses) >= (double)cachefit_bucket_low(bucket - 1) ?
			round(misses) :
			(double)cachefit_bucket_high(bucket - 1);

	for (; bucket; bucket--) {
		struct curve_point *point = &curve->points[bucket];
		double fetched =
			(double)reuse->distance[CACHEFIT_FETCH][bucket - 1];
		double overwritten =
			(double)reuse->distance[CACHEFIT_OVERWRITE][bucket - 1];

		point->size = (double)cachefit_bucket_high(bucket - 1);
		point->misses = fmin(misses / references, 1);
		point->fetches = fmin(fetches / references, 1);
		set_errors(point, &calibration, bucket, curve);
		curve->sampled |= point->error > 0;

		scale = calibration.scale[cachefit_band(bucket - 1)];
		fetches += scale * fetched;
		misses += scale * (fetched + overwritten);
	}
	curve->points[0] = (struct curve_point){ .misses = 1, .fetches = 1 };
	/* No distance is longer than the number of pages. */
	last->size = fmin(last->size, curve->distinct);
}

/* Between the points that stay, curve_at() then knows how little is known. */
static void keep_coarse_points(struct curve *curve)
{
	size_t kept = 1, i;

	for (i = 1; i < curve->nr_points; i++) {
		if (i == curve->nr_points - 1 ||
		    metrics_is_edge((u64)curve->points[i].size))
			curve->points[kept++] = curve->points[i];
	}
	curve->nr_points = kept;
}

static void add_point(struct curve *curve, double size, double misses,
		      double error)
{
	*append(curve->points, curve->nr_points) =
		(struct curve_point){ .size = size,
				      .misses = misses,
				      .fetches = misses,
				      .error = error };
	curve->sampled |= error > 0;
}

static void from_points(struct curve *curve, const struct subject *subject)
{
	size_t i;

	add_point(curve, 0, 1, 0);
	for (i = 0; i < subject->nr_points; i++)
		add_point(curve, subject->points[i].size,
			  subject->points[i].miss_ratio,
			  subject->points[i].error);
	curve->distinct = curve_floor(curve)->size;
}

/* The points are an outline, for what walks the whole curve. */
static void from_exact(struct curve *curve, const struct subject *subject)
{
	u64 longest = subject->nr_misses_at - 1, size = 0;

	curve->misses_at = subject->misses_at;
	curve->nr_misses_at = subject->nr_misses_at;
	curve->distinct = (double)curve->misses_at[longest];
	add_point(curve, 0, 1, 0);
	while (size < longest) {
		size = cachefit_bucket_high(cachefit_bucket(size + 1));
		size = MIN(size, longest);
		add_point(curve, (double)size,
			  curve_at(curve, (double)size).misses, 0);
	}
}

int lru_curve(struct curve *curve, const struct subject *subject)
{
	autofree char *lacking = list_unmeasured(subject, true);

	*curve = (struct curve){ .references = subject_references(subject) };
	if (!curve->references)
		return -1;
	if (subject->misses_at)
		from_exact(curve, subject);
	else if (subject->nr_points)
		from_points(curve, subject);
	else if (subject->reuse.samples && !lacking)
		from_distances(curve, &subject->reuse);
	if (subject->coarse && curve->nr_points)
		keep_coarse_points(curve);
	/* First touches are those of all hosts, but sizes are for one. */
	if (subject->nr_hosts > 1 && curve->nr_points)
		curve->distinct =
			fmax(round(curve->distinct / (double)subject->nr_hosts),
			     curve_floor(curve)->size);
	return curve->nr_points ? 0 : -1;
}

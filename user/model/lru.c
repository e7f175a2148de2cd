// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "model/calibrate.h"
#include "model/lru.h"
#include "profile/metrics.h"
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

/* Errors of the knot at the lower edge of @bucket. */
static void set_errors(struct knot *knot, const struct calibration *calibration,
		       unsigned int bucket, const struct curve *curve)
{
	unsigned int band = cachefit_band(bucket);
	double part = (double)(bucket % CACHEFIT_BAND_BUCKETS) /
		      CACHEFIT_BAND_BUCKETS;
	double skipped = calibration->period[band] - 1;

	knot->error = calibration->error[band];
	if (part)
		knot->error +=
			(calibration->error[band + 1] - knot->error) * part;
	/* Up to three samples' worth of pages may all differ, and go unseen. */
	knot->error =
		hypot(knot->error / curve->references,
		      knot->misses * fmin(3 * skipped / curve->distinct, 1));
	/* A distance is a count of sampled pages, each standing for many. */
	knot->blur = NORMAL_95 * sqrt(skipped * (knot->size + skipped));
}

static void from_distances(struct curve *curve,
			   const struct cachefit_reuse *reuse)
{
	double references = curve->references;
	unsigned int bucket = buckets_in_use(reuse);
	struct calibration calibration;
	double misses, fetches, scale;
	struct knot *last;

	calibrate(&calibration, reuse, references);
	curve->nr_knots = bucket + 1;
	curve->knots = xcalloc(curve->nr_knots, sizeof(*curve->knots));
	last = &curve->knots[bucket];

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
		struct knot *knot = &curve->knots[bucket];
		double fetched =
			(double)reuse->distance[CACHEFIT_FETCH][bucket - 1];
		double overwritten =
			(double)reuse->distance[CACHEFIT_OVERWRITE][bucket - 1];

		knot->size = (double)cachefit_bucket_high(bucket - 1);
		knot->misses = fmin(misses / references, 1);
		knot->fetches = fmin(fetches / references, 1);
		set_errors(knot, &calibration, bucket, curve);
		curve->sampled |= knot->error > 0;

		scale = calibration.scale[cachefit_band(bucket - 1)];
		fetches += scale * fetched;
		misses += scale * (fetched + overwritten);
	}
	curve->knots[0] = (struct knot){ .misses = 1, .fetches = 1 };
	/* No distance is longer than the number of pages. */
	last->size = fmin(last->size, curve->distinct);
}

/* Between the knots that stay, curve_at() then knows how little is known. */
static void keep_coarse_knots(struct curve *curve)
{
	size_t kept = 1, i;

	for (i = 1; i < curve->nr_knots; i++) {
		if (i == curve->nr_knots - 1 ||
		    metrics_is_edge((u64)curve->knots[i].size))
			curve->knots[kept++] = curve->knots[i];
	}
	curve->nr_knots = kept;
}

static void add_knot(struct curve *curve, double size, double misses,
		     double error)
{
	*append(curve->knots, curve->nr_knots) =
		(struct knot){ .size = size,
			       .misses = misses,
			       .fetches = misses,
			       .error = error };
	curve->sampled |= error > 0;
}

static void from_points(struct curve *curve, const struct subject *subject)
{
	size_t i;

	add_knot(curve, 0, 1, 0);
	for (i = 0; i < subject->nr_points; i++)
		add_knot(curve, subject->points[i].size,
			 subject->points[i].miss_ratio,
			 subject->points[i].error);
	curve->distinct = curve_floor(curve)->size;
}

/* The knots are an outline, for what walks the whole curve. */
static void from_exact(struct curve *curve, const struct subject *subject)
{
	u64 longest = subject->nr_misses_at - 1, size = 0;

	curve->misses_at = subject->misses_at;
	curve->nr_misses_at = subject->nr_misses_at;
	curve->distinct = (double)curve->misses_at[longest];
	add_knot(curve, 0, 1, 0);
	while (size < longest) {
		size = cachefit_bucket_high(cachefit_bucket(size + 1));
		size = size < longest ? size : longest;
		add_knot(curve, (double)size,
			 curve_at(curve, (double)size).misses, 0);
	}
}

int lru_curve(struct curve *curve, const struct subject *subject)
{
	*curve = (struct curve){ .references = subject_references(subject) };
	if (!curve->references)
		return -1;
	if (subject->misses_at)
		from_exact(curve, subject);
	else if (subject->nr_points)
		from_points(curve, subject);
	else if (subject->reuse.samples)
		from_distances(curve, &subject->reuse);
	if (subject->coarse && curve->nr_knots)
		keep_coarse_knots(curve);
	/* First touches are those of all hosts, but sizes are for one. */
	if (subject->nr_hosts > 1 && curve->nr_knots)
		curve->distinct =
			fmax(round(curve->distinct / (double)subject->nr_hosts),
			     curve_floor(curve)->size);
	return curve->nr_knots ? 0 : -1;
}

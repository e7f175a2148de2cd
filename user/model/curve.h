/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_MODEL_CURVE_H
#define CACHEFIT_MODEL_CURVE_H

/* A miss-ratio curve, linear between its points and flat after the last. */

#include <cachefit/portable.h>

/**
 * struct curve_point - at one size; all but @size are shares of references
 * @size: in units
 * @misses: first touches included
 * @fetches: the misses that read the device
 * @error: half the width of a 95% interval, from which pages were sampled
 * @blur: the same for the position along the size axis, in units
 */
struct curve_point {
	double size;
	double misses;
	double fetches;
	double error;
	double blur;
};

/**
 * struct curve - misses by cache size
 * @points: by size, the first at 0
 * @nr_points: at least one
 * @references: in the recording
 * @distinct: units that the recording is known to span
 * @sampled: the figures are estimates
 * @misses_at: if known, exact counts at each size, which the subject owns
 * @nr_misses_at: their number
 */
struct curve {
	struct curve_point *points;
	size_t nr_points;
	double references;
	double distinct;
	bool sampled;
	const u64 *misses_at;
	size_t nr_misses_at;
};

/* The curve at any size. Its @error includes the effect of its @blur. */
struct curve_point curve_at(const struct curve *curve, double size);
/* The last point: only first touches miss from there on. */
const struct curve_point *curve_floor(const struct curve *curve);
/* The least size that leaves no more than @share of the avoidable misses. */
double curve_size_for(const struct curve *curve, double share);
/* The least size that gets 90% of the hits of any size; NaN if there are none. */
double curve_knee(const struct curve *curve);
void curve_free(struct curve *curve);

#endif

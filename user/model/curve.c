// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "model/curve.h"
#include "util/search.h"

const struct curve_point *curve_floor(const struct curve *curve)
{
	return &curve->points[curve->nr_points - 1];
}

static double between(double from, double to, double part)
{
	return from + (to - from) * part;
}

static struct curve_point interpolate(const struct curve *curve, double size)
{
	const struct curve_point *from =
		last_at_most(curve->points, curve->nr_points, size, size);
	const struct curve_point *to = from + 1;
	struct curve_point point = *from;
	double part;

	point.size = size;
	if (from == curve_floor(curve) || size <= from->size)
		return point;
	part = (size - from->size) / (to->size - from->size);
	point.misses = between(from->misses, to->misses, part);
	point.fetches = between(from->fetches, to->fetches, part);
	point.blur = between(from->blur, to->blur, part);
	/* Where in a bucket its references lie is not known. */
	point.error = hypot(between(from->error, to->error, part),
			    (from->misses - to->misses) * fmax(part, 1 - part));
	return point;
}

/* Part of a unit caches nothing, but a size from bytes may be a hair short. */
static struct curve_point exact_at(const struct curve *curve, double size)
{
	double last = (double)(curve->nr_misses_at - 1);
	size_t whole = (size_t)fmin(fmax(size + 1e-6, 0), last);
	double misses = (double)curve->misses_at[whole] / curve->references;

	return (struct curve_point){ .size = size,
				     .misses = misses,
				     .fetches = misses };
}

struct curve_point curve_at(const struct curve *curve, double size)
{
	struct curve_point point;
	double left, right;

	if (curve->misses_at)
		return exact_at(curve, size);
	point = interpolate(curve, size);
	left = interpolate(curve, size - point.blur).misses;
	right = interpolate(curve, size + point.blur).misses;
	point.error = hypot(point.error,
			    fmax(left - point.misses, point.misses - right));
	point.error = fmin(point.error, fmax(point.misses, 1 - point.misses));
	return point;
}

double curve_size_for(const struct curve *curve, double share)
{
	double enough = between(curve_floor(curve)->misses, 1, share);
	const struct curve_point *point = curve->points;

	while (point < curve_floor(curve) && point->misses > enough)
		point++;
	return point->size;
}

double curve_knee(const struct curve *curve)
{
	return curve_floor(curve)->misses < 1 ? curve_size_for(curve, 0.1) :
						NAN;
}

void curve_free(struct curve *curve)
{
	free(curve->points);
	*curve = (struct curve){};
}

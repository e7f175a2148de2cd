// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "model/curve.h"
#include "util/search.h"

const struct knot *curve_floor(const struct curve *curve)
{
	return &curve->knots[curve->nr_knots - 1];
}

static double between(double from, double to, double part)
{
	return from + (to - from) * part;
}

static struct knot interpolate(const struct curve *curve, double size)
{
	const struct knot *from =
		last_at_most(curve->knots, curve->nr_knots, size, size);
	const struct knot *to = from + 1;
	struct knot knot = *from;
	double part;

	knot.size = size;
	if (from == curve_floor(curve) || size <= from->size)
		return knot;
	part = (size - from->size) / (to->size - from->size);
	knot.misses = between(from->misses, to->misses, part);
	knot.fetches = between(from->fetches, to->fetches, part);
	knot.blur = between(from->blur, to->blur, part);
	/* Where in a bucket its references lie is not known. */
	knot.error = hypot(between(from->error, to->error, part),
			   (from->misses - to->misses) * fmax(part, 1 - part));
	return knot;
}

/* Part of a unit caches nothing, but a size from bytes may be a hair short. */
static struct knot exact_at(const struct curve *curve, double size)
{
	double last = (double)(curve->nr_misses_at - 1);
	size_t whole = (size_t)fmin(fmax(size + 1e-6, 0), last);
	double misses = (double)curve->misses_at[whole] / curve->references;

	return (struct knot){ .size = size,
			      .misses = misses,
			      .fetches = misses };
}

struct knot curve_at(const struct curve *curve, double size)
{
	struct knot knot;
	double left, right;

	if (curve->misses_at)
		return exact_at(curve, size);
	knot = interpolate(curve, size);
	left = interpolate(curve, size - knot.blur).misses;
	right = interpolate(curve, size + knot.blur).misses;
	knot.error = hypot(knot.error,
			   fmax(left - knot.misses, knot.misses - right));
	knot.error = fmin(knot.error, fmax(knot.misses, 1 - knot.misses));
	return knot;
}

double curve_size_for(const struct curve *curve, double share)
{
	double enough = between(curve_floor(curve)->misses, 1, share);
	const struct knot *knot = curve->knots;

	while (knot < curve_floor(curve) && knot->misses > enough)
		knot++;
	return knot->size;
}

double curve_knee(const struct curve *curve)
{
	return curve_floor(curve)->misses < 1 ? curve_size_for(curve, 0.1) :
						NAN;
}

void curve_free(struct curve *curve)
{
	free(curve->knots);
	*curve = (struct curve){};
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "model/shape.h"
#include "util/search.h"

/* Reuses of the last few units are words of one line, or a loop's variables. */
#define REPEAT_DEPTH 8
#define MIN_ARRAY 16
#define MIN_REUSES 100
#define MAX_MISFIT 0.08
/* A scan's reuse times lie within this factor of their middle. */
#define SPREAD 1.12
/* It has this share of the references, and so many times those on each side. */
#define MIN_SCAN_SHARE 0.1
#define MIN_CONTRAST 4

const char *const shape_names[NR_SHAPE_KINDS] = {
	[SHAPE_NONE] = "none",	   [SHAPE_SCAN] = "scan",
	[SHAPE_RANDOM] = "random", [SHAPE_STACK] = "stack",
	[SHAPE_SCANS] = "scans",   [SHAPE_PARTLY_SCANS] = "partly scans",
};

/* The reuses that are no mere repeats. */
struct sample {
	const struct reuses *reuses;
	struct quantile start;
	double share;
};

/* The first point that no more than a share @longer of references exceed. */
static struct quantile at_share(const struct reuses *reuses, double longer)
{
	const struct quantile *at = reuses->quantiles;

	while (at < reuses_last(reuses) && at->longer > longer)
		at++;
	return *at;
}

static double longer_than(const struct reuses *reuses, double age)
{
	const struct quantile *at =
		last_at_most(reuses->quantiles, reuses->nr_quantiles, age, age);

	return at->longer;
}

static double share_between(const struct reuses *reuses, double from, double to)
{
	return longer_than(reuses, from) - longer_than(reuses, to);
}

/*
 * The Kolmogorov-Smirnov distance from equation 9 or 10, or from the even stack
 * distances that both patterns have, whichever is larger.
 */
static double misfit_of(const struct sample *sample, enum shape_kind kind,
			double size)
{
	const struct quantile *start = &sample->start, *at;
	double span = size - start->depth, misfit = 0;
	double speed = start->longer * size / span;

	for (at = sample->reuses->quantiles; at <= reuses_last(sample->reuses);
	     at++) {
		double seen = (start->longer - at->longer) / sample->share;
		double steps = (at->age - start->age) * speed;
		double by_age = kind == SHAPE_STACK ?
					fmin(steps / (2 * span), 1) :
					-expm1(-steps / size);
		double by_depth = fmin((at->depth - start->depth) / span, 1);

		if (at->depth > start->depth)
			misfit = fmax(misfit, fmax(fabs(seen - by_age),
						   fabs(seen - by_depth)));
	}
	return misfit;
}

static struct shape fit_even(const struct sample *sample, enum shape_kind kind)
{
	const double most = 0.98;
	struct quantile end = at_share(
		sample->reuses, sample->start.longer - most * sample->share);
	double seen = (sample->start.longer - end.longer) / sample->share;
	double size =
		sample->start.depth + (end.depth - sample->start.depth) / seen;

	size = round(fmin(size, reuses_last(sample->reuses)->depth));
	if (!(size >= MIN_ARRAY))
		return (struct shape){ .misfit = 1 };
	return (struct shape){
		.kind = kind,
		.misfit = misfit_of(sample, kind, size),
		.arrays = { { size, 1, NAN, NAN } },
		.nr_arrays = 1,
	};
}

/* The reuses around @age, if they stand out as a scan's do; otherwise 0. */
static double scan_share(const struct sample *sample, double age)
{
	const struct reuses *reuses = sample->reuses;
	double from = age / SPREAD, to = age * SPREAD, wide = SPREAD * SPREAD;
	double share = share_between(reuses, from, to), longer;
	double beside = fmax(share_between(reuses, from / wide, from),
			     share_between(reuses, to, to * wide));

	if (share < MIN_SCAN_SHARE * sample->start.longer ||
	    share < MIN_CONTRAST * beside)
		return 0;
	/* Their stack distances must be as close, or there is no cliff. */
	longer = longer_than(reuses, from);
	if (at_share(reuses, longer - 0.9 * share).depth >
	    at_share(reuses, longer - 0.1 * share).depth * wide)
		return 0;
	return share;
}

/* Equation 27: an array of N with a share p has the reuse time N / p. */
static struct shape_array array_at(const struct sample *sample,
				   const struct quantile *middle, double reused)
{
	/* Its first pass is no reuse. */
	double passes = 1 - middle->age * sample->reuses->end_rate;
	double share =
		fmin(reused / fmax(passes, reused), sample->start.longer);

	return (struct shape_array){
		.size = round(fmin(middle->age * share, middle->depth)),
		.share = share / sample->start.longer,
		.cliff = ceil(middle->depth),
		.height = reused,
	};
}

/*
 * Arrays that are scanned side by side add up to the last cliff. If they do not,
 * each has a phase to itself, and its cliff is its size.
 */
static void check_sizes(struct shape *shape)
{
	struct shape_array *array, *end = shape->arrays + shape->nr_arrays;
	double total = 0;

	for (array = shape->arrays; array < end; array++)
		total += array->size;
	if (shape->nr_arrays > 1 && total * SPREAD > end[-1].cliff)
		return;
	for (array = shape->arrays; array < end; array++)
		array->size = array->cliff;
}

static struct shape fit_scans(const struct sample *sample)
{
	const struct reuses *reuses = sample->reuses;
	const struct quantile *at = reuses->quantiles;
	struct shape shape = { .misfit = 1 };
	double next_age = sample->start.age * SPREAD;

	for (; at <= reuses_last(reuses) && shape.nr_arrays < MAX_SHAPE_ARRAYS;
	     at++) {
		double share = at->age > next_age && at->depth >= MIN_ARRAY ?
				       scan_share(sample, at->age) :
				       0;
		struct quantile middle;

		if (!share)
			continue;
		middle =
			at_share(reuses, longer_than(reuses, at->age / SPREAD) -
						 share / 2);
		share = fmax(share, scan_share(sample, middle.age));
		shape.arrays[shape.nr_arrays] =
			array_at(sample, &middle, share);
		if (shape.arrays[shape.nr_arrays].size < MIN_ARRAY)
			continue;
		shape.nr_arrays++;
		shape.misfit = fmax(shape.misfit - share / sample->share, 0);
		next_age = middle.age * SPREAD * SPREAD;
	}
	if (shape.misfit > MAX_MISFIT) {
		shape.kind = shape.nr_arrays ? SHAPE_PARTLY_SCANS : SHAPE_NONE;
		return shape;
	}
	shape.kind = shape.nr_arrays > 1 ? SHAPE_SCANS : SHAPE_SCAN;
	check_sizes(&shape);
	return shape;
}

struct shape shape_of(const struct reuses *reuses)
{
	const struct quantile *last = reuses_last(reuses);
	struct sample sample = {
		.reuses = reuses,
		.start = reuses_at_depth(reuses, fmin(REPEAT_DEPTH,
						      ceil(last->depth / 64))),
	};
	struct shape random, stack;

	sample.share = sample.start.longer - last->longer;
	if (sample.share * reuses->lru->references < MIN_REUSES)
		return (struct shape){ .misfit = 1 };
	random = fit_even(&sample, SHAPE_RANDOM);
	stack = fit_even(&sample, SHAPE_STACK);
	/* Only measured reuse times tell those two apart. */
	if (!reuses->derived && fmin(random.misfit, stack.misfit) <= MAX_MISFIT)
		return random.misfit < stack.misfit ? random : stack;
	return fit_scans(&sample);
}

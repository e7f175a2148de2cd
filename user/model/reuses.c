// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A profile has a histogram of reuse times and one of stack distances, but not
 * which goes with which. They are paired by quantile.
 */
#include <math.h>
#include <stdlib.h>

#include "model/decay.h"
#include "model/reuses.h"
#include "util/alloc.h"
#include "util/search.h"

/* A steeper stretch of the LRU curve is halved, which finds a cliff's place. */
#define MAX_DROP (1.0 / 128)
/* Stands for a share of zero under a logarithm or a fraction bar. */
#define TINY_SHARE 1e-15
/* How much the age counts in the pairing; it decides where no reuses are. */
#define AGE_WEIGHT 1e-4

struct quantiles {
	struct quantile *all;
	size_t count;
};

struct quantile quantile_between(const struct quantile *from,
				 const struct quantile *to, double part)
{
	return (struct quantile){
		.age = from->age + (to->age - from->age) * part,
		.depth = from->depth + (to->depth - from->depth) * part,
		.longer = from->longer + (to->longer - from->longer) * part,
		.held = from->held + (to->held - from->held) * part,
		.fetches = from->fetches + (to->fetches - from->fetches) * part,
	};
}

double reuses_flow(const struct reuses *reuses, const struct quantile *at)
{
	return fmax(at->longer - reuses->end_rate * at->depth, TINY_SHARE);
}

double reuses_room(const struct reuses *reuses, const struct quantile *from,
		   const struct quantile *to)
{
	struct quantile middle = quantile_between(from, to, 0.5);

	return (to->age - from->age) * reuses_flow(reuses, &middle);
}

/*
 * Its age is the one that independent reuses would give: a line sinks one place
 * in the LRU stack with each reference that comes from deeper down.
 */
static struct quantile next_by_depth(const struct reuses *reuses,
				     const struct quantile *last,
				     const struct curve_point *point)
{
	struct quantile next = {
		.depth = point->size,
		.longer = fmin(point->misses, last->longer),
		.fetches = fmin(point->fetches, last->fetches),
	};
	double width = next.depth - last->depth;
	struct quantile middle =
		quantile_between(last, &next, fmax(width - 1, 0) / (2 * width));
	double flow = reuses_flow(reuses, &middle);
	/* The share of the recording in which the stack was this deep. */
	double filled = fmax(1 - reuses->end_rate * (last->age - 1), 0) *
			decay_by(reuses->end_rate * width / flow).mean;

	next.age = fmin(last->age + width * filled / flow, CACHEFIT_MAX_VALUE);
	next.held = last->held + width * filled;
	return next;
}

static void follow_curve(struct quantiles *depths, const struct reuses *reuses,
			 double end)
{
	const struct curve *lru = reuses->lru;
	struct curve_point first = curve_at(lru, 1);
	struct quantile last = { .age = 1,
				 .depth = 1,
				 .longer = first.misses,
				 .fetches = first.fetches };

	*append(depths->all, depths->count) = last;
	while (last.depth < end && last.longer > 0) {
		u64 high = cachefit_bucket_high(
			cachefit_bucket((u64)last.depth + 1));
		struct curve_point next =
			curve_at(lru, fmin((double)high, end));

		while (last.longer - next.misses > MAX_DROP &&
		       next.size - last.depth >= 2)
			next = curve_at(lru,
					floor((last.depth + next.size) / 2));
		last = next_by_depth(reuses, &last, &next);
		*append(depths->all, depths->count) = last;
	}
}

/* Each stretch of the curve gives its reuses to the buckets of its ages. */
static void derive_times(struct reuse_times *times,
			 const struct quantiles *depths)
{
	size_t i;

	times->shares[0] = 1 - depths->all->longer;
	times->nr_buckets = 1;
	for (i = 1; i < depths->count; i++) {
		const struct quantile *from = &depths->all[i - 1],
				      *to = from + 1;
		double share = from->longer - to->longer, age = from->age;

		while (share > 0 && age < to->age) {
			unsigned int bucket = cachefit_bucket((u64)age + 1);
			double end = fmin((double)cachefit_bucket_high(bucket),
					  to->age);

			times->shares[bucket] +=
				share * (end - age) / (to->age - from->age);
			times->nr_buckets = bucket + 1;
			age = end;
		}
	}
}

/* Only @age and @longer are set. The list goes on to @last_age at least. */
static void follow_times(struct quantiles *ages,
			 const struct reuse_times *times, double last_age)
{
	unsigned int count = cachefit_bucket((u64)ceil(last_age)) + 1;
	double longer = times->never;

	count = MAX(count, times->nr_buckets);
	ages->all = xcalloc(count, sizeof(*ages->all));
	ages->count = count;
	while (count--) {
		ages->all[count].age = (double)cachefit_bucket_high(count);
		ages->all[count].longer = longer;
		longer += times->shares[count];
	}
}

/* Rises strictly along either list. */
static double progress_of(const struct quantile *quantile)
{
	return AGE_WEIGHT * log(quantile->age) -
	       log(fmax(quantile->longer, TINY_SHARE));
}

/* The point of @list at @progress, which lies just before @list->all[@next]. */
static struct quantile at_progress(const struct quantiles *list, size_t next,
				   double progress)
{
	const struct quantile *from = &list->all[next - 1], *to = from + 1;
	double start = progress_of(from), part, fall;

	if (next == list->count || progress <= start)
		return *from;
	part = fmin((progress - start) / (progress_of(to) - start), 1);
	/* Progress is logarithmic in the share, and the list is linear in it. */
	fall = log(fmax(to->longer, TINY_SHARE) /
		   fmax(from->longer, TINY_SHARE));
	if (fall < 0)
		part = expm1(fall * part) / expm1(fall);
	return quantile_between(from, to, part);
}

static void add_pair(struct reuses *reuses, struct quantile by_depth,
		     double measured_age)
{
	double last_age = reuses->quantiles[reuses->nr_quantiles - 1].age;
	unsigned int bucket = cachefit_bucket((u64)ceil(measured_age));

	/* The curve may tell where in a wide bucket the reuse times lie. */
	if (bucket != cachefit_bucket((u64)ceil(by_depth.age)) ||
	    cachefit_bucket_low(bucket) == cachefit_bucket_high(bucket))
		by_depth.age = fmax(measured_age, by_depth.depth);
	by_depth.age = fmax(by_depth.age, last_age);
	*append(reuses->quantiles, reuses->nr_quantiles) = by_depth;
}

static void pair(struct reuses *reuses, const struct quantiles *depths,
		 const struct quantiles *ages)
{
	size_t i = 1, j = 1;

	*append(reuses->quantiles, reuses->nr_quantiles) = *depths->all;
	while (i < depths->count || j < ages->count) {
		double by_depth = i < depths->count ?
					  progress_of(&depths->all[i]) :
					  INFINITY;
		double by_age = j < ages->count ? progress_of(&ages->all[j]) :
						  INFINITY;

		if (by_depth <= by_age)
			add_pair(reuses, depths->all[i++],
				 at_progress(ages, j, by_depth).age);
		else
			add_pair(reuses, at_progress(depths, i, by_age),
				 ages->all[j++].age);
	}
}

/* The largest gap between the spread of lines by age and that by depth. */
static double dependence_of(const struct reuses *reuses)
{
	const struct quantile *last = reuses_last(reuses), *at;
	double total = 0, room = 0, gap = 0;

	for (at = reuses->quantiles; at < last; at++)
		total += reuses_room(reuses, at, at + 1);
	for (at = reuses->quantiles; at < last && total && last->held; at++) {
		room += reuses_room(reuses, at, at + 1);
		gap = fmax(gap, fabs(room / total - at[1].held / last->held));
	}
	return gap;
}

void reuses_init(struct reuses *reuses, const struct subject *subject,
		 const struct curve *lru)
{
	const struct curve_point *floor = curve_floor(lru);
	double end = fmax(fmax(lru->distinct, floor->size), 1);
	struct quantiles depths = {}, ages = {};

	*reuses = (struct reuses){
		.lru = lru,
		.end_rate = floor->misses / end,
		.bucketed = !subject->nr_misses_at && !subject->nr_points,
	};
	follow_curve(&depths, reuses, fmin(end, CACHEFIT_MAX_VALUE));
	reuse_times_init(&reuses->times, subject->reuse.time, floor->misses);
	reuses->derived = !reuses->times.nr_buckets && reuses->times.never < 1;
	if (reuses->derived)
		derive_times(&reuses->times, &depths);
	follow_times(&ages, &reuses->times, depths.all[depths.count - 1].age);
	pair(reuses, &depths, &ages);
	reuses->dependence = dependence_of(reuses);
	free(depths.all);
	free(ages.all);
}

struct quantile reuses_at_depth(const struct reuses *reuses, double depth)
{
	const struct quantile *from, *to;

	if (depth <= reuses->quantiles->depth)
		return *reuses->quantiles;
	from = last_at_most(reuses->quantiles, reuses->nr_quantiles, depth,
			    depth);
	if (from == reuses_last(reuses))
		return *from;
	to = from + 1;
	return quantile_between(
		from, to, (depth - from->depth) / (to->depth - from->depth));
}

void reuses_free(struct reuses *reuses)
{
	free(reuses->quantiles);
	reuses->quantiles = NULL;
}

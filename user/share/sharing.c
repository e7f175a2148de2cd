// SPDX-License-Identifier: GPL-2.0-or-later
#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdlib.h>

#include "share/sharing.h"
#include "util/alloc.h"
#include "util/search.h"

#define GROWTH 1.01
#define LEAST_MISSES 1e-12
/* The search for the time halves this range of its logarithm. */
#define LOG_RANGE 100.0
#define HALVINGS 24
#define UNEVEN_TURNS 0.05
#define QUANTILES 128

void fill_init(struct fill *fill, const struct workload *workload,
	       double most_bytes, bool lru)
{
	double unit = workload->unit_bytes / (1 - workload->wasted);
	double whole = workload_whole_bytes(workload);
	double end = fmin(whole, most_bytes);
	struct fill_point at = {};

	*fill = (struct fill){
		.fresh_rate = fmax(whole, unit) * workload->rate /
			      workload->curve->references,
	};
	*append(fill->points, fill->nr_points) = at;
	while (at.bytes < end) {
		double next =
			fmin(fmax(at.bytes * GROWTH, at.bytes + unit), end);
		double misses =
			workload_at(workload, lru ? at.bytes : next).misses;
		double inflow =
			workload->rate * unit * fmax(misses, LEAST_MISSES);

		/*
		 * Under LRU, the time that the workload takes to fill so much
		 * from empty. Otherwise the mean stay, by Little's law.
		 */
		at.seconds = lru ? at.seconds + (next - at.bytes) / inflow :
				   fmax(at.seconds, next / inflow);
		at.bytes = next;
		*append(fill->points, fill->nr_points) = at;
	}
}

static double held_after(const struct fill *fill, double seconds)
{
	const struct fill_point *from =
		last_at_most(fill->points, fill->nr_points, seconds, seconds);
	const struct fill_point *to = from + 1;
	double bytes = from->bytes;

	if (to < fill->points + fill->nr_points)
		bytes += (to->bytes - from->bytes) * (seconds - from->seconds) /
			 (to->seconds - from->seconds);
	/* A stream goes on past the end of its recording. */
	return fmax(bytes, fill->fresh_rate * seconds);
}

static double hold_for(const struct fill *fills, const size_t *members,
		       size_t count, double seconds, double *held)
{
	double sum = 0;
	size_t i;

	for (i = 0; i < count; i++) {
		held[members[i]] = held_after(&fills[members[i]], seconds);
		sum += held[members[i]];
	}
	return sum;
}

void share_freely(const struct fill *fills, const size_t *members, size_t count,
		  double bytes, double *held)
{
	double low = -LOG_RANGE / 2, high = LOG_RANGE / 2;
	int round;

	if (count == 1) {
		held[*members] = bytes;
		return;
	}
	for (round = 0; round < HALVINGS; round++) {
		double middle = (low + high) / 2;

		if (hold_for(fills, members, count, exp(middle), held) <= bytes)
			low = middle;
		else
			high = middle;
	}
	hold_for(fills, members, count, exp(low), held);
}

static double quantile_bytes(int quantile, size_t ways, double way_bytes)
{
	if (!ways)
		return 0;
	return way_bytes * gsl_cdf_gamma_Pinv((quantile + 0.5) / QUANTILES,
					      (double)ways, 1);
}

double most_bytes_of_sets(size_t ways, double way_bytes)
{
	return quantile_bytes(QUANTILES - 1, ways, way_bytes);
}

void share_sets(const struct workload *workloads, const struct fill *fills,
		const size_t *members, size_t count, size_t ways,
		double way_bytes, struct curve_point *at)
{
	autofree double *held = xcalloc(members[count - 1] + 1, sizeof(*held));
	int quantile;
	size_t i;

	for (i = 0; i < count; i++)
		at[members[i]] = (struct curve_point){};
	for (quantile = 0; quantile < QUANTILES; quantile++) {
		share_freely(fills, members, count,
			     quantile_bytes(quantile, ways, way_bytes), held);
		for (i = 0; i < count; i++) {
			size_t index = members[i];
			struct curve_point part =
				workload_at(&workloads[index], held[index]);

			at[index].misses += part.misses / QUANTILES;
			at[index].error += part.error / QUANTILES;
		}
	}
}

void share_unmanaged(const struct workload *workloads, size_t count,
		     double bytes, bool lru, struct holding *holdings)
{
	autofree struct fill *fills = xcalloc(count, sizeof(*fills));
	autofree size_t *all = xcalloc(count, sizeof(*all));
	autofree double *held = xcalloc(3 * count, sizeof(*held));
	double *less = held + count, *more = less + count;
	double shift = count > 1 ? bytes * UNEVEN_TURNS : 0;
	size_t i;

	for (i = 0; i < count; i++) {
		all[i] = i;
		fill_init(&fills[i], &workloads[i], bytes + shift, lru);
	}
	share_freely(fills, all, count, bytes, held);
	share_freely(fills, all, count, bytes - shift, less);
	share_freely(fills, all, count, bytes + shift, more);
	for (i = 0; i < count; i++) {
		double misses = workload_at(&workloads[i], held[i]).misses;

		holdings[i].bytes = held[i];
		holdings[i].doubt = fmax(
			workload_at(&workloads[i], less[i]).misses - misses,
			misses - workload_at(&workloads[i], more[i]).misses);
		free(fills[i].points);
	}
}

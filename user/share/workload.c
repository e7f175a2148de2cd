// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "share/workload.h"

#define CLIFF_WIDTH 0.1
#define CLIFF_HEIGHT 1.5
#define CLIFF_LEAST_SLOWDOWN 1.1
#define LEAST_GAIN 0.03

enum rates workloads_set_rates(struct workload *workloads, size_t count)
{
	size_t nr_known = 0, i;
	double sum = 0;

	for (i = 0; i < count; i++) {
		struct workload *workload = &workloads[i];

		if (!workload->rate && workload->subject->seconds > 0)
			workload->rate = workload->curve->references /
					 workload->subject->seconds;
		sum += workload->rate;
		nr_known += workload->rate > 0;
	}
	for (i = 0; i < count; i++) {
		workloads[i].rate_assumed = !workloads[i].rate;
		if (workloads[i].rate_assumed)
			workloads[i].rate =
				nr_known ? sum / (double)nr_known :
					   workloads[i].curve->references;
	}
	if (!nr_known)
		return RATES_SAME_SPAN;
	return nr_known < count ? RATES_MIXED : RATES_KNOWN;
}

bool workloads_are_weighted(const struct workload *workloads, size_t count)
{
	while (count--) {
		if (workloads[count].weight != 1)
			return true;
	}
	return false;
}

struct curve_point workload_at(const struct workload *workload, double bytes)
{
	bytes *= 1 - workload->wasted;
	bytes = workload->victim ? bytes + workload->private_bytes :
				   fmax(bytes, workload->private_bytes);
	return curve_at(workload->curve, floor(bytes / workload->unit_bytes));
}

double workload_whole_bytes(const struct workload *workload)
{
	double units = fmax(workload->curve->distinct,
			    curve_floor(workload->curve)->size);
	double bytes = ceil(units) * workload->unit_bytes;

	if (workload->victim)
		bytes = fmax(bytes - workload->private_bytes, 0);
	return ceil(bytes / (1 - workload->wasted));
}

double workload_slowdown(const struct workload *workload, double misses,
			 double best)
{
	return (1 + workload->miss_cost * misses) /
	       (1 + workload->miss_cost * best);
}

bool workload_near_cliff(const struct workload *workload, double bytes)
{
	double here = workload_at(workload, bytes).misses;
	double below = workload_at(workload, bytes * (1 - CLIFF_WIDTH)).misses;

	return below > CLIFF_HEIGHT * here &&
	       workload_slowdown(workload, below, here) > CLIFF_LEAST_SLOWDOWN;
}

void outcome_add_error(struct outcome *outcome, double error)
{
	outcome->error = hypot(outcome->error, error);
}

double outcome_gain(const struct outcome *advised, const struct outcome *other,
		    bool fair)
{
	double mine = fair ? advised->score.worst : advised->score.cost;
	double theirs = fair ? other->score.worst : other->score.cost;

	return mine == theirs ? 0 : 1 - mine / theirs;
}

bool outcome_is_better(const struct outcome *advised,
		       const struct outcome *other, bool fair)
{
	double error = hypot(advised->error, other->error);

	return outcome_gain(advised, other, fair) >
	       fmax(LEAST_GAIN, error ? error / other->misses : 0);
}

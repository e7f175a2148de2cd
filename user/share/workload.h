/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SHARE_WORKLOAD_H
#define CACHEFIT_SHARE_WORKLOAD_H

/* One of several workloads that compete for a cache. */

#include "model/curve.h"
#include "profile/profile.h"
#include "share/partition.h"

/**
 * struct workload - its curve, and how a share of the cache serves it
 * @name: for people
 * @profile: where it came from
 * @subject: likewise
 * @curve: under the cache's policy
 * @unit_bytes: of @curve
 * @rate: references a second; 0 until it is known
 * @weight: how much its misses matter
 * @least: the smallest share that the user allows, in ways or bytes
 * @miss_cost: what a miss adds, as a multiple of the time of a hit
 * @wasted: the part of a share that holds no data
 * @private_bytes: a cache in front, which absorbs what it can
 * @victim: the share holds only what that cache does not
 * @rate_assumed: neither the input nor the user gave @rate
 */
struct workload {
	const char *name;
	const struct profile *profile;
	const struct subject *subject;
	const struct curve *curve;
	double unit_bytes;
	double rate;
	double weight;
	double least;
	double miss_cost;
	double wasted;
	double private_bytes;
	bool victim;
	bool rate_assumed;
};

/* Where the rates came from. */
enum rates {
	RATES_KNOWN,
	/* Workloads with no duration have the mean rate of the others. */
	RATES_MIXED,
	/* None has a duration. All span one unit of time, which is no second. */
	RATES_SAME_SPAN,
};

/* Sets each rate that is still 0. */
enum rates workloads_set_rates(struct workload *workloads, size_t count);
bool workloads_are_weighted(const struct workload *workloads, size_t count);

struct curve_point workload_at(const struct workload *workload, double bytes);
/* The share that would hold all of its data. */
double workload_whole_bytes(const struct workload *workload);
/* Its time per reference at one miss ratio, over that at the other. */
double workload_slowdown(const struct workload *workload, double misses,
			 double best);
/* Whether a slightly smaller share would miss far more. */
bool workload_near_cliff(const struct workload *workload, double bytes);

/**
 * struct outcome - how one way to run the cache does
 * @misses: a second; for memory, those that read the device
 * @error: of @misses, as half the width of a 95% interval
 * @score: the greatest slow-down, and the weighted cost
 */
struct outcome {
	double misses;
	double error;
	struct score score;
};

struct outcomes {
	struct outcome advised;
	struct outcome equal;
	struct outcome unmanaged;
};

/* It is independent of those before. */
void outcome_add_error(struct outcome *outcome, double error);
/* The part of the objective that @advised saves. It can be negative. */
double outcome_gain(const struct outcome *advised, const struct outcome *other,
		    bool fair);
/* Whether that is more than the curves and the model can be wrong by. */
bool outcome_is_better(const struct outcome *advised,
		       const struct outcome *other, bool fair);

#endif

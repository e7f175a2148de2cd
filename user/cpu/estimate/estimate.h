/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_ESTIMATE_ESTIMATE_H
#define CACHEFIT_CPU_ESTIMATE_ESTIMATE_H

/* From a log to LRU's miss curve for lines, with its errors. */

#include "cpu/estimate/time_scale.h"
#include "profile/profile.h"

/**
 * struct estimate - what a recording says
 * @scale: what its counts were scaled by
 * @references: in all
 * @unresolved: the share of them whose reuse was not seen
 * @horizon: the largest stack distance that the watches could have seen
 * @brief: the share of references whose wait was too short to be timed
 * @resolution: the lines that may pass in such a wait; any distance is as rough
 * @time: references by reuse time
 * @points: the curve, as in &struct subject; the caller frees it
 * @nr_points: their number
 */
struct estimate {
	struct time_scale scale;
	double references;
	double unresolved;
	double horizon;
	double brief;
	double resolution;
	double time[CACHEFIT_NR_BUCKETS];
	struct point *points;
	size_t nr_points;
};

/* The log must hold references. @speed is NULL if a PMU counted them. */
void estimate_from(struct estimate *estimate, const struct sample_log *log,
		   const struct speed *speed);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_MODEL_POWER_LAW_H
#define CACHEFIT_MODEL_POWER_LAW_H

/*
 * Jacob's model of locality (his equation 5): a cache of x bytes misses a share
 * (x / beta + 1) ^ (1 - alpha) of the references.
 */

#include "model/curve.h"

/**
 * struct power_law - the model's parameters; NaN where there are none
 * @alpha: above 1
 * @beta_bytes: above 0
 * @rms_error: of the fit, in miss ratio
 * @max_error: likewise
 */
struct power_law {
	double alpha;
	double beta_bytes;
	double rms_error;
	double max_error;
};

struct hit_point {
	double hit_ratio;
	double bytes;
};

double power_law_misses(const struct power_law *law, double bytes);

static inline bool power_law_fits_badly(const struct power_law *law)
{
	return law->rms_error > 0.05;
}

/* Fits the reuses, first touches left out. Without any, all is NaN. */
struct power_law power_law_fit(const struct curve *curve, double unit_bytes);

/* The law through two points. Returns NULL, or why there is none. */
const char *power_law_through(struct power_law *law, struct hit_point a,
			      struct hit_point b);

#endif

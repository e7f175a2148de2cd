/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_MODEL_CALIBRATE_H
#define CACHEFIT_MODEL_CALIBRATE_H

/*
 * Sampled weights do not add up to the number of references, which is known
 * exactly. This decides where the difference belongs, and how sure that is.
 */

#include <cachefit/stats.h>

#define NR_ALL_BANDS ((int)CACHEFIT_NR_BANDS + 1)

/**
 * struct calibration - corrections, and errors, in references
 * @scale: what each band's weights are multiplied by
 * @unplaced: references to add to the first touches
 * @error: for the weight from each band on, half the width of a 95% interval
 * @period: the mean weight of a sample in each band, or in one near it
 */
struct calibration {
	double scale[NR_ALL_BANDS];
	double unplaced;
	double error[NR_ALL_BANDS];
	double period[NR_ALL_BANDS];
};

void calibrate(struct calibration *calibration,
	       const struct cachefit_reuse *reuse, double references);

#endif

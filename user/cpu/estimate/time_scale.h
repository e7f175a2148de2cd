/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_ESTIMATE_TIME_SCALE_H
#define CACHEFIT_CPU_ESTIMATE_TIME_SCALE_H

/*
 * Without a PMU, nothing counts references. The log reckons one instruction
 * to a nanosecond, and the time scale is the factor that makes that true.
 *
 * A PMU counts them, but its interrupt comes late. Several references to a line
 * in quick succession are then all taken for the last, which escapes.
 */

#include "cpu/estimate/survival.h"
#include "util/confidence.h"

/* Instructions per nanosecond on this machine: from cache, and from memory. */
struct speed {
	double fastest;
	double slowest;
};

enum time_scale_basis {
	SCALE_STEADY, /* all instructions take the same time */
	SCALE_ESTIMATED,
	SCALE_BOUNDED, /* only an upper bound is known */
};

/**
 * struct time_scale - from the log's counts to true ones
 * @basis: how it is known
 * @factor: for references
 * @escaping: the share of the log's escapes that are real
 * @error: the product of the two is right within a factor of 1 + this, at 95%
 * @stretch: it may be too low by this factor besides, as slow traps lengthen waits
 */
struct time_scale {
	enum time_scale_basis basis;
	double factor;
	double escaping;
	double error;
	double stretch;
};

/* @speed is NULL if a PMU counted. @waits have their masses. */
struct time_scale time_scale_estimate(const struct sample_log *log,
				      const struct wait *waits,
				      const struct speed *speed);

#endif

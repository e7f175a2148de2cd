/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_PACE_H
#define CACHEFIT_CPU_PACE_H

/*
 * Without a PMU, nothing counts references. The journal reckons one instruction
 * to a nanosecond, and the pace is the factor that makes that true.
 *
 * A PMU counts them, but its interrupt comes late. Several references to a line
 * in quick succession are then all taken for the last, which escapes.
 */

#include "cpu/survival.h"
#include "util/confidence.h"

/* Instructions per nanosecond on this machine: from cache, and from memory. */
struct speed {
	double fastest;
	double slowest;
};

enum pace_basis {
	PACE_STEADY, /* all instructions take the same time */
	PACE_ESTIMATED,
	PACE_BOUNDED, /* only an upper bound is known */
};

/**
 * struct pace - from the journal's counts to true ones
 * @basis: how it is known
 * @factor: for references
 * @escaping: the share of the journal's escapes that are real
 * @error: the product of the two is right within a factor of 1 + this, at 95%
 * @stretch: it may be too low by this factor besides, as slow traps lengthen waits
 */
struct pace {
	enum pace_basis basis;
	double factor;
	double escaping;
	double error;
	double stretch;
};

/* @speed is NULL if a PMU counted. @waits have their masses. */
struct pace pace_estimate(const struct journal *journal,
			  const struct wait *waits, const struct speed *speed);

#endif

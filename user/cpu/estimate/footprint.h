/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_ESTIMATE_FOOTPRINT_H
#define CACHEFIT_CPU_ESTIMATE_FOOTPRINT_H

/* From waits to stack distances: the lines that are touched during each wait. */

#include "cpu/estimate/phases.h"
#include "cpu/estimate/survival.h"

/* So big a @share of the escapes waits for so many @ns, @lines and @references. */
struct reuse {
	double share;
	double ns;
	double lines;
	double references;
};

/* @unresolved is the share that outlasts all watches. */
struct footprint {
	struct reuse *reuses;
	size_t nr_reuses;
	double unresolved;
};

/*
 * The factors and masses in @waits are overwritten. Counts are in the log's
 * units. The reuses replace any earlier ones, and the caller frees the last.
 */
void footprint_estimate(struct footprint *footprint,
			const struct phases *phases, struct wait *waits,
			size_t count);
/* The lines that are touched in @span_ns, going by the masses in @waits. */
double footprint_over(const struct sample_log *log, const struct wait *waits,
		      double span_ns);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_MODEL_DISTANCE_H
#define CACHEFIT_LOOPS_MODEL_DISTANCE_H

/* The stack distance of a piece, as a function of the rounds of its loops. */

#include "loops/model/previous.h"
#include "loops/model/terms.h"

/* A cheap bound, which settles most reuse within the innermost loops. */
double distance_at_most(const struct nest *nest, const struct piece *piece,
			double enough);
/* @all has the pieces of every access. @piece has a source. */
void find_distance(struct distance *distance, const struct piece *piece,
		   const struct piece *all, size_t count);

#endif

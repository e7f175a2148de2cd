/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_POLY_PERIODICITY_H
#define CACHEFIT_LOOPS_POLY_PERIODICITY_H

/*
 * A variable inside several unlike quotients makes an expression periodic. With
 * period * v + residue in its place, for each residue, it is in none of them.
 */

#include "loops/poly/polynomial.h"
#include "loops/poly/set.h"

/**
 * struct periodicity - the quotients that a variable is in
 * @first: one of them
 * @several: there are others
 * @unlike: its factor is not 1, or the divisions are not of one family
 * @period: see symbol_period()
 */
struct periodicity {
	const struct quotient *first;
	bool several;
	bool unlike;
	s64 period;
};

/* Starts as zeros, but for the @variables to look at. */
struct periodicities {
	u64 variables;
	struct periodicity of[NR_VARIABLES];
};

void periodicities_add(struct periodicities *periodicities,
		       const struct affine *a);
void periodicities_add_polynomial(struct periodicities *periodicities,
				  const struct polynomial *p);

/* @part is the set with @value in place of the variable, and is not empty. */
typedef void (*residue_taker)(const struct set *part,
			      const struct substitution *value, void *data);

/* Splits by the shortest period. False if none is short enough. */
bool for_each_residue(const struct set *set,
		      const struct periodicities *periodicities,
		      residue_taker take, void *data);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_POLY_PERIODICITY_H
#define CACHEFIT_LOOPS_POLY_PERIODICITY_H

/*
 * A variable inside several unlike quotients makes an expression periodic. Putting
 * period * v + residue in its place, for each residue, frees it from them all.
 */

#include "loops/poly/polynomial.h"
#include "loops/poly/set.h"

/**
 * struct periodicity - the quotients that a variable is in
 * @variable: that one
 * @first: one of them
 * @several: there are others
 * @unlike: its factor is not 1, or the divisions are not of one family
 * @period: see symbol_period()
 */
struct periodicity {
	symbol_t variable;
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
void periodicities_add_set(struct periodicities *periodicities,
			   const struct set *set);
void periodicities_add_polynomial(struct periodicities *periodicities,
				  const struct polynomial *p);
/* The one with the shortest period, or NULL if none is short enough. */
const struct periodicity *
periodicities_easiest(const struct periodicities *periodicities);

/* @part is the set with @value in place of the variable, and is not empty. */
typedef void (*residue_taker)(const struct set *part,
			      const struct substitution *value, void *data);

void for_each_residue(const struct set *set,
		      const struct periodicity *periodicity, residue_taker take,
		      void *data);

#endif

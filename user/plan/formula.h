/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PLAN_FORMULA_H
#define CACHEFIT_PLAN_FORMULA_H

#include "plan/problem.h"

/* Jacob's closed form: continuous sizes, with no slots and nothing owned. */
extern const struct method formula_method;

/*
 * The budget from which the formula buys some of each tier, in the hierarchy
 * that it chooses at @budget. NaN for a tier that it would never buy.
 */
void formula_crossovers(const struct problem *problem, double budget,
			double crossovers[MAX_TIERS]);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SHARE_PARTITION_H
#define CACHEFIT_SHARE_PARTITION_H

/* The best division of equal steps among claims, whatever their curves' shapes. */

#include <stdbool.h>
#include <stddef.h>

/**
 * struct partition - a row for each claim, of values at 0 to @steps steps
 * @nr_claims: the number of rows
 * @steps: how many there are to give
 * @cost: the sum is made least; infinite where a claim may not be
 * @slowdown: NULL, or values whose greatest is made least before the cost is
 */
struct partition {
	size_t nr_claims;
	size_t steps;
	double *cost;
	double *slowdown;
};

/* @cost is infinite if no division is allowed. @worst is 0 unless it is fair. */
struct score {
	double worst;
	double cost;
};

void partition_init(struct partition *partition, size_t nr_claims, size_t steps,
		    bool fair);
void partition_set(struct partition *partition, size_t claim, size_t steps,
		   struct score score);
struct score partition_get(const struct partition *partition, size_t claim,
			   size_t steps);
/* Steps that would gain nothing are given to no claim. */
struct score partition_solve(const struct partition *partition, size_t *given);
void partition_free(struct partition *partition);

void score_add(struct score *sum, struct score part);
bool score_beats(struct score score, struct score other);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PLAN_KNAPSACK_H
#define CACHEFIT_PLAN_KNAPSACK_H

/*
 * The multiple-choice knapsack problem: take one option from each group, for
 * the least total value within a limit on total weight.
 */

#include <stdbool.h>
#include <stddef.h>

#define KNAPSACK_MAX_GROUPS 15
/* Sums that differ by less than this share are equal but for rounding. */
#define KNAPSACK_TIE 1e-12

struct knapsack_option {
	double weight;
	double value;
};

/* At least one option; weights rise and values fall. At most 65,536. */
struct knapsack_group {
	struct knapsack_option *options;
	size_t count;
};

struct knapsack_choice {
	double weight;
	double value;
	unsigned short picks[KNAPSACK_MAX_GROUPS];
};

/**
 * struct knapsack - one problem
 * @groups: the groups
 * @nr_groups: their number, which may be 0
 * @fixed: added to every choice
 * @capacity: the limit on weight
 */
struct knapsack {
	struct knapsack_group groups[KNAPSACK_MAX_GROUPS];
	size_t nr_groups;
	struct knapsack_option fixed;
	double capacity;
};

/* The best choice of the problems so far, and the steps that it took. */
struct knapsack_best {
	struct knapsack_choice choice;
	double steps;
};

/*
 * A long search settles for less and less, so that it ends. This is the share
 * by which a value may be lower than the best one, and have been passed over.
 */
double knapsack_slack(const struct knapsack_best *best);
bool knapsack_may_beat(double value, const struct knapsack_best *best);

/*
 * Replaces @best, and returns true, if there is a choice with a lower value, or
 * an equal value and a lower weight. It is quickest with coarse groups first.
 */
bool knapsack_solve(const struct knapsack *knapsack,
		    struct knapsack_best *best);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PLAN_PROBLEM_H
#define CACHEFIT_PLAN_PROBLEM_H

/* An inclusive hierarchy to be sized, and a plan for it. */

#include <assert.h>

#include "model/policy.h"
#include "model/power_law.h"
#include "plan/catalogue.h"
#include "plan/knapsack.h"
#include "profile/profile.h"

#define MAX_TIERS CATALOGUE_MAX_DEVICES

/**
 * struct tier - one technology
 * @name: from the catalogue, which outlives the problem
 * @line: in the catalogue
 * @price: of one piece
 * @piece_bytes: capacity of one piece
 * @access_s: latency, plus the transfer of one unit
 * @free_slots: pieces that can still be added, or infinite
 * @owned_bytes: capacity that costs nothing
 * @reserved_bytes: capacity that is needed for other things than cache
 * @least_bytes: no plan has less capacity
 * @policy: of replacement
 * @curve: under @policy, or NULL for that of the problem
 */
struct tier {
	const char *name;
	unsigned int line;
	double price;
	double piece_bytes;
	double access_s;
	double free_slots;
	double owned_bytes;
	double reserved_bytes;
	double least_bytes;
	struct policy policy;
	const struct curve *curve;
};

/**
 * struct problem - everything that a plan depends on but the goal
 * @tiers: fastest first; the last is the backing store, which holds the data
 * @nr_tiers: at least two
 * @has_ram: the first tier is the page cache, which no access can bypass
 * @curve: under LRU, as measured, or NULL to rely on @law
 * @unit_bytes: the unit of @curve
 * @law: Jacob's model
 */
struct problem {
	struct tier tiers[MAX_TIERS];
	size_t nr_tiers;
	bool has_ram;
	const struct curve *curve;
	double unit_bytes;
	struct power_law law;
};

/**
 * struct level - what a plan does with one tier
 * @bytes: capacity, owned and bought
 * @pieces: bought; a fraction in the formula's plans
 * @cost: of those
 * @used: accesses pass through it
 * @serves: the share of references that go no further
 */
struct level {
	double bytes;
	double pieces;
	double cost;
	bool used;
	double serves;
};

/**
 * struct plan - a size for each tier
 * @levels: by tier
 * @cost: of all that is bought
 * @access_s: the mean access time
 * @error_s: half the width of its 95% interval, from sampling and policy models
 * @slack: a plan that is better by this share may exist; usually 0
 */
struct plan {
	struct level levels[MAX_TIERS];
	double cost;
	double access_s;
	double error_s;
	double slack;
};

/**
 * struct method - a way to make plans; each call fails if there is no plan
 * @name: as given to --method
 * @least_cost: of a plan that gives each tier its @least_bytes
 * @for_budget: the fastest plan within a budget, which may be infinite
 * @for_target: the cheapest plan that meets a mean access time
 */
struct method {
	const char *name;
	double (*least_cost)(const struct problem *problem);
	bool (*for_budget)(const struct problem *problem, double budget,
			   struct plan *plan);
	bool (*for_target)(const struct problem *problem, double target_s,
			   struct plan *plan);
};

static inline size_t backing_index(const struct problem *problem)
{
	assert(problem->nr_tiers >= 2 && problem->nr_tiers <= MAX_TIERS);
	return problem->nr_tiers - 1;
}

/* Prices like 0.1 do not add up exactly. */
static inline bool budget_too_small(double budget, double cost)
{
	return budget * (1 + KNAPSACK_TIE) < cost;
}

double tier_byte_price(const struct tier *tier);
double tier_cache_bytes(const struct tier *tier, double bytes);
/* Whole pieces to buy to reach @least_bytes. */
double tier_least_pieces(const struct tier *tier);

/* NULL where there is only a power law. */
const struct curve *tier_curve(const struct problem *problem,
			       const struct tier *tier);
/* The share of references that pass a tier with a cache of this size. */
double tier_misses(const struct problem *problem, const struct tier *tier,
		   double cache_bytes);
/* A cache larger than this gains nothing. */
double tier_useful_bytes(const struct problem *problem,
			 const struct tier *tier);
/* Whether any cache has a policy other than LRU. */
bool problem_is_modelled(const struct problem *problem);

/* Works out the rest of a plan from each level's @bytes, @cost and @used. */
void plan_evaluate(const struct problem *problem, struct plan *plan);

/* The same from what passes each tier, which for the backing store is nothing. */
void plan_add_up(const struct problem *problem,
		 const struct curve_point *passes, struct plan *plan);

#endif

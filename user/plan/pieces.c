// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Once it is settled which tiers are used, the access time is a sum with one
 * term per tier: its misses times the access time of the next one used. That
 * makes each subset of the tiers a knapsack problem.
 */
#include <math.h>
#include <stdlib.h>

#include "plan/knapsack.h"
#include "plan/pieces.h"
#include "util/alloc.h"

#define CONSECUTIVE_SIZES (PIECES_MAX_SIZES / 2)

struct size {
	double extra_pieces;
	double misses;
};

/* The sizes of one tier that are worth a look, each missing less. */
struct menu {
	struct size *sizes;
	struct knapsack_option *options;
	size_t count;
};

struct search {
	const struct problem *problem;
	struct menu menus[MAX_TIERS];
	/* The weight is time and the value is money, not the reverse. */
	bool for_target;
	double capacity;
	bool stepped;
};

static double least_cost(const struct problem *problem)
{
	double cost = 0;
	size_t i;

	for (i = 0; i < problem->nr_tiers; i++)
		cost += tier_least_pieces(&problem->tiers[i]) *
			problem->tiers[i].price;
	return cost;
}

static double bytes_with(const struct tier *tier, double extra_pieces)
{
	return tier->owned_bytes +
	       (tier_least_pieces(tier) + extra_pieces) * tier->piece_bytes;
}

static double most_extra_pieces(const struct problem *problem,
				const struct tier *tier, double money)
{
	double lacking = problem_useful_bytes(problem) + tier->reserved_bytes -
			 bytes_with(tier, 0);
	double most = fmin(ceil(lacking / tier->piece_bytes),
			   tier->free_slots - tier_least_pieces(tier));

	most = fmin(most, floor(money * (1 + KNAPSACK_TIE) / tier->price));
	return fmax(most, 0);
}

static void fill_menu(struct search *search, size_t number, double money)
{
	const struct tier *tier = &search->problem->tiers[number];
	double most = most_extra_pieces(search->problem, tier, money);
	struct menu *menu = &search->menus[number];
	bool stepped = most > PIECES_MAX_SIZES;
	size_t steps = stepped ? PIECES_MAX_SIZES : (size_t)most, step;

	search->stepped |= stepped;
	for (step = 0; step <= steps; step++) {
		struct size size = { .extra_pieces = (double)step };
		double part = (double)step / CONSECUTIVE_SIZES - 1;

		if (stepped && part > 0)
			size.extra_pieces = round(
				most * pow(CONSECUTIVE_SIZES / most, 1 - part));
		size.misses = problem_misses(
			search->problem,
			tier_cache_bytes(tier,
					 bytes_with(tier, size.extra_pieces)));
		if (!step || size.misses < menu->sizes[menu->count - 1].misses)
			*append(menu->sizes, menu->count) = size;
	}
	menu->options = xcalloc(menu->count, sizeof(*menu->options));
}

static struct knapsack_option as_option(const struct search *search,
					double cost, double seconds)
{
	if (search->for_target)
		return (struct knapsack_option){ seconds, cost };
	return (struct knapsack_option){ cost, seconds };
}

/* Options rise in weight, so for a target they run from the largest size. */
static const struct size *size_of_pick(const struct search *search,
				       const struct menu *menu, size_t pick)
{
	return &menu->sizes[search->for_target ? menu->count - 1 - pick : pick];
}

/* The groups run from the slowest tier in use to the fastest. */
static void pose(struct search *search, unsigned int subset,
		 struct knapsack *knapsack)
{
	const struct problem *problem = search->problem;
	size_t number = backing_index(problem), pick;
	double below_s = problem->tiers[number].access_s;

	*knapsack = (struct knapsack){ .capacity = search->capacity };
	while (number--) {
		const struct tier *tier = &problem->tiers[number];
		struct menu *menu = &search->menus[number];

		if (!(subset & 1U << number))
			continue;
		for (pick = 0; pick < menu->count; pick++) {
			const struct size *size =
				size_of_pick(search, menu, pick);

			menu->options[pick] = as_option(
				search, size->extra_pieces * tier->price,
				size->misses * below_s);
		}
		knapsack->groups[knapsack->nr_groups++] =
			(struct knapsack_group){ menu->options, menu->count };
		below_s = tier->access_s;
	}
	knapsack->fixed = as_option(search, least_cost(problem), below_s);
}

static void write_plan(const struct search *search, unsigned int subset,
		       const unsigned short *picks, struct plan *plan)
{
	size_t number = search->problem->nr_tiers;

	while (number--) {
		const struct tier *tier = &search->problem->tiers[number];
		struct level *level = &plan->levels[number];
		double extra = 0;

		level->used = subset & 1U << number;
		if (level->used)
			extra = size_of_pick(search, &search->menus[number],
					     *picks++)
					->extra_pieces;
		level->pieces = tier_least_pieces(tier) + extra;
		level->bytes = bytes_with(tier, extra);
		level->cost = level->pieces * tier->price;
	}
	plan_evaluate(search->problem, plan);
}

static bool solve(struct search *search, double money, struct plan *plan)
{
	size_t nr_caches = backing_index(search->problem), i;
	struct knapsack_choice best = { .value = INFINITY };
	unsigned int subset, best_subset = 0;
	struct knapsack knapsack;
	int pass;

	for (i = 0; i < nr_caches; i++)
		fill_menu(search, i, money - least_cost(search->problem));

	/* A good guess from all subsets spares most of them the full search. */
	for (pass = 0; pass < 2; pass++) {
		for (subset = 0; subset < 1U << nr_caches; subset++) {
			if (search->problem->has_ram && !(subset & 1))
				continue;
			pose(search, subset, &knapsack);
			if (pass ? knapsack_solve(&knapsack, &best) :
				   knapsack_guess(&knapsack, &best))
				best_subset = subset;
		}
	}
	if (isfinite(best.value))
		write_plan(search, best_subset, best.picks, plan);
	for (i = 0; i < nr_caches; i++) {
		free(search->menus[i].sizes);
		free(search->menus[i].options);
		search->menus[i] = (struct menu){};
	}
	return isfinite(best.value);
}

static bool for_budget(const struct problem *problem, double budget,
		       struct plan *plan)
{
	struct search search = { .problem = problem, .capacity = budget };

	return solve(&search, budget, plan);
}

static bool for_target(const struct problem *problem, double target_s,
		       struct plan *plan)
{
	struct search search = { .problem = problem,
				 .for_target = true,
				 .capacity = target_s };
	struct plan finer;

	if (!solve(&search, INFINITY, plan))
		return false;
	/* Now that the cost is roughly known, far fewer sizes are in play. */
	if (search.stepped && solve(&search, plan->cost, &finer) &&
	    finer.cost <= plan->cost)
		*plan = finer;
	return true;
}

const struct method pieces_method = {
	.name = "curve",
	.least_cost = least_cost,
	.for_budget = for_budget,
	.for_target = for_target,
};

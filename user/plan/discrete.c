// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Once it is settled which tiers are used, the access time is a sum with one
 * term per tier: its misses times the access time of the next one used. That
 * makes each subset of the tiers a knapsack problem.
 */
#include <math.h>
#include <stdlib.h>

#include "plan/discrete.h"
#include "plan/knapsack.h"
#include "util/alloc.h"

/* Past this many useful sizes of one tier, the larger ones go in steps. */
#define DISCRETE_MAX_SIZES 4096
#define CONSECUTIVE_SIZES (DISCRETE_MAX_SIZES / 2.0)
/* Money and seconds are never further apart than this power of two. */
#define MULTIPLIER_OCTAVES 200

struct size {
	double extra_pieces;
	double misses;
};

/* The sizes of one tier that are worth a look, each missing less. */
struct size_list {
	struct size *sizes;
	struct knapsack_option *options;
	size_t count;
};

/* A subset of the caches, and a value that none of its plans is below. */
struct candidate {
	unsigned int subset;
	double bound;
};

struct search {
	const struct problem *problem;
	struct size_list lists[MAX_TIERS];
	/* The weight is time and the value is money, not the reverse. */
	bool for_target;
	double capacity;
	double least_cost;
	double multiplier;
	bool stepped;
	size_t order[MAX_TIERS];
	struct candidate *candidates;
	size_t nr_candidates;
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
	double lacking = tier_useful_bytes(problem, tier) +
			 tier->reserved_bytes - bytes_with(tier, 0);
	double most = fmin(ceil(lacking / tier->piece_bytes),
			   tier->free_slots - tier_least_pieces(tier));

	most = fmin(most, floor(money * (1 + KNAPSACK_TIE) / tier->price));
	return fmax(most, 0);
}

static void list_sizes(struct search *search, size_t number, double money)
{
	const struct tier *tier = &search->problem->tiers[number];
	double most = most_extra_pieces(search->problem, tier, money);
	struct size_list *list = &search->lists[number];
	bool stepped = most > DISCRETE_MAX_SIZES;
	size_t steps = stepped ? DISCRETE_MAX_SIZES : (size_t)most, step;
	/* A level that hits nothing is left out, unless it cannot be. */
	double to_beat = !number && search->problem->has_ram ? INFINITY : 1;

	search->stepped |= stepped;
	for (step = 0; step <= steps; step++) {
		struct size size = { .extra_pieces = (double)step };
		double part = (double)step / CONSECUTIVE_SIZES - 1;

		if (stepped && part > 0)
			size.extra_pieces = round(
				most * pow(CONSECUTIVE_SIZES / most, 1 - part));
		size.misses = tier_misses(
			search->problem, tier,
			tier_cache_bytes(tier,
					 bytes_with(tier, size.extra_pieces)));
		if (size.misses < to_beat) {
			*append(list->sizes, list->count) = size;
			to_beat = size.misses;
		}
	}
	list->options = xcalloc(list->count, sizeof(*list->options));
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
				       const struct size_list *list,
				       size_t pick)
{
	return &list->sizes[search->for_target ? list->count - 1 - pick : pick];
}

static bool uses(unsigned int subset, size_t number)
{
	return subset & 1U << number;
}

/* The first tier from @number on that accesses reach. */
static size_t first_used(const struct search *search, unsigned int subset,
			 size_t number)
{
	return number +
	       __builtin_ctz((subset | 1U << backing_index(search->problem)) >>
			     number);
}

static struct knapsack_option
option_of(const struct search *search, size_t number, size_t below, size_t pick)
{
	const struct size *size =
		size_of_pick(search, &search->lists[number], pick);
	const struct tier *tiers = search->problem->tiers;

	return as_option(search, size->extra_pieces * tiers[number].price,
			 size->misses * tiers[below].access_s);
}

/* What is paid whatever the sizes. */
static struct knapsack_option fixed_part(const struct search *search,
					 unsigned int subset)
{
	return as_option(
		search, search->least_cost,
		search->problem->tiers[first_used(search, subset, 0)].access_s);
}

static size_t cheapest_at(const struct search *search, size_t number,
			  size_t below, double multiplier)
{
	struct knapsack_option best = option_of(search, number, below, 0);
	size_t best_pick = 0, pick;

	for (pick = 1; pick < search->lists[number].count; pick++) {
		struct knapsack_option option =
			option_of(search, number, below, pick);

		if (option.value - best.value <
		    multiplier * (best.weight - option.weight)) {
			best = option;
			best_pick = pick;
		}
	}
	return best_pick;
}

/*
 * Lagrangian relaxation: with a @multiplier on weight in place of the limit,
 * each tier chooses alone, and the sum is a lower bound. Returns whether the
 * lowest sum keeps the limit.
 */
static bool bound_subsets(struct search *search, double multiplier)
{
	size_t nr_caches = backing_index(search->problem), i, below;
	double capacity = search->capacity * (1 + KNAPSACK_TIE),
	       lowest = INFINITY;
	struct knapsack_option links[MAX_TIERS][MAX_TIERS];
	struct candidate *candidate = search->candidates;
	bool fits = false;

	search->multiplier = multiplier;
	for (i = 0; i < nr_caches; i++) {
		for (below = i + 1;
		     below <= nr_caches && search->lists[i].count; below++)
			links[i][below] = option_of(
				search, i, below,
				cheapest_at(search, i, below, multiplier));
	}
	for (; candidate < search->candidates + search->nr_candidates;
	     candidate++) {
		struct knapsack_option sum =
			fixed_part(search, candidate->subset);

		for (i = first_used(search, candidate->subset, 0);
		     i < nr_caches; i = below) {
			below = first_used(search, candidate->subset, i + 1);
			sum.weight += links[i][below].weight;
			sum.value += links[i][below].value;
		}
		candidate->bound =
			sum.value +
			(multiplier ? multiplier * (sum.weight - capacity) : 0);
		if (candidate->bound < lowest) {
			lowest = candidate->bound;
			fits = sum.weight <= capacity;
		}
	}
	return fits;
}

static int lower_bound_first(const void *left, const void *right)
{
	const struct candidate *a = left, *b = right;

	if (a->bound != b->bound)
		return a->bound < b->bound ? -1 : 1;
	return (a->subset > b->subset) - (a->subset < b->subset);
}

static void list_subsets(struct search *search)
{
	size_t nr_caches = backing_index(search->problem), i;
	unsigned int subset, useless = 0;

	for (i = 0; i < nr_caches; i++)
		useless |= (unsigned int)!search->lists[i].count << i;
	for (subset = 0; subset < 1U << nr_caches; subset++) {
		if (subset & useless ||
		    (search->problem->has_ram && !uses(subset, 0)))
			continue;
		*append(search->candidates, search->nr_candidates) =
			(struct candidate){ .subset = subset };
	}
}

/*
 * The least multiplier that keeps the limit gives the tightest bounds. Fails if
 * none does, for then there is no plan.
 */
static bool bound_tightly(struct search *search)
{
	double low = -MULTIPLIER_OCTAVES, high = MULTIPLIER_OCTAVES;

	if (bound_subsets(search, 0))
		return true;
	if (!bound_subsets(search, exp2(high)))
		return false;
	while (high - low > 0.01) {
		double middle = (low + high) / 2;

		if (bound_subsets(search, exp2(middle)))
			high = middle;
		else
			low = middle;
	}
	return true;
}

/* What one more size of a tier costs, near the size that it will likely get. */
static double step_price(const struct search *search, size_t number)
{
	const struct size_list *list = &search->lists[number];
	size_t below =
		first_used(search, search->candidates->subset, number + 1);
	const struct size *size;

	if (list->count < 2)
		return INFINITY;
	size = size_of_pick(search, list,
			    cheapest_at(search, number, below,
					search->multiplier));
	size += size == list->sizes;
	return (size->extra_pieces - size[-1].extra_pieces) *
	       search->problem->tiers[number].price;
}

/* Dear steps come first: fractions of the cheap ones make a close bound. */
static void order_tiers(struct search *search)
{
	double prices[MAX_TIERS];
	size_t number, at;

	for (number = 0; number < backing_index(search->problem); number++) {
		prices[number] = step_price(search, number);
		for (at = number;
		     at && prices[search->order[at - 1]] < prices[number]; at--)
			search->order[at] = search->order[at - 1];
		search->order[at] = number;
	}
}

static void make_knapsack(struct search *search, unsigned int subset,
			  struct knapsack *knapsack)
{
	size_t at, pick;

	*knapsack = (struct knapsack){ .capacity = search->capacity,
				       .fixed = fixed_part(search, subset) };
	for (at = 0; at < backing_index(search->problem); at++) {
		size_t number = search->order[at];
		size_t below = first_used(search, subset, number + 1);
		struct size_list *list = &search->lists[number];

		if (!uses(subset, number))
			continue;
		for (pick = 0; pick < list->count; pick++)
			list->options[pick] =
				option_of(search, number, below, pick);
		knapsack->groups[knapsack->nr_groups++] =
			(struct knapsack_group){ list->options, list->count };
	}
}

static void write_plan(const struct search *search, unsigned int subset,
		       const unsigned short *picks, struct plan *plan)
{
	size_t at;

	for (at = 0; at < search->problem->nr_tiers; at++) {
		size_t number = at < backing_index(search->problem) ?
					search->order[at] :
					at;
		const struct tier *tier = &search->problem->tiers[number];
		struct level *level = &plan->levels[number];
		double extra = 0;

		level->used = uses(subset, number);
		if (level->used)
			extra = size_of_pick(search, &search->lists[number],
					     *picks++)
					->extra_pieces;
		level->pieces = tier_least_pieces(tier) + extra;
		level->bytes = bytes_with(tier, extra);
		level->cost = level->pieces * tier->price;
	}
	plan_evaluate(search->problem, plan);
}

static bool try_subsets(struct search *search, struct plan *plan)
{
	struct knapsack_best best = { .choice.value = INFINITY };
	unsigned int best_subset = 0;
	struct knapsack knapsack;
	size_t i;

	qsort(search->candidates, search->nr_candidates,
	      sizeof(*search->candidates), lower_bound_first);
	order_tiers(search);
	for (i = 0; i < search->nr_candidates; i++) {
		const struct candidate *candidate = &search->candidates[i];

		if (!knapsack_may_beat(candidate->bound, &best))
			break;
		make_knapsack(search, candidate->subset, &knapsack);
		if (knapsack_solve(&knapsack, &best))
			best_subset = candidate->subset;
	}
	if (isinf(best.choice.value))
		return false;
	write_plan(search, best_subset, best.choice.picks, plan);
	plan->slack = knapsack_slack(&best);
	return true;
}

/* Uses @search up: only its @stepped means anything afterwards. */
static bool solve(struct search *search, double money, struct plan *plan)
{
	size_t nr_caches = backing_index(search->problem), i;
	bool found;

	search->least_cost = least_cost(search->problem);
	for (i = 0; i < nr_caches; i++)
		list_sizes(search, i, money - search->least_cost);
	list_subsets(search);
	found = search->nr_candidates && bound_tightly(search) &&
		try_subsets(search, plan);

	for (i = 0; i < nr_caches; i++) {
		free(search->lists[i].sizes);
		free(search->lists[i].options);
	}
	free(search->candidates);
	return found;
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
	struct search again = search;
	struct plan finer = {};

	if (!solve(&search, INFINITY, plan))
		return false;
	/* Now that the cost is roughly known, far fewer sizes are in play. */
	if (search.stepped && solve(&again, plan->cost, &finer) &&
	    finer.cost <= plan->cost)
		*plan = finer;
	return true;
}

const struct method discrete_method = {
	.name = "curve",
	.least_cost = least_cost,
	.for_budget = for_budget,
	.for_target = for_target,
};

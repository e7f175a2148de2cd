// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Equation numbers are those of Jacob, Chen, Silverman and Mudge, "An
 * Analytical Model for Designing Memory Hierarchies", 1996.
 */
#include <math.h>

#include "plan/formula.h"
#include "util/units.h"

#define TIE 1e-12

/* The caches of one subset of the tiers, fastest first. */
struct chain {
	const struct power_law *law;
	size_t count;
	size_t tiers[MAX_TIERS];
	double byte_price[MAX_TIERS];
	/*
	 * (c[i] / t[i + 1]) ^ (1 / alpha). The quotient of two is the
	 * Psi ^ (1 / alpha) of equation 6.
	 */
	double merit[MAX_TIERS];
};

/* Fails unless the formula would make each level larger than the one above. */
static bool make_chain(const struct problem *problem, unsigned int subset,
		       struct chain *chain)
{
	size_t i;

	*chain = (struct chain){ .law = &problem->law };
	for (i = 0; i < backing_index(problem); i++) {
		if (subset & 1U << i)
			chain->tiers[chain->count++] = i;
	}
	chain->tiers[chain->count] = backing_index(problem);

	for (i = 0; i < chain->count; i++) {
		double below_s = problem->tiers[chain->tiers[i + 1]].access_s;

		chain->byte_price[i] =
			tier_byte_price(&problem->tiers[chain->tiers[i]]);
		chain->merit[i] = pow(chain->byte_price[i] / below_s,
				      1 / problem->law.alpha);
		if (!chain->merit[i] ||
		    (i && chain->merit[i] >= chain->merit[i - 1]))
			return false;
	}
	return true;
}

/* Equation 9, summed from j = i as in the paper's conclusion. */
static double crossover(const struct chain *chain, size_t i)
{
	double sum = 0;
	size_t j;

	for (j = i; j < chain->count; j++)
		sum += chain->byte_price[j] *
		       (chain->merit[i] / chain->merit[j] - 1);
	return sum * chain->law->beta_bytes;
}

/* Equation 10. */
static double size(const struct chain *chain, size_t i, double budget)
{
	double intercept = 0, slope = 0;
	size_t j = 0;

	while (j <= i && budget < crossover(chain, j))
		j++;
	if (j > i)
		return 0;
	for (; j < chain->count; j++) {
		double psi = chain->merit[i] / chain->merit[j];

		intercept += chain->byte_price[j] * chain->law->beta_bytes *
			     (1 - psi);
		slope += chain->byte_price[j] * psi;
	}
	return fmin(fmax((budget + intercept) / slope, 0), MAX_BYTES);
}

static double chain_access_s(const struct problem *problem,
			     const struct chain *chain, double budget)
{
	double reach = 1, seconds = 0;
	size_t i;

	for (i = 0; i < chain->count; i++) {
		double bytes = size(chain, i, budget);

		if (!bytes)
			continue;
		seconds += reach * problem->tiers[chain->tiers[i]].access_s;
		reach = power_law_misses(chain->law, bytes);
	}
	return seconds +
	       reach * problem->tiers[backing_index(problem)].access_s;
}

/*
 * Section IV.D: the formula drops levels from the top by itself, but not from
 * the middle, so every subset of the tiers below @top is tried. Of equals, the
 * fuller one wins.
 */
static unsigned int best_subset(const struct problem *problem, size_t top,
				double budget)
{
	unsigned int subset = 1U << backing_index(problem), best = 0;
	double best_s = INFINITY;
	struct chain chain;

	while (--subset) {
		double seconds;

		if ((size_t)__builtin_ctz(subset) != top ||
		    !make_chain(problem, subset, &chain))
			continue;
		seconds = chain_access_s(problem, &chain, budget);
		if (seconds < best_s * (1 - TIE)) {
			best_s = seconds;
			best = subset;
		}
	}
	return best;
}

/* What must be bought of a tier, before the formula has its say. */
static double least_bought(const struct problem *problem, size_t number)
{
	const struct tier *tier = &problem->tiers[number];

	if (number < backing_index(problem))
		return tier->least_bytes;
	return fmax(tier->least_bytes - tier->owned_bytes, 0);
}

static double least_cost(const struct problem *problem)
{
	double cost = 0;
	size_t i;

	for (i = 0; i < problem->nr_tiers; i++)
		cost += least_bought(problem, i) *
			tier_byte_price(&problem->tiers[i]);
	return cost;
}

/* The part of the budget that buys no cache. */
static double overhead(const struct problem *problem)
{
	const struct tier *top = problem->tiers;

	return least_cost(problem) -
	       tier_cache_bytes(top, top->least_bytes) * tier_byte_price(top);
}

static void spend(const struct problem *problem, size_t top, double money,
		  double cache_bytes[MAX_TIERS])
{
	struct chain chain;
	size_t i;

	make_chain(problem, best_subset(problem, top, money), &chain);
	for (i = top; i < problem->nr_tiers; i++)
		cache_bytes[i] = 0;
	for (i = 0; i < chain.count; i++)
		cache_bytes[chain.tiers[i]] = size(&chain, i, money);
}

static bool for_budget(const struct problem *problem, double budget,
		       struct plan *plan)
{
	const struct tier *tiers = problem->tiers;
	double least_cache = tier_cache_bytes(tiers, tiers->least_bytes);
	double cache_bytes[MAX_TIERS] = {};
	size_t i;

	if (budget_too_small(budget, least_cost(problem)))
		return false;
	*plan = (struct plan){};
	spend(problem, 0, budget - overhead(problem), cache_bytes);
	if (cache_bytes[0] < least_cache) {
		cache_bytes[0] = least_cache;
		spend(problem, 1, budget - least_cost(problem), cache_bytes);
	}

	for (i = 0; i < problem->nr_tiers; i++) {
		struct level *level = &plan->levels[i];
		double bought = least_bought(problem, i);

		/* Only a floor on the top level can make a lower one useless. */
		level->used = cache_bytes[i] > (i ? least_cache : 0);
		if (level->used)
			bought = tiers[i].reserved_bytes + cache_bytes[i];
		level->bytes = bought;
		if (i == backing_index(problem))
			level->bytes += tiers[i].owned_bytes;
		level->pieces = bought / tiers[i].piece_bytes;
		level->cost = level->pieces * tiers[i].price;
	}
	plan_evaluate(problem, plan);
	/* The parts add up to the budget, but for rounding. */
	plan->cost = fmin(plan->cost, budget);
	return true;
}

static bool for_target(const struct problem *problem, double target_s,
		       struct plan *plan)
{
	double least = least_cost(problem), low = 0, high = MAX_BYTES;

	if (for_budget(problem, least, plan) && plan->access_s <= target_s)
		return true;
	high *= tier_byte_price(problem->tiers);
	if (!for_budget(problem, least + high, plan) ||
	    plan->access_s > target_s)
		return false;
	while (high - low > 1e-9 * (least + high) && high > TIE) {
		double middle = low ? sqrt(low * high) : high / 1024;
		struct plan attempt;

		if (for_budget(problem, least + middle, &attempt) &&
		    attempt.access_s <= target_s) {
			*plan = attempt;
			high = middle;
		} else {
			low = middle;
		}
	}
	return true;
}

const struct method formula_method = {
	.name = "formula",
	.least_cost = least_cost,
	.for_budget = for_budget,
	.for_target = for_target,
};

void formula_crossovers(const struct problem *problem, double budget,
			double crossovers[MAX_TIERS])
{
	double paid_first = overhead(problem);
	unsigned int chosen;
	struct chain chain;
	size_t i;

	chosen = best_subset(problem, 0, fmax(budget - paid_first, 0));
	for (i = 0; i < backing_index(problem); i++) {
		size_t place = __builtin_popcount(chosen & ((1U << i) - 1));

		crossovers[i] = NAN;
		if (!isnan(problem->law.alpha) &&
		    make_chain(problem, chosen | 1U << i, &chain))
			crossovers[i] = paid_first + crossover(&chain, place);
	}
	crossovers[backing_index(problem)] = 0;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* The curve method against a search of every plan. */
#include "lib/harness.h"

#include "lib/random.h"
#include "plan/discrete.h"
#include "plan/frontier.h"

#define NR_POINTS 40
#define MOST_PIECES 5
#define ROUNDS 1500
/* A smaller one could be lost in the rounding of an access time. */
#define LEAST_DROP 1e-6

struct instance {
	struct problem problem;
	struct curve curves[MAX_TIERS];
	struct curve_point points[MAX_TIERS][NR_POINTS];
};

/* Sizes are whole units, so the oracle needs no interpolation. */
static const struct curve *make_curve(struct instance *instance, size_t number,
				      struct random *random)
{
	struct curve_point *points = instance->points[number];
	double misses = 1;
	size_t i;

	for (i = 0; i < NR_POINTS; i++) {
		points[i] = (struct curve_point){ .size = (double)i,
						  .misses = misses,
						  .fetches = misses };
		/* Slopes, flats and cliffs. Other policies than LRU may rise. */
		if (random_share(random) < 0.6)
			misses *= 1 - fmax(pow(random_share(random), 5),
					   LEAST_DROP);
		else if (number && random_share(random) < 0.2)
			misses = fmin(misses * 1.2, 1);
	}
	instance->curves[number] =
		(struct curve){ .points = points, .nr_points = NR_POINTS };
	return &instance->curves[number];
}

static void make_instance(struct instance *instance, struct random *random)
{
	const struct curve *lru = make_curve(instance, 0, random);
	struct problem *problem = &instance->problem;
	bool has_policies = random_below(random, 2);
	double seconds = 1;
	size_t i;

	*problem = (struct problem){
		.nr_tiers = 2 + random_below(random, 4),
		.has_ram = random_below(random, 2),
		.curve = lru,
		.unit_bytes = 1,
	};
	for (i = 0; i < problem->nr_tiers; i++) {
		struct tier *tier = &problem->tiers[i];

		tier->price = 1 + (double)random_below(random, 20);
		tier->piece_bytes = 1 + (double)random_below(random, 3 + 3 * i);
		tier->access_s = seconds;
		tier->free_slots =
			(double)random_below(random, MOST_PIECES + 1);
		if (random_share(random) < 0.3)
			tier->owned_bytes = (double)random_below(random, 12);
		if (has_policies && random_below(random, 2))
			tier->curve = make_curve(instance, i + 1, random);
		seconds *= 1.1 + 30 * pow(random_share(random), 3);
	}
	problem->tiers[i - 1].free_slots = INFINITY;
	problem->tiers[i - 1].least_bytes = (double)random_below(random, 20);
	if (problem->has_ram) {
		struct tier *ram = problem->tiers;

		ram->reserved_bytes =
			(double)random_below(random, (u64)ram->free_slots + 1);
		ram->least_bytes = ram->reserved_bytes;
	}
}

struct outcome {
	double cost;
	double seconds;
};

/* Digit i of @number gives the pieces of cache i, and whether it is used. */
static bool try_plan(const struct instance *instance, long number,
		     struct outcome *outcome)
{
	const struct tier *tier = instance->problem.tiers;
	const struct tier *backing = tier + instance->problem.nr_tiers - 1;
	double reach = 1,
	       lacking = fmax(backing->least_bytes - backing->owned_bytes, 0);

	*outcome = (struct outcome){
		ceil(lacking / backing->piece_bytes) * backing->price, 0
	};
	for (; tier < backing; tier++, number /= MOST_PIECES + 2) {
		double pieces = (double)(number % (MOST_PIECES + 2)) - 1;
		double bytes = tier->owned_bytes + pieces * tier->piece_bytes;
		int size =
			(int)fmin(bytes - tier->reserved_bytes, NR_POINTS - 1);

		if (pieces < 0 && !(instance->problem.has_ram &&
				    tier == instance->problem.tiers))
			continue;
		if (pieces < 0 || pieces > tier->free_slots ||
		    bytes < tier->least_bytes)
			return false;
		outcome->cost += pieces * tier->price;
		outcome->seconds += reach * tier->access_s;
		reach = fmin(
			reach,
			(tier->curve ?: instance->curves)->points[size].fetches);
	}
	outcome->seconds += reach * backing->access_s;
	return true;
}

/* The least time within @budget, and the least cost within @target_s. */
static struct outcome search_all(const struct instance *instance, double budget,
				 double target_s)
{
	long number = lround(
		pow(MOST_PIECES + 2, (double)instance->problem.nr_tiers - 1));
	struct outcome best = { INFINITY, INFINITY }, outcome;

	while (number--) {
		if (!try_plan(instance, number, &outcome))
			continue;
		if (outcome.cost <= budget)
			best.seconds = fmin(best.seconds, outcome.seconds);
		if (outcome.seconds <= target_s)
			best.cost = fmin(best.cost, outcome.cost);
	}
	return best;
}

TEST(a_budget_gives_the_fastest_plan_and_wastes_nothing)
{
	int seed, found = 0;

	for (seed = 0; seed < ROUNDS; seed++) {
		struct random random = random_seeded(seed);
		double budget = (double)random_below(&random, 150), seconds;
		struct instance instance;
		struct plan plan;

		make_instance(&instance, &random);
		seconds = search_all(&instance, budget, 0).seconds;
		ASSERT_EQ(!isinf(seconds),
			  discrete_method.for_budget(&instance.problem, budget,
						     &plan));
		if (isinf(seconds))
			continue;
		found++;
		EXPECT_NEAR(seconds, plan.access_s, 1e-11 * seconds);
		EXPECT_IS(search_all(&instance, 0, plan.access_s * (1 + 1e-14))
				  .cost,
			  plan.cost);
	}
	EXPECT_GT(found, ROUNDS / 2);
}

TEST(a_target_gives_the_cheapest_plan)
{
	int seed, found = 0;

	for (seed = 0; seed < ROUNDS; seed++) {
		struct random random = random_seeded(seed);
		struct instance instance;
		double target_s, cost;
		struct plan plan;

		make_instance(&instance, &random);
		target_s = search_all(&instance, INFINITY, 0).seconds *
			   exp(2 * random_share(&random) - 0.3);
		cost = search_all(&instance, 0, target_s).cost;
		ASSERT_EQ(!isinf(cost),
			  discrete_method.for_target(&instance.problem,
						     target_s, &plan));
		if (isinf(cost))
			continue;
		found++;
		EXPECT_IS(cost, plan.cost);
		EXPECT_TRUE(plan.access_s <= target_s * (1 + 1e-11));
	}
	EXPECT_GT(found, ROUNDS / 2);
	EXPECT_LT(found, ROUNDS);
}

TEST(a_frontier_has_only_best_plans_from_the_cheapest_to_the_fastest)
{
	int seed, tall = 0;

	for (seed = 0; seed < ROUNDS / 5; seed++) {
		struct random random = random_seeded(seed);
		struct baseline baseline = {};
		struct frontier frontier;
		struct instance instance;
		struct advice advice = {
			.method = &discrete_method,
			.problem = &instance.problem,
			.baseline = &baseline,
			.budget = (double)random_below(&random, 150),
		};
		const struct plan *step = frontier.plans;
		struct outcome best;

		make_instance(&instance, &random);
		instance.problem.law.alpha = NAN;
		advice_plan(&advice);
		if (!advice.found)
			continue;
		frontier_build(&frontier, &advice);
		tall += frontier.count > 3;
		EXPECT_IS(advice.plan.cost, step[frontier.advised].cost);
		best = search_all(&instance, INFINITY, INFINITY);
		EXPECT_IS(best.cost, step->cost);
		EXPECT_NEAR(1, step[frontier.count - 1].access_s / best.seconds,
			    0.0051);
		for (; step < frontier.plans + frontier.count; step++) {
			best = search_all(&instance, step->cost,
					  step->access_s * (1 + 1e-14));
			EXPECT_IS(best.cost, step->cost);
			EXPECT_NEAR(1, step->access_s / best.seconds, 1e-11);
			EXPECT_TRUE(step == frontier.plans ||
				    step->cost > step[-1].cost);
		}
	}
	EXPECT_GT(tall, ROUNDS / 50);
}

TEST_MAIN

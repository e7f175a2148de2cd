// SPDX-License-Identifier: GPL-2.0-or-later
/* The divisions of ways and of memory, against searches that try them all. */
#include "lib/harness.h"

#include "lib/mixture.h"
#include "lib/random.h"
#include "share/grid_refine.h"
#include "share/ways.h"

#define MOST_WORKLOADS 5
#define MOST_WAYS 12
#define CLIFFS 4

struct world {
	struct curve_point points[MOST_WORKLOADS][MOST_WAYS + 1];
	struct curve curves[MOST_WORKLOADS];
	struct workload workloads[MOST_WORKLOADS];
	struct way_problem problem;
	size_t ways;
};

/* Plateaus, slopes and cliffs, with a point at each way. */
static void make_world(struct world *world, struct random *random)
{
	size_t count = 1 + random_below(random, MOST_WORKLOADS), i, way;

	world->ways =
		2 * count + random_below(random, MOST_WAYS - 2 * count + 1);
	for (i = 0; i < count; i++) {
		double misses = 1;

		for (way = 0; way <= MOST_WAYS; way++) {
			world->points[i][way] = (struct curve_point){
				.size = 100.0 * (double)way,
				.misses = misses,
			};
			if (random_share(random) < 0.4)
				misses *= 0.02 + 0.98 * random_share(random);
		}
		world->curves[i] = (struct curve){
			.points = world->points[i],
			.nr_points = MOST_WAYS + 1,
			.references = 1e9,
			.distinct = 100 * MOST_WAYS,
		};
		world->workloads[i] = (struct workload){
			.curve = &world->curves[i],
			.unit_bytes = 1,
			.rate = exp(5 * random_share(random)),
			.weight = random_below(random, 3) ? 1 : 3,
			.least = random_below(random, 5) ? 0 : 3,
			.miss_cost = 50,
		};
	}
	world->problem = (struct way_problem){
		.workloads = world->workloads,
		.nr_workloads = count,
		.way_bytes = 100,
		.usable = (BIT_ULL(world->ways) - 1) << random_below(random, 9),
		.unmanaged_ways = world->ways,
		.least_ways = 1 + random_below(random, 2),
		.most_classes = count,
		.fair = random_below(random, 2),
		.lru = true,
	};
}

static struct score judge(const struct world *world, const size_t *ways)
{
	struct score score = {};
	size_t i;

	for (i = 0; i < world->problem.nr_workloads; i++) {
		const struct workload *workload = &world->workloads[i];
		double misses = world->points[i][ways[i]].misses;
		double slowdown =
			(1 + 50 * misses) /
			(1 + 50 * world->points[i][world->ways].misses);

		if (ways[i] < world->problem.least_ways ||
		    (double)ways[i] < workload->least)
			return (struct score){ INFINITY, INFINITY };
		if (world->problem.fair)
			score.worst =
				fmax(score.worst,
				     1 + workload->weight * (slowdown - 1));
		score.cost += workload->weight * workload->rate * misses;
	}
	return score;
}

/* Counts through all lists of @count digits below @base. */
static bool next_digits(size_t *digits, size_t count, size_t base)
{
	while (count--) {
		if (++digits[count] < base)
			return true;
		digits[count] = 0;
	}
	return false;
}

static void keep_best(struct score *best, struct score score)
{
	if (score.worst < best->worst ||
	    (score.worst == best->worst && score.cost < best->cost))
		*best = score;
}

static struct score brute_force(const struct world *world)
{
	size_t ways[MOST_WORKLOADS] = {},
	       last = world->problem.nr_workloads - 1, i;
	struct score best = { INFINITY, INFINITY };

	do {
		size_t used = 0;

		for (i = 0; i < last; i++)
			used += ways[i];
		ways[last] = world->ways - used;
		if (used <= world->ways)
			keep_best(&best, judge(world, ways));
	} while (next_digits(ways, last, world->ways + 1));
	return best;
}

TEST(ways_equal_brute_force)
{
	struct random random = random_seeded(1);
	int round, nr_impossible = 0;

	for (round = 0; round < 1500; round++) {
		size_t ways[MOST_WORKLOADS] = {}, i;
		struct score best, found;
		struct way_plan plan;
		struct world world;
		u64 used = 0;

		make_world(&world, &random);
		best = brute_force(&world);
		if (isinf(best.cost)) {
			/* Only by sharing a class can they fit. */
			ASSERT_TRUE(ways_divide(&world.problem, &plan) ||
				    plan.nr_classes <
					    world.problem.nr_workloads);
			nr_impossible++;
			continue;
		}
		ASSERT_EQ(0, ways_divide(&world.problem, &plan));
		for (i = 0; i < world.problem.nr_workloads; i++) {
			u64 mask = plan.masks[plan.shares[i].class];

			ways[i] = hweight64(mask);
			ASSERT_EQ(0, used & mask);
			ASSERT_EQ(BIT_ULL(ways[i]) - 1,
				  mask >> __builtin_ctzll(mask));
			used |= mask;
		}
		ASSERT_EQ(world.problem.usable, used);
		found = judge(&world, ways);
		EXPECT_NEAR(best.worst, found.worst, 1e-9);
		EXPECT_NEAR(best.cost, found.cost, 1e-9);
		EXPECT_NEAR(found.cost, plan.outcomes.advised.score.cost, 1e-9);
	}
	EXPECT_GT(nr_impossible, 10);
	EXPECT_LT(nr_impossible, 300);
}

TEST(groups_keep_minimums_and_use_every_class)
{
	struct random random = random_seeded(2);
	int round, nr_grouped = 0;

	for (round = 0; round < 300; round++) {
		struct way_plan plan;
		struct world world;
		size_t i, j;

		make_world(&world, &random);
		world.problem.most_classes = 2;
		if (world.problem.nr_workloads < 3 ||
		    ways_divide(&world.problem, &plan))
			continue;
		nr_grouped++;
		ASSERT_EQ(2, plan.nr_classes);
		ASSERT_EQ(0, plan.masks[0] & plan.masks[1]);
		for (i = 0; i < world.problem.nr_workloads; i++) {
			size_t class = plan.shares[i].class;

			ASSERT_GE(hweight64(plan.masks[class]),
				  (unsigned int)world.workloads[i].least);
			for (j = 0; world.workloads[i].least &&
				    j < world.problem.nr_workloads;
			     j++)
				ASSERT_EQ(i == j,
					  plan.shares[j].class == class);
		}
	}
	EXPECT_GT(nr_grouped, 100);
}

/* The last claim is smooth, so it is best to give it all that is left. */
struct stairs {
	u64 at[MOST_WORKLOADS][CLIFFS];
	double cost[MOST_WORKLOADS][CLIFFS];
	size_t last;
	double scale;
};

static struct score stairs_score(const void *data, size_t claim, u64 grains)
{
	const struct stairs *stairs = data;
	double cost = 1 / (1 + (double)grains / stairs->scale);
	size_t i;

	for (i = 0; claim < stairs->last && i < CLIFFS; i++) {
		if (grains >= stairs->at[claim][i])
			cost = stairs->cost[claim][i];
	}
	return (struct score){ cost, cost };
}

static struct score total_of(const struct grid_problem *problem,
			     const u64 *given)
{
	struct score total = {};
	size_t i;

	for (i = 0; i < problem->nr_claims; i++)
		score_add(&total, stairs_score(problem->data, i, given[i]));
	total.worst *= problem->fair;
	return total;
}

static struct score best_on_stairs(const struct grid_problem *problem)
{
	const struct stairs *stairs = problem->data;
	struct score best = { INFINITY, INFINITY };
	size_t cliffs[MOST_WORKLOADS] = {}, i;

	do {
		u64 given[MOST_WORKLOADS] = {}, used = 0;

		for (i = 0; i < stairs->last; i++)
			used += given[i] = stairs->at[i][cliffs[i]];
		given[stairs->last] = problem->grains - used;
		if (used <= problem->grains)
			keep_best(&best, total_of(problem, given));
	} while (next_digits(cliffs, stairs->last, CLIFFS));
	return best;
}

/* In every other case, the grains are just enough for one cliff of each. */
static void make_stairs(struct grid_problem *problem, struct stairs *stairs,
			struct random *random, int round)
{
	u64 width = round % 3 ? 3000000 : 250, tight = 0;
	size_t i, j;

	*stairs = (struct stairs){ .last = 1 + random_below(random, 4),
				   .scale = (double)width };
	for (i = 0; i < stairs->last; i++) {
		stairs->cost[i][0] = 1 + 9 * random_share(random);
		for (j = 1; j < CLIFFS; j++) {
			stairs->at[i][j] = stairs->at[i][j - 1] + 1 +
					   random_below(random, width);
			stairs->cost[i][j] =
				stairs->cost[i][j - 1] * random_share(random);
		}
		tight += stairs->at[i][1 + random_below(random, 2)];
	}
	*problem = (struct grid_problem){
		.nr_claims = stairs->last + 1,
		.grains = tight + (round % 2 ? random_below(random, width) : 0),
		.fair = !(round % 5),
		.score = stairs_score,
		.data = stairs,
	};
}

TEST(millions_of_pages_are_divided_to_the_page)
{
	struct random random = random_seeded(3);
	int round;

	for (round = 0; round < 60; round++) {
		u64 given[MOST_WORKLOADS] = {}, used = 0;
		struct score best, found, bound;
		struct stairs stairs;
		struct grid_problem problem;
		size_t i;

		make_stairs(&problem, &stairs, &random, round);
		bound = grid_refine(&problem, given);
		for (i = 0; i < problem.nr_claims; i++)
			used += given[i];
		ASSERT_LE(used, problem.grains);
		best = best_on_stairs(&problem);
		found = total_of(&problem, given);
		EXPECT_NEAR(best.worst, found.worst, 1e-12);
		EXPECT_NEAR(best.cost, found.cost, 1e-12);
		EXPECT_TRUE(problem.fair ? bound.worst <= best.worst :
					   bound.cost <= best.cost + 1e-12);
	}
}

#define ROUGH_GRAINS 60000

static struct score rough_score(const void *data, size_t claim, u64 grains)
{
	const double *costs = data;

	return (struct score){ 0, costs[claim * (ROUGH_GRAINS + 1) + grains] };
}

/* Equal slopes and noise, as two traces of random reads have, hide the best. */
TEST(rough_curves_are_divided_exactly)
{
	static double costs[2][ROUGH_GRAINS + 1];
	const struct grid_problem problem = { 2, ROUGH_GRAINS, false,
					      rough_score, costs };
	struct random random = random_seeded(4);
	int round;

	for (round = 0; round < 10; round++) {
		double best = INFINITY;
		u64 given[2], i;

		for (i = ROUGH_GRAINS; i--;) {
			costs[0][i] = costs[0][i + 1] +
				      (double)random_below(&random, 3);
			costs[1][i] = costs[1][i + 1] +
				      (double)random_below(&random, 3);
		}
		for (i = 0; i <= ROUGH_GRAINS; i++)
			best = fmin(best,
				    costs[0][i] + costs[1][ROUGH_GRAINS - i]);
		EXPECT_IS(best, grid_refine(&problem, given).cost);
		ASSERT_LE(given[0] + given[1], ROUGH_GRAINS);
		EXPECT_IS(best, costs[0][given[0]] + costs[1][given[1]]);
	}
}

TEST(unmanaged_sharing_matches_a_simulation)
{
	size_t i;

	for (i = 0; i < nr_mixtures; i++) {
		EXPECT_NEAR(0, mixture_error(&mixtures[i], 0.5, true).worst,
			    0.02);
		EXPECT_NEAR(0, mixture_error(&mixtures[i], 0.3, false).worst,
			    0.04);
	}
}

/* The short loop's reuses span 500 pages on average, and the cache has 480. */
TEST(a_prediction_near_a_cliff_is_known_to_be_in_doubt)
{
	struct mixture_error error = mixture_error(&mixtures[3], 0.3, true);

	EXPECT_GT(error.worst * 100, 5);
	EXPECT_NEAR(0, error.unforeseen, 0.01);
}

TEST_MAIN

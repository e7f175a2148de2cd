// SPDX-License-Identifier: GPL-2.0-or-later
/* Jacob, Chen, Silverman and Mudge: their case studies, fit and closed form. */
#include "lib/harness.h"

#include "lib/random.h"
#include "plan/formula.h"
#include "util/units.h"

#define STORAGE "--devices storage.csv --alpha 2.91 --beta 439.68MiB"
#define PROCESSOR "--devices processor.csv --alpha 2.05 --beta 24.52KiB"
#define FORMULA "cachefit plan --json --method formula "

/* The paper's costs and times, per MiB and per KiB. */
static void write_tables(void)
{
	write_text("storage.csv", "name,capacity,price,latency\n"
				  "memory,1M,32,50us\n"
				  "disk,1M,0.5,16ms\n"
				  "optical,1G,1,1.063s\n");
	write_text("processor.csv", "name,capacity,price,latency\n"
				    "on chip,1K,16,1ns\n"
				    "off chip,1K,1,20ns\n"
				    "memory,1M,64,660ns\n");
}

TEST(the_storage_study)
{
	write_tables();
	EXPECT_RUNS(FORMULA STORAGE " --budget 2048");
	EXPECT_NEAR(3662.07, result("levels.0.crossover_budget"), 0.005);
	EXPECT_IS(0, result("levels.0.bytes"));
	EXPECT_IS(4096, result("levels.1.bytes") / MIB);

	EXPECT_RUNS(FORMULA STORAGE " --budget 6144");
	EXPECT_NEAR(60.788, result("levels.0.bytes") / MIB, 0.0005);
	EXPECT_NEAR(8397.54, result("levels.1.bytes") / MIB, 0.005);
	EXPECT_NEAR(6144, result("cost"), 1e-6);
	EXPECT_NEAR(50e-6 + 16e-3 * pow(1 + 60.788 / 439.68, -1.91) +
			    1.063 * pow(1 + 8397.54 / 439.68, -1.91),
		    result("access_time_s"), 1e-7);
}

TEST(the_processor_study)
{
	write_tables();
	EXPECT_RUNS(FORMULA PROCESSOR " --budget 1024");
	EXPECT_NEAR(497.44, result("levels.0.crossover_budget"), 0.005);
	EXPECT_NEAR(14.122, result("levels.0.bytes") / KIB, 0.0005);
	EXPECT_NEAR(798.05, result("levels.1.bytes") / KIB, 0.005);
}

TEST(a_sweep_crosses_the_crossover)
{
	write_tables();
	EXPECT_RUNS(FORMULA STORAGE " --sweep 3662,3663,6144");
	EXPECT_IS(0, result("sweep.0.levels.0.bytes"));
	EXPECT_TRUE(result("sweep.1.levels.0.bytes") > 0);
	EXPECT_NEAR(60.788, result("sweep.2.levels.0.bytes") / MIB, 0.0005);
	EXPECT_RUNS("cachefit plan " STORAGE " --sweep 0:12000");
	EXPECT_SAYS(ran.out, "11,000");
}

TEST(a_target_undoes_a_budget)
{
	write_tables();
	EXPECT_RUNS(FORMULA STORAGE " --budget 6144");
	EXPECT_RUNS(FORMULA STORAGE " --target-latency %.15gs",
		    result("access_time_s"));
	EXPECT_NEAR(6144, result("cost"), 0.01);
}

/* The formula searches nothing, so no better plan can have been passed over. */
TEST(the_formula_leaves_no_slack)
{
	const struct problem problem = {
		.tiers = { { .price = 1, .piece_bytes = 1, .access_s = 1 },
			   { .price = 1, .piece_bytes = 9, .access_s = 9 } },
		.nr_tiers = 2,
		.law = { 2, 100, 0, 0 },
	};
	struct plan plan = { .slack = 1 };

	ASSERT_TRUE(formula_method.for_budget(&problem, 100, &plan));
	EXPECT_IS(0, plan.slack);
	ASSERT_TRUE(formula_method.for_target(&problem, 2, &plan));
	EXPECT_IS(0, plan.slack);
}

TEST(a_useless_middle_level_is_dropped)
{
	write_tables();
	EXPECT_RUNS(
		"echo 'fast optical,1M,0.4,1s' >>storage.csv && " FORMULA STORAGE
		" --budget 6144");
	EXPECT_NEAR(8397.54, result("levels.1.bytes") / MIB, 0.005);
	EXPECT_IS(0, result("levels.2.bytes"));
}

TEST(the_backing_store_is_paid_for_first)
{
	write_tables();
	EXPECT_RUNS(FORMULA STORAGE " --data 1000G --budget 7144");
	EXPECT_NEAR(1000, result("levels.2.cost"), 1e-6);
	EXPECT_NEAR(60.788, result("levels.0.bytes") / MIB, 0.0005);
	EXPECT_REFUSED(1, "the least that will do costs 1,000",
		       FORMULA STORAGE " --data 1000G --budget 999");
}

static double seconds_for(const struct problem *problem, const double *money)
{
	double seconds = 0, reach = 1;
	size_t i;

	for (i = 0; i + 1 < problem->nr_tiers; i++) {
		double bytes = money[i] / problem->tiers[i].price;

		if (!bytes)
			continue;
		seconds += reach * problem->tiers[i].access_s;
		reach = pow(bytes / problem->law.beta_bytes + 1,
			    1 - problem->law.alpha);
	}
	return seconds + reach * problem->tiers[i].access_s;
}

/*
 * The closed form charges each level's time even when the level is empty, so
 * it is the optimum among plans that use the same levels.
 */
TEST(no_shift_of_money_beats_the_closed_form)
{
	int seed, shifts = 0;

	for (seed = 0; seed < 300; seed++) {
		struct random random = random_seeded(seed);
		struct problem problem = {
			.nr_tiers = 3 + seed % 4,
			.law = { 1.2 + 2 * random_share(&random), 1e6, 0, 0 },
		};
		double budget = 1e4 * exp(10 * random_share(&random)),
		       money[MAX_TIERS];
		double price = 1, seconds = 1;
		size_t from, to;
		struct plan plan;

		for (to = 0; to < problem.nr_tiers; to++) {
			problem.tiers[to] =
				(struct tier){ .price = price,
					       .piece_bytes = 1,
					       .access_s = seconds };
			price /= 1.5 + 10 * random_share(&random);
			seconds *= 1.5 + 100 * random_share(&random);
		}
		ASSERT_TRUE(formula_method.for_budget(&problem, budget, &plan));
		for (to = 0; to < problem.nr_tiers; to++)
			money[to] = plan.levels[to].cost;
		EXPECT_NEAR(budget, plan.cost, 1e-9 * budget);
		EXPECT_NEAR(1, seconds_for(&problem, money) / plan.access_s,
			    1e-9);

		from = random_below(&random, problem.nr_tiers - 1);
		to = random_below(&random, problem.nr_tiers - 1);
		if (from == to || !money[from] || !money[to])
			continue;
		money[to] += money[from] * 0.01;
		money[from] *= 0.99;
		EXPECT_TRUE(seconds_for(&problem, money) > plan.access_s);
		shifts++;
	}
	EXPECT_GT(shifts, 50);
}

TEST(the_fit_finds_the_law_whatever_the_first_touches)
{
	enum {
		NR_POINTS = 1000
	};
	static struct curve_point points[NR_POINTS];
	struct curve curve = { .points = points, .nr_points = NR_POINTS };
	int seed, i;

	for (seed = 0; seed < 30; seed++) {
		struct random random = random_seeded(seed);
		double alpha = 1.6 + 2 * random_share(&random);
		double beta = 100 * exp(8 * random_share(&random));
		double first = 0.5 * random_share(&random);
		struct power_law law;

		for (i = 0; i < NR_POINTS; i++) {
			points[i].size = pow(1.03, i) - 1;
			points[i].misses =
				first +
				(1 - first) * pow(points[i].size / beta + 1,
						  1 - alpha);
		}
		law = power_law_fit(&curve, 4096);
		EXPECT_NEAR(alpha, law.alpha, 0.01);
		EXPECT_NEAR(1, law.beta_bytes / 4096 / beta, 0.01);
		EXPECT_NEAR(0, law.max_error, 0.001);
	}
}

TEST(two_guesses_give_the_law_through_them)
{
	EXPECT_RUNS(
		"cachefit plan --json --budget 2000 --hit 95%%:400G --hit 0.5:8G");
	EXPECT_NEAR(0.5,
		    pow(8 * GIB / result("beta_bytes") + 1,
			1 - result("alpha")),
		    1e-9);
	EXPECT_NEAR(0.05,
		    pow(400 * GIB / result("beta_bytes") + 1,
			1 - result("alpha")),
		    1e-9);
	EXPECT_REFUSED(2, "must hit more often",
		       "cachefit plan --budget 1 --hit 90%%:1G --hit 50%%:2G");
	EXPECT_REFUSED(2, "faster between them",
		       "cachefit plan --budget 1 --hit 10%%:1G --hit 99%%:2G");
}

TEST_MAIN

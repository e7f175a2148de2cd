// SPDX-License-Identifier: GPL-2.0-or-later
/* The age model, against simulation, closed forms and its definitions. */
#include "cli/console.h"
#include "lib/harness.h"

#include "lib/classic.h"
#include "lib/model_errors.h"
#include "lib/pattern.h"
#include "lib/plain_cache.h"
#include "lib/random.h"
#include "model/distributions.h"
#include "model/policy_caveats.h"
#include "model/shape.h"
#include "util/alloc.h"

#define LINES 400
#define LENGTH 20000
#define SIZES " --sizes 40,100,200,300,360"
#define MAX_PARTS 4

static struct model_errors errors_of(const char *trace, const char *policy)
{
	autofree char *common = xasprintf("--policy %s" SIZES, policy);

	return model_errors_of(trace, trace, common);
}

TEST(every_policy_is_near_its_simulation)
{
	static const char *const policies[] = { "random",  "lru:16", "pdp:16",
						"irgd:16", "prp:16", "mru:4" };
	struct model_errors total = {};
	enum classic pattern;
	size_t i;

	for (pattern = 0; pattern < NR_CLASSICS; pattern++) {
		classic_save(pattern, LINES, LENGTH);
		for (i = 0; i < ARRAY_SIZE(policies); i++)
			model_errors_add(&total,
					 errors_of(classic_names[pattern],
						   policies[i]));
	}
	EXPECT_NEAR(0, model_errors_mean(total), 1);
	EXPECT_NEAR(0, total.worst, 4);
	EXPECT_GE(total.covered, total.count * 95 / 100);
}

TEST(a_given_distance_and_a_table_are_near_their_simulations)
{
	classic_save(CLASSIC_SCAN, LINES, LENGTH);
	classic_save(CLASSIC_TWO_RATES, LINES, LENGTH);
	write_text("ranks.csv", "age,rank\n1,0\n50,2\n200,1\n900,3\n");
	EXPECT_NEAR(0, errors_of("scan", "pdp:16 --protect 450").worst, 1);
	EXPECT_IS(450, result("points.0.protect"));
	EXPECT_NEAR(0, errors_of("two-rate", "pdp:8 --protect 450").worst, 1.5);
	EXPECT_NEAR(0, errors_of("two-rate", "table:8 --ranks ranks.csv").worst,
		    1.5);
}

TEST(two_classes_mend_the_stack)
{
	const char *common = "--policy lru:16" SIZES;

	classic_save(CLASSIC_STACK, LINES, LENGTH);
	EXPECT_TRUE(model_errors_of("stack --method one-class", "stack", common)
			    .worst > 15);
	EXPECT_SAYS(ran.err, "far from independent");
	EXPECT_NEAR(0, model_errors_of("stack", "stack", common).worst, 4);
}

/* The cache spends much of such a trace filling. */
TEST(first_touches_and_the_cold_start_count)
{
	autofree u32 *stream = pattern_stream(PATTERN_ZIPF, 20000, LENGTH, 1);

	save_stream("cold", stream, LENGTH);
	EXPECT_NEAR(
		0,
		model_errors_of("cold", "cold",
				"--policy random --sizes 500,2000,4000,9000")
			.worst,
		1);
	EXPECT_TRUE(result("distinct") > LENGTH / 4);
	EXPECT_IS(result("distinct"), result("points.3.misses"));
}

static double misses_of(const struct workload *workload, struct policy policy,
			double size)
{
	struct predictor predictor = { .reuses = &workload->reuses,
				       .policy = policy };

	return predict(&predictor, size).point.misses;
}

TEST(closed_forms_hold_at_any_size)
{
	static struct rank_step step = { 1, 7 };
	static const struct rank_table flat = { .steps = &step, .nr_steps = 1 };
	/* Equal ranks, or one candidate, leave the choice to chance. */
	static const struct policy randoms[] = {
		{ .kind = POLICY_RANDOM },
		{ .kind = POLICY_TABLE, .ways = 16, .table = &flat },
		{ .kind = POLICY_IRGD, .ways = 1 },
	};
	struct workload scan;
	int power;
	size_t i;

	for (power = 12; power <= 40; power += 14) {
		double half = ldexp(0.5, power);

		workload_of_ideal(&scan, CLASSIC_SCAN, 2 * half);
		for (i = 0; i < ARRAY_SIZE(randoms); i++)
			EXPECT_NEAR(0.79681, misses_of(&scan, randoms[i], half),
				    0.001);
		/* These keep the half that fits. */
		EXPECT_NEAR(0.5,
			    misses_of(&scan,
				      (struct policy){ .kind = POLICY_MRU },
				      half),
			    0.002);
		EXPECT_NEAR(0.5,
			    misses_of(&scan,
				      (struct policy){ .kind = POLICY_PDP },
				      half),
			    0.002);
		workload_free(&scan);
	}
}

TEST(no_distance_does_much_better_than_the_chosen_one)
{
	autofree u32 *stream =
		pattern_stream(PATTERN_HOT_SCAN, LINES, LENGTH, 1);
	const char *simulate =
		"cachefit simulate mixed --policy pdp:16 --sizes 250 --json";
	double chosen, worst = 0;
	int protect;

	save_stream("mixed", stream, LENGTH);
	EXPECT_RUNS("cachefit curve mixed --policy pdp:16 --sizes 250 --json");
	EXPECT_RUNS("%s --protect %.0f", simulate, result("points.0.protect"));
	chosen = result("points.0.miss_ratio");
	for (protect = 100; protect < 5000; protect += protect / 2) {
		EXPECT_RUNS("%s --protect %d", simulate, protect);
		EXPECT_TRUE(chosen < result("points.0.miss_ratio") + 0.01);
		worst = fmax(worst, result("points.0.miss_ratio"));
	}
	EXPECT_TRUE(worst > chosen + 0.1);
}

/* The simulator shares the ranks, so it cannot judge them. */
TEST(ranks_follow_their_definitions)
{
	enum {
		LONGEST = 30
	};
	const double never = 0.2, size = 4;
	struct random random = random_seeded(1);
	u64 counts[CACHEFIT_NR_BUCKETS] = {};
	struct ranking irgd, prp, pdp;
	double misses = 1;
	struct reuse_times times;
	int age, time, round;

	for (time = 1; time <= LONGEST; time++)
		counts[cachefit_bucket(time)] = random_below(&random, 1000);
	reuse_times_init(&times, counts, never);
	ranking_init(&irgd, &(struct policy){ .kind = POLICY_IRGD }, &times,
		     size);
	ranking_init(&prp, &(struct policy){ .kind = POLICY_PRP }, &times,
		     size);
	for (round = 0; round < 100; round++) {
		double rate = misses / size;

		for (misses = 1, time = 1; time <= LONGEST; time++)
			misses -= times.shares[cachefit_bucket(time)] *
				  exp(-rate * (time - 0.5));
	}
	for (age = 1; age <= LONGEST; age++) {
		double waiting = never, inverse = 0, hits = 0;

		for (time = age + 1; time <= LONGEST; time++) {
			double share = times.shares[cachefit_bucket(time)];

			waiting += share;
			inverse += share / (time - age);
			hits += share *
				exp(-misses / size * (time - age - 0.5));
		}
		EXPECT_NEAR(-inverse / waiting, ranking_rank(&irgd, age), 1e-3);
		EXPECT_NEAR(-hits / waiting, ranking_rank(&prp, age), 1e-3);
	}

	ranking_init(&pdp,
		     &(struct policy){ .kind = POLICY_PDP, .protect = 10 },
		     NULL, size);
	EXPECT_IS(7, ranking_rank(&pdp, 3));
	EXPECT_IS(10, ranking_rank(&pdp, 10));
}

/* One of the latest result's distributions, summed up to an age. */
static double sum_to(const char *key, double age)
{
	double sum = 0;
	json_t *row;
	size_t i;

	json_array_foreach(result_at("points.0.distributions"), i, row) {
		if (json_number_value(json_object_get(row, "to")) <= age)
			sum += json_number_value(json_object_get(row, key));
	}
	return sum;
}

TEST(the_three_distributions_are_near_the_simulated_ones)
{
	static const char *const keys[] = { "ages", "hits", "evictions" };
	static const char *const cases[] = { "two-rate --policy lru:4",
					     "two-rate --policy random",
					     "scan --policy pdp:16" };
	double simulated[ARRAY_SIZE(keys)][16];
	size_t i, key;
	int power;

	classic_save(CLASSIC_SCAN, LINES, LENGTH);
	classic_save(CLASSIC_TWO_RATES, LINES, LENGTH);
	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_RUNS(
			"cachefit simulate %s --sizes 150 --distributions --json",
			cases[i]);
		for (key = 0; key < ARRAY_SIZE(keys); key++) {
			for (power = 0; power < 16; power++)
				simulated[key][power] =
					sum_to(keys[key], 1 << power);
		}
		EXPECT_RUNS(
			"cachefit curve %s --sizes 150 --distributions --json",
			cases[i]);
		for (key = 0; key < ARRAY_SIZE(keys); key++) {
			for (power = 0; power < 16; power++)
				EXPECT_NEAR(simulated[key][power],
					    sum_to(keys[key], 1 << power),
					    0.03);
		}
		EXPECT_NEAR(1, sum_to("ages", INFINITY), 1e-5);
		EXPECT_NEAR(1 - result("points.0.miss_ratio"),
			    sum_to("hits", INFINITY), 1e-5);
	}
}

TEST(a_solve_that_does_not_converge_says_so)
{
	struct workload stack;
	struct predictor predictor = { .reuses = &stack.reuses,
				       .policy = { .kind = POLICY_LRU,
						   .ways = 16 },
				       .max_rounds = 2 };
	struct diag diag = {};
	struct prediction at;

	workload_of_ideal(&stack, CLASSIC_STACK, 1000);
	at = predict(&predictor, 500);
	EXPECT_FALSE(at.converged);
	EXPECT_TRUE(at.point.error >= 0.5);
	predictors_warn(&predictor, 1, &diag);
	ASSERT_LT(0, diag.nr_warnings);
	EXPECT_STREQ("model-not-converged", diag.warnings->code);
	EXPECT_SAYS(diag.warnings->text,
		    "lru:16 did not converge at a size of 500");
	diag_free(&diag);
	workload_free(&stack);
}

/* Some patterns of any size, side by side or in phases. */
static void make_mixture(struct workload *workload, struct random *random)
{
	size_t count = 1 + random_below(random, MAX_PARTS), i;
	size_t phase = random_below(random, 3) ? 1 : LENGTH / 7;
	autofree u32 *stream = xcalloc(LENGTH, sizeof(*stream));
	size_t used[MAX_PARTS] = {}, part = 0;
	u32 *parts[MAX_PARTS];

	for (i = 0; i < count; i++)
		parts[i] = classic_stream(
			random_below(random, NR_CLASSICS),
			(u32)(5 * pow(LENGTH, random_share(random))), LENGTH);
	for (i = 0; i < LENGTH; i++) {
		if (!(i % phase))
			part = random_below(random, count);
		stream[i] = parts[part][used[part]++] * MAX_PARTS + part;
	}
	for (i = 0; i < count; i++)
		free(parts[i]);
	workload_of_stream(workload, stream, LENGTH);
}

TEST(any_mixture_converges_between_its_first_touches_and_one)
{
	static const u64 ways[] = { 2, 16, 4096, 0 };
	struct random random = random_seeded(1);
	struct workload mixture;
	int round, i;

	for (round = 0; round < 60; round++) {
		make_mixture(&mixture, &random);
		for (i = 0; i < 10 * POLICY_TABLE; i++) {
			struct predictor predictor = {
				.reuses = &mixture.reuses,
				.policy = { .kind = i % POLICY_TABLE,
					    .ways = ways[random_below(&random,
								      4)] },
			};
			double size = floor(mixture.lru.distinct *
					    pow(random_share(&random), 2));
			struct prediction at = predict(&predictor, size);

			EXPECT_TRUE(at.converged);
			EXPECT_TRUE(at.point.misses <= 1 &&
				    at.point.error >= 0);
			EXPECT_TRUE(at.point.misses * LENGTH >
				    mixture.lru.distinct - 0.01);
		}
		workload_free(&mixture);
	}
}

/* What a profile may hold: its curve and its reuse times need not agree. */
static void make_nonsense(struct workload *workload, struct random *random)
{
	struct subject *subject = &workload->subject;
	struct point point = { .miss_ratio = 1 };
	u64 count = 1 + random_below(random, 5);

	*workload = (struct workload){};
	subject->counts[CACHEFIT_READS] = (u64)pow(1e15, random_share(random));
	while (count--) {
		point.size += floor(pow(1e12, pow(random_share(random), 2)));
		if (random_below(random, 3))
			point.miss_ratio *= (double)random_below(random, 9) / 8;
		*append(subject->points, subject->nr_points) = point;
	}
	for (count = random_below(random, 5); count; count--)
		subject->reuse.time[random_below(random, CACHEFIT_NR_BUCKETS)] =
			(u64)pow(1e15, random_share(random));
	workload_init(workload);
}

TEST(a_profile_that_contradicts_itself_still_gives_shares)
{
	struct random random = random_seeded(3);
	struct workload nonsense;
	int round;

	for (round = 0; round < 300; round++) {
		struct predictor predictor = {
			.reuses = &nonsense.reuses,
			.policy = { .kind = round % POLICY_TABLE,
				    .ways = 16 * random_below(&random, 2) },
			.method = round % 4 == 2 ? METHOD_ONE_CLASS :
						   METHOD_TWO_CLASS,
		};
		autofree struct age_row *rows = NULL;
		double size, ages = 0;
		struct curve_point point;
		size_t count;

		make_nonsense(&nonsense, &random);
		size = ceil(pow(nonsense.lru.distinct, random_share(&random)));
		rows = age_distributions(&predictor, size, &count);
		while (count--)
			ages += rows[count].ages;
		EXPECT_NEAR(1, ages, 1e-3);
		if (predictor.policy.kind == POLICY_RANDOM)
			predictor.method = METHOD_ODE;
		point = predict(&predictor, size).point;
		EXPECT_NEAR(0.5, point.misses, 0.5);
		EXPECT_NEAR(0.5, point.error, 0.5);
		EXPECT_TRUE(shape_of(&nonsense.reuses).misfit >= 0);
		workload_free(&nonsense);
	}
}

TEST(the_whole_curve_passes_through_the_points)
{
	struct random random = random_seeded(2);
	struct policy policy = { .kind = POLICY_IRGD, .ways = 16 };
	struct workload mixture;
	struct curve curve;
	int round, step;

	for (round = 0; round < 5; round++) {
		struct predictor predictor = { .reuses = &mixture.reuses,
					       .policy = policy };

		make_mixture(&mixture, &random);
		predictor_curve(&predictor, &curve);
		for (step = 0; step <= 21; step++) {
			double size = floor(mixture.lru.distinct * step / 20);

			EXPECT_NEAR(misses_of(&mixture, policy, size),
				    curve_at(&curve, size).misses, 0.006);
		}
		curve_free(&curve);
		workload_free(&mixture);
	}
}

TEST_MAIN

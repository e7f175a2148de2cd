// SPDX-License-Identifier: GPL-2.0-or-later
/* Cache calculus: the closed forms, the equations, and the patterns in a trace. */
#include "cli/console.h"
#include "lib/harness.h"

#include "lib/classic.h"
#include "lib/model_errors.h"
#include "lib/pattern.h"
#include "lib/plain_cache.h"
#include "lib/random.h"
#include "model/calculus.h"
#include "model/ode.h"
#include "util/alloc.h"

#define FIVE_DIGITS 5e-6
#define LINES 1000
#define LENGTH 40000

static double miss_ratio(int point)
{
	autofree char *path = xasprintf("points.%d.miss_ratio", point);

	return result(path);
}

TEST(the_worked_values)
{
	static const struct {
		const char *arguments;
		double misses[3];
	} cases[] = {
		{ "scan --array 2000", { 0.98017, 0.79681, 0.45439 } },
		{ "random --array 2000", { 0.75, 0.5, 0.25 } },
		{ "stack --array 2000", { 0.85374, 0.63923, 0.34963 } },
		{ "scans --array 1000:0.75 --array 1000:0.25",
		  { 0.93846, 0.68119, 0.35871 } },
		{ "scans --array 4000K --array 1000:25%",
		  { 0.93846, 0.68119, 0.35871 } },
	};
	size_t i;
	int j;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_RUNS(
			"cachefit formula %s --sizes 500,1000,1500,0,2000 --json",
			cases[i].arguments);
		for (j = 0; j < 3; j++)
			EXPECT_NEAR(cases[i].misses[j], miss_ratio(j),
				    FIVE_DIGITS);
		EXPECT_IS(500, result("points.0.size"));
		EXPECT_IS(1, miss_ratio(3));
		EXPECT_IS(0, miss_ratio(4));
	}
}

TEST(the_formula_is_printed_with_its_value)
{
	EXPECT_RUNS("cachefit formula scan --array 8G --sizes 4G");
	EXPECT_SAYS(ran.out, "m = 1 + w * W0(-exp(-1 / w) / w)");
	EXPECT_SAYS(ran.out, "4 GiB 0.5 0.79681");
	EXPECT_RUNS("cachefit formula stack --sizes 0.5");
	EXPECT_SAYS(ran.out, "1 - w / 2 - w^2 / 4 - w^3 / 4");
	EXPECT_SAYS(ran.out, "0.63923 0.65625");
}

TEST(each_value_solves_its_equation)
{
	struct random random = random_seeded(1);
	int round;

	for (round = 0; round < 2000; round++) {
		double part = pow(1e-6, random_share(&random));
		double omega = round % 2 ? part : 1 - part;
		double scan = calculus_scan(omega), x;
		struct scanned_array thirds[3] = { { 1, 1.0 / 3 } };

		EXPECT_TRUE(scan > 0);
		EXPECT_NEAR(1 - scan, exp(-scan / omega), 1e-9);
		x = 2 * calculus_stack(omega) / omega;
		EXPECT_NEAR(calculus_stack(omega), 1 + expm1(-x) / x, 1e-9);

		/* Equal arrays at equal rates are one scan. */
		thirds[1] = thirds[2] = thirds[0];
		EXPECT_NEAR(scan, calculus_scans(thirds, 3, 3 * omega), 1e-7);
	}
}

TEST(a_bad_formula_is_refused)
{
	static const char *const cases[][2] = {
		{ "--sizes 1", "expected a pattern" },
		{ "scan --array 10", "--sizes" },
		{ "scan --sizes 1G", "--array" },
		{ "scan --sizes 500", "from 0 to 1" },
		{ "scan --array 0 --sizes 1", "above 0" },
		{ "scan --array 1 --array 2 --sizes 1", "takes one --array" },
		{ "scans --array 1:0.5 --array 1:0.7 --sizes 1",
		  "add up to 1.2" },
		{ "scans --array 1:1 --array 1 --sizes 1", "leave some" },
		{ "scans --array 1:x --sizes 1", "--array '1:x'" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++)
		EXPECT_REFUSED(2, cases[i][1], "cachefit formula %s",
			       cases[i][0]);
}

TEST(the_equations_agree_with_the_closed_forms)
{
	static const double sizes[] = { 5000, 1e6, 1e12 };
	struct workload workload;
	enum classic pattern;
	double misses;
	size_t i;
	int step;

	for (pattern = 0; pattern <= CLASSIC_TWO_ARRAYS; pattern++) {
		for (i = 0; i < ARRAY_SIZE(sizes); i++) {
			workload_of_ideal(&workload, pattern, sizes[i]);
			for (step = 1; step < 20; step += 2) {
				EXPECT_TRUE(ode_misses(&workload.reuses,
						       sizes[i] * step / 20,
						       &misses));
				EXPECT_NEAR(classic_closed_form(pattern,
								step / 20.0),
					    misses, 0.001);
			}
			workload_free(&workload);
		}
	}
}

TEST(the_equations_take_a_measured_distribution)
{
	autofree u32 *stream = pattern_stream(PATTERN_ZIPF, LINES, LENGTH, 1);
	struct model_errors errors;

	save_stream("zipf", stream, LENGTH);
	errors = model_errors_of("zipf --method ode", "zipf",
				 "--policy random --sizes 30,100,300,700");
	EXPECT_NEAR(0, errors.worst, 1);
	EXPECT_STREQ("ode", result_text("model"));
}

TEST(a_pattern_is_recognised_with_its_size)
{
	enum classic pattern;

	for (pattern = 0; pattern <= CLASSIC_STACK; pattern++) {
		classic_save(pattern, LINES, LENGTH);
		EXPECT_RUNS("cachefit curve %s --json", classic_names[pattern]);
		EXPECT_STREQ(classic_names[pattern],
			     result_text("pattern.name"));
		EXPECT_NEAR(LINES, result("pattern.arrays.0.size"), 20);
	}
	EXPECT_RUNS("cachefit curve scan --unit 4K");
	EXPECT_SAYS(ran.out, "a scan of about 3.91 MiB");
	EXPECT_RUNS("cachefit curve scan --sample 0.3 --json");
	EXPECT_STREQ("scan", result_text("pattern.name"));
	EXPECT_NEAR(LINES, result("pattern.arrays.0.size"), 150);
}

TEST(each_scan_explains_its_cliff)
{
	autofree u32 *stream =
		pattern_stream(PATTERN_HOT_SCAN, LINES, LENGTH, 1);

	classic_save(CLASSIC_TWO_ARRAYS, LINES, LENGTH);
	EXPECT_RUNS("cachefit curve two-array --json");
	EXPECT_STREQ("scans", result_text("pattern.name"));
	EXPECT_NEAR(500, result("pattern.arrays.0.size"), 30);
	EXPECT_NEAR(500, result("pattern.arrays.1.size"), 30);
	EXPECT_NEAR(0.75, result("pattern.arrays.0.share"), 0.03);
	EXPECT_NEAR(500 / 0.75, result("pattern.arrays.0.cliff_size"), 20);

	save_stream("mixed", stream, LENGTH);
	EXPECT_RUNS("cachefit curve mixed --json");
	EXPECT_STREQ("partly scans", result_text("pattern.name"));
	EXPECT_NEAR(800, result("pattern.arrays.0.size"), 40);
}

TEST(other_workloads_have_no_pattern)
{
	static const enum pattern others[] = { PATTERN_ZIPF, PATTERN_80_20 };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(others); i++) {
		autofree u32 *stream =
			pattern_stream(others[i], LINES, LENGTH, 1);

		save_stream("other", stream, LENGTH);
		EXPECT_RUNS("cachefit curve other --json");
		EXPECT_TRUE(json_is_null(result_at("pattern")));
	}
}

/* It has a root between the ends, but no value there. */
static double undefined_inside(double m, const void *data)
{
	return m < 0.001 || m == 1 ? 0.5 : NAN;
}

TEST(a_search_that_fails_ends_with_a_message)
{
	pid_t child = fork();
	int status;

	if (!child) {
		must(freopen("said", "w", stderr));
		console_open();
		calculus_fixed_point(undefined_inside, NULL, 0, 1e-6);
		_exit(0);
	}
	must(waitpid(child, &status, 0) == child);
	EXPECT_TRUE(WIFEXITED(status) && WEXITSTATUS(status) == 1);
	EXPECT_RUNS("cat said");
	EXPECT_SAYS(ran.out, "cachefit: a model could not be solved");
}

TEST_MAIN

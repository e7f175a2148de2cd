// SPDX-License-Identifier: GPL-2.0-or-later
/* What a predicted point costs, at any size of cache. Arguments are traces. */
#include "bench/cost.h"
#include "bench/verdict.h"
#include "lib/classic.h"
#include "lib/made_profile.h"
#include "model/policy_curve.h"

#define POINTS 100
#define ROUNDS 5
#define MOST_MS 0.5

static const struct {
	const char *name;
	struct policy policy;
	enum solver_method method;
} cases[] = {
	{ "random", { .kind = POLICY_RANDOM }, METHOD_TWO_CLASS },
	{ "lru", { .kind = POLICY_LRU, .ways = 16 }, METHOD_TWO_CLASS },
	{ "pdp", { .kind = POLICY_PDP, .ways = 16 }, METHOD_TWO_CLASS },
	{ "irgd", { .kind = POLICY_IRGD, .ways = 16 }, METHOD_TWO_CLASS },
	{ "prp", { .kind = POLICY_PRP, .ways = 16 }, METHOD_TWO_CLASS },
	{ "mru", { .kind = POLICY_MRU, .ways = 16 }, METHOD_TWO_CLASS },
	{ "pdp:all", { .kind = POLICY_PDP }, METHOD_TWO_CLASS },
	{ "ode", { .kind = POLICY_RANDOM }, METHOD_ODE },
};

static double size_at(const struct curve *lru, int point)
{
	return floor(lru->distinct * (point + 1) / (POINTS + 1));
}

/* The set-up for a workload and a policy is counted in. */
static double ms_a_point(const struct workload *workload, size_t which)
{
	double began_s = cpu_seconds_of(0);
	struct reuses reuses;
	struct predictor predictor = { .reuses = &reuses,
				       .policy = cases[which].policy,
				       .method = cases[which].method };
	int point;

	reuses_init(&reuses, &workload->subject, &workload->lru);
	for (point = 0; point < POINTS; point++)
		must(predict(&predictor, size_at(&workload->lru, point))
			     .converged);
	reuses_free(&reuses);
	return 1e3 * (cpu_seconds_of(0) - began_s) / POINTS;
}

static bool print_row(const char *name, const struct workload *workload)
{
	double worst = 0;
	size_t i;

	printf("%-33s", name);
	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		double best = INFINITY;
		int round;

		for (round = 0; round < ROUNDS; round++)
			best = fmin(best, ms_a_point(workload, i));
		printf(" %7.3f", best);
		worst = fmax(worst, best);
	}
	return verdict(worst, MOST_MS);
}

static bool time_ideal(enum classic pattern, int power)
{
	autofree char *name =
		xasprintf("%s of 2^%d lines", classic_names[pattern], power);
	struct workload workload;
	bool met;

	workload_of_ideal(&workload, pattern, ldexp(1, power));
	met = print_row(name, &workload);
	workload_free(&workload);
	return met;
}

static bool time_trace(const char *path)
{
	struct workload workload = {};
	struct profile profile;
	bool met;

	must_run("cachefit import '%s' -o trace.json", path);
	must(!open_saved(&profile, "trace.json"));
	workload.subject = profile.subjects[--profile.nr_subjects];
	profile_free(&profile);
	workload_init(&workload);
	met = print_row(basename(path), &workload);
	workload_free(&workload);
	return met;
}

static void time_commands(void)
{
	const char *common =
		"--policy pdp --ways 16 --sizes $(seq -s, 99 99 9900)";
	autofree char *curve = xasprintf("cachefit curve p.json %s", common);
	autofree char *simulate =
		xasprintf("cachefit simulate two-rate %s", common);
	double start_s = best_of(ROUNDS, "cachefit --version").seconds;
	double curve_s;

	classic_save(CLASSIC_TWO_RATES, 10000, 1000000);
	must_run("cachefit import two-rate -o p.json");
	curve_s = best_of(ROUNDS, curve).seconds;
	printf("\nThe whole command, for 100 sizes of pdp on a million references, with its plot:\n"
	       "%.3f s, %.0f times starting the program; simulating takes %.0f times as long\n",
	       curve_s, curve_s / start_s,
	       best_of(1, simulate).seconds / curve_s);
}

int main(int argc, char **argv)
{
	bool met = true;
	int i;

	enter_scratch_folder();
	printf("%-33s", "Milliseconds a point");
	for (i = 0; i < (int)ARRAY_SIZE(cases); i++)
		printf(" %7s", cases[i].name);
	putchar('\n');
	for (i = 10; i <= 40; i += 15) {
		met &= time_ideal(CLASSIC_RANDOM, i);
		met &= time_ideal(CLASSIC_TWO_ARRAYS, i);
	}
	for (i = 1; i < argc; i++)
		met &= time_trace(argv[i]);
	time_commands();
	return !met;
}

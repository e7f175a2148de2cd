// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "cli/cli.h"
#include "cli/input.h"
#include "cli/peak_plan.h"
#include "cli/plan_checks.h"
#include "model/caveats.h"
#include "plan/discrete.h"
#include "plan/formula.h"
#include "report/plan.h"
#include "util/alloc.h"
#include "util/json.h"
#include "util/units.h"

#define SWEEP_STEPS 12
#define MAX_ALPHA 100

static const char help[] =
	"Usage: cachefit plan [INPUT] GOAL [OPTION]...\n"
	"Says what RAM, SSD and disk to buy. INPUT is a profile or a trace, or - for\n"
	"standard input. Without one, it plans from all that the module has seen.\n"
	"\n"
	"GOAL is one of:\n"
	"  --budget N              the fastest plan that costs at most N\n"
	"  --target-latency TIME   the cheapest plan with this mean access time\n"
	"  --sweep LIST            a plan for each budget: 500,1000,2000 or 500:8000\n"
	"\n"
	"Options:\n"
	"  --devices FILE          your catalogue, as CSV with the columns name, price,\n"
	"                          capacity, latency, and if you like bandwidth, max,\n"
	"                          owned (default: illustrative prices)\n"
	"  --data SIZE             what the backing store must hold (default: the space\n"
	"                          in use on the file systems recorded; 0 for nothing)\n"
	"  --method curve|formula  whole pieces on the curve (default), or Jacob's\n"
	"                          closed form\n"
	"  --cgroup PATH           which recorded cgroup\n"
	"  --alpha A --beta SIZE   a power law, in place of an INPUT\n"
	"  --hit RATIO:SIZE        twice: the power law through two guesses\n"
	"  --json, --csv           print JSON, or CSV\n"
	"\n" POLICY_HELP
	"  --policy A,B,...     one for each level of cache, fastest first\n"
	"  --policy LEVEL=NAME  for the level of that name; may be repeated\n"
	"\n" INPUT_HELP "\n"
	"Examples:\n"
	"  cachefit plan host.json --budget 2000\n"
	"  cachefit plan host.json --target-latency 200us --devices quote.csv\n"
	"  cachefit plan host.json --budget 2000 --policy 'NVMe SSD=random'\n"
	"  cachefit plan --prometheus http://localhost:9090 --selector job=db --budget 900\n"
	"  cachefit plan --hit 50%:8G --hit 95%:400G --data 20TB --sweep 600:5000\n"
	"  cachefit plan --alpha 2.91 --beta 440M --method formula --budget 2000\n";

struct request {
	const char *path;
	struct input_options input;
	struct level_policies policies;
	const char *devices;
	const struct method *method;
	double budget;
	double target_s;
	double *sweep;
	size_t nr_sweep;
	double data_bytes;
	struct power_law law;
	struct hit_point hits[2];
	size_t nr_hits;
	bool json;
};

static const char *parse_budget(const char *item, double *budget,
				const void *unused)
{
	return parse_number(item, budget);
}

static const char *take_sweep(struct request *request, const char *value)
{
	autofree char *first = xstrdup(value);
	char *last = strchr(first, ':');
	double from, to;
	const char *why;
	int i;

	if (!last)
		return parse_list(value, parse_budget, NULL, &request->sweep,
				  &request->nr_sweep);
	*last++ = '\0';
	why = parse_number(first, &from) ?: parse_number(last, &to);
	if (why || from >= to)
		return why ?: "the range must rise";
	for (i = 0; i <= SWEEP_STEPS; i++)
		*append(request->sweep, request->nr_sweep) =
			from + (to - from) * i / SWEEP_STEPS;
	return NULL;
}

static const char *take_hit(struct request *request, const char *value)
{
	autofree char *ratio = xstrdup(value);
	char *size = strchr(ratio, ':');
	struct hit_point *hit;

	if (request->nr_hits == ARRAY_SIZE(request->hits))
		return "two points are enough";
	if (!size)
		return "expected a hit ratio and a size, such as 95%:400G";
	*size++ = '\0';
	hit = &request->hits[request->nr_hits++];
	return parse_share(ratio, &hit->hit_ratio) ?:
		       parse_size(size, 0, &hit->bytes);
}

static const char *take_law(struct power_law *law, int option,
			    const char *value)
{
	const char *why;

	if (option == 'B') {
		why = parse_size(value, 1, &law->beta_bytes);
		return why ?: law->beta_bytes > 0 ? NULL : "it must be above 0";
	}
	why = parse_number(value, &law->alpha);
	if (!why && (law->alpha <= 1 || law->alpha > MAX_ALPHA))
		return "it must be above 1, and at most 100";
	return why;
}

static const char *take_option(int option, const char *value, void *data)
{
	struct request *request = data;

	if (is_input_option(option))
		return take_input_option(&request->input, option, value);
	if (is_policy_option(option))
		return take_level_policy(&request->policies, option, value);
	switch (option) {
	case 'b':
		return parse_number(value, &request->budget);
	case 't':
		return parse_time(value, 0, &request->target_s);
	case 's':
		return take_sweep(request, value);
	case 'd':
		request->devices = value;
		return NULL;
	case 'D':
		return parse_size(value, 1, &request->data_bytes);
	case 'm':
		request->method = strcmp(value, formula_method.name) ?
					  &discrete_method :
					  &formula_method;
		return strcmp(value, request->method->name) ?
			       "expected curve or formula" :
			       NULL;
	case 'c':
		request->input.cgroup = value;
		return NULL;
	case 'A':
	case 'B':
		return take_law(&request->law, option, value);
	case 'H':
		return take_hit(request, value);
	default:
		request->json = true;
		return NULL;
	}
}

static int parse_request(struct request *request, int argc, char **argv)
{
	static const struct option options[] = {
		HELP_OPTION,
		INPUT_OPTIONS,
		POLICY_OPTIONS,
		{ "budget", required_argument, NULL, 'b' },
		{ "target-latency", required_argument, NULL, 't' },
		{ "sweep", required_argument, NULL, 's' },
		{ "devices", required_argument, NULL, 'd' },
		{ "data", required_argument, NULL, 'D' },
		{ "method", required_argument, NULL, 'm' },
		{ "cgroup", required_argument, NULL, 'c' },
		{ "alpha", required_argument, NULL, 'A' },
		{ "beta", required_argument, NULL, 'B' },
		{ "hit", required_argument, NULL, 'H' },
		{ "json", no_argument, NULL, 'j' },
		{},
	};
	struct power_law *law = &request->law;
	const char *why;

	if (parse_options(argc, argv, ":h", options, take_option, request) ||
	    check_operands(argc, argv, 1))
		return EXIT_USAGE;
	request->path = argv[optind];
	if (input_options_finish(&request->input, argc - optind, request->json))
		return EXIT_USAGE;

	if (!isnan(request->budget) + !isnan(request->target_s) +
		    !!request->nr_sweep !=
	    1)
		return usage_error(
			"give one of --budget, --target-latency and --sweep");
	if (!isnan(law->alpha) != !isnan(law->beta_bytes))
		return usage_error("--alpha and --beta go together");
	if (!request->nr_hits)
		return EXIT_DONE;
	if (request->nr_hits != 2 || !isnan(law->alpha))
		return usage_error(
			"give --hit twice, and without --alpha and --beta");
	why = power_law_through(law, request->hits[0], request->hits[1]);
	return why ? usage_error("no power law fits the two --hit points: %s",
				 why) :
		     EXIT_DONE;
}

static void warn_of_all(const struct request *request,
			const struct input *input, const struct advice *advice)
{
	if (input->subject)
		input_warn(input);
	level_policies_warn(&request->policies);
	warn_of_assumptions(advice, &console);
}

static int answer(const struct request *request, const struct input *input,
		  struct advice *advice)
{
	struct peak_plan peak = {};

	advice_plan(advice);
	advice_compare(advice);
	peak_plan_make(&peak, advice, input);
	if (!request->json)
		plan_report_text(&std_out, advice);
	warn_of_all(request, input, advice);
	level_policies_warn(&peak.policies);
	if (request->json)
		print_result(advice_json(advice));
	advice->peak = NULL;
	peak_plan_free(&peak);
	if (advice->found)
		return 0;
	return fail(&console,
		    "no plan reaches %s: the best possible is %s, for %s",
		    format_time(advice->target_s).text,
		    format_time(advice->plan.access_s).text,
		    format_money(advice->plan.cost).text);
}

/* The largest budget buys the largest cache, but any search may be cut short. */
static struct advice most_doubtful(const struct advice *advices, size_t count)
{
	struct advice largest = *advices;
	double slack = 0;
	size_t i;

	for (i = 0; i < count; i++) {
		if (advices[i].budget > largest.budget)
			largest = advices[i];
		slack = fmax(slack, advices[i].plan.slack);
	}
	largest.plan.slack = slack;
	return largest;
}

static void sweep(const struct request *request, const struct input *input,
		  const struct advice *common)
{
	size_t count = request->nr_sweep, i;
	autofree struct advice *advices = xcalloc(count, sizeof(*advices));
	struct advice doubtful;

	for (i = 0; i < count; i++) {
		progress(&console, "Planning %zu of %zu", i + 1, count);
		advices[i] = *common;
		advices[i].budget = request->sweep[i];
		advice_plan(&advices[i]);
	}
	progress_end(&console);
	if (!request->json)
		sweep_report_text(&std_out, advices, count);
	doubtful = most_doubtful(advices, count);
	warn_of_all(request, input, &doubtful);
	if (request->json)
		print_result(sweep_report_json(advices, count));
}

/* One law describes every level, so it follows a policy only if all share it. */
static int fit_law(const struct request *request, struct problem *problem)
{
	const struct curve *curve = tier_curve(problem, problem->tiers);
	size_t i;

	for (i = 1; i < backing_index(problem); i++) {
		if (tier_curve(problem, &problem->tiers[i]) == curve)
			continue;
		if (request->method == &formula_method)
			return usage_error(
				"--method formula needs one policy for all levels");
		curve = problem->curve;
		break;
	}
	if (curve && isnan(problem->law.alpha))
		problem->law = power_law_fit(curve, problem->unit_bytes);
	return EXIT_DONE;
}

/* Returns an exit status. */
static int make_plan(struct request *request, const struct input *input,
		     const struct catalogue *catalogue)
{
	autofree char *obstacle =
		input->subject ? plan_obstacle(&input->profile, catalogue) :
				 NULL;
	struct problem problem = { .law = request->law };
	struct baseline baseline = {
		.profile = &input->profile,
		.subject = input->subject,
		.data_bytes = request->data_bytes,
	};
	struct advice advice = {
		.method = request->method,
		.problem = &problem,
		.baseline = &baseline,
		.budget = request->budget,
		.target_s = request->target_s,
	};

	if (obstacle) {
		autofree char *name =
			input_name(request->path, &request->input);

		report_error(&console, "%s: %s", name, obstacle);
		return EXIT_FAILED;
	}
	if (input->subject)
		problem.curve = &input->curve;
	baseline_pose(&baseline, catalogue, &problem);
	if (level_policies_apply(&request->policies, input, &problem) ||
	    fit_law(request, &problem))
		return EXIT_USAGE;
	if (plan_check(&advice, request->devices))
		return EXIT_FAILED;
	if (!request->nr_sweep)
		return answer(request, input, &advice) ? EXIT_FAILED :
							 EXIT_DONE;
	sweep(request, input, &advice);
	return EXIT_DONE;
}

static int run(int argc, char **argv)
{
	struct request request = {
		.method = &discrete_method,
		.budget = NAN,
		.target_s = NAN,
		.data_bytes = NAN,
		.law = { NAN, NAN, NAN, NAN },
	};
	int status = parse_request(&request, argc, argv) ?:
			     policy_options_finish(&request.policies.options,
						   MAX_POLICIES);
	bool recorded = request.path || request.input.cgroup ||
			request.input.prometheus || isnan(request.law.alpha);
	struct catalogue catalogue = {};
	struct input input = {};

	if (!status &&
	    (catalogue_load(&catalogue, request.devices, &console) ||
	     (recorded && input_load(&input, request.path, &request.input))))
		status = EXIT_FAILED;
	status = status ?: make_plan(&request, &input, &catalogue);
	level_policies_free(&request.policies);
	input_free(&input);
	catalogue_free(&catalogue);
	free(request.sweep);
	return status;
}

const struct command plan_command = {
	.name = "plan",
	.summary = "say what RAM, SSD and disk to buy",
	.help = help,
	.run = run,
	.csv = plan_csv,
};

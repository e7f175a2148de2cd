// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "cli/cli.h"
#include "cli/input_options.h"
#include "cli/policy_options.h"
#include "model/caveats.h"
#include "model/policy_caveats.h"
#include "report/curve.h"
#include "util/alloc.h"
#include "util/units.h"

/* By default, the table covers this factor of sizes, two rows a doubling. */
#define DEFAULT_SPAN 128
/* For a CPU it starts below any first-level cache, with fewer rows if need be. */
#define LEAST_CPU_CACHE (4 * KIB)
#define MAX_FINE_SPAN 1024

struct request {
	struct input_options input;
	struct policy_options policy;
	enum solver_method method;
	const char *sizes;
	bool distributions;
};

#define REQUEST struct request
static const struct option_row options[] = {
	{ "cgroup", "PATH", TEXT(input.cgroup),
	  .help = "which recorded cgroup (default: the only one, or the host)" },
	{ "sizes", "LIST", TEXT(sizes), .check = check_sizes,
	  .help = "sizes such as 512M,2G; a bare number counts units" },
	{ "policy", "LIST", CUSTOM(policy, take_policies),
	  .choices = RANKED_POLICIES,
	  .help = "lru (default), mru, random, pdp, irgd, prp or table; up to 8, to compare them. NAME:W has ways of its own" },
	{ "method", "NAME", CHOICE(method),
	  .choices = "two-class|one-class|ode",
	  .help = "the model: two-class (default), one-class, or for random replacement, ode" },
	{ "distributions", FLAG(distributions),
	  .help = "show the ages of lines, hits and evictions at each size" },
	{},
};

static int check_method(const struct request *request)
{
	size_t i;

	if (request->distributions && !request->sizes)
		return usage_error("--distributions needs --sizes");
	if (request->method != METHOD_ODE)
		return 0;
	if (request->distributions)
		return usage_error(
			"--distributions come from the age model, not from --method ode");
	for (i = 0; i < request->policy.nr_policies; i++) {
		if (request->policy.policies[i].kind != POLICY_RANDOM)
			return usage_error(
				"--method ode needs --policy random");
	}
	return 0;
}

/* Powers of two and the halfway sizes: each is the edge of a bucket. */
static void choose_sizes(const struct input *input, double **sizes,
			 size_t *count)
{
	const struct curve *curve = &input->curve;
	double end = curve_floor(curve)->size > 1 ? curve_floor(curve)->size :
						    curve->distinct;
	double start = 2 * end / DEFAULT_SPAN, size = 0;
	int step, stride;

	if (profile_is_of_lines(&input->profile))
		start = fmin(start, LEAST_CPU_CACHE / input->unit_bytes);
	start = fmax(start, 2);
	stride = end > start * MAX_FINE_SPAN ? 2 : 1;
	for (step = 0; size < end; step += stride) {
		size = ldexp(step % 2 ? 1.5 : 1, ilogb(start) + step / 2);
		*append(*sizes, *count) = size;
	}
}

static int read_sizes(const struct request *request, const struct input *input,
		      double **sizes, size_t *count)
{
	const char *text = request->sizes, *why;
	size_t i;

	if (!text) {
		choose_sizes(input, sizes, count);
		return 0;
	}
	why = parse_sizes(text, input->unit_bytes, sizes, count);
	if (input->profile.objects && sizes_are_in_bytes(text))
		why = "the objects of this input have no size: count them with bare numbers, or give --unit SIZE";
	for (i = 0; !why && request->distributions && i < *count; i++) {
		if (!(*sizes)[i])
			why = "an empty cache has no distributions";
	}
	return refuse_value("sizes", text, why);
}

static void warn_of_all(const struct request *request,
			const struct input *input,
			const struct curve_report *report)
{
	double largest = 0;
	size_t i;

	warn_of_weak_curve(&input->profile, input->subject, &input->curve,
			   &console);
	for (i = 0; request->sizes && i < report->nr_sizes; i++)
		largest = fmax(largest, report->sizes[i]);
	warn_beyond_recording("the largest size", largest * input->unit_bytes,
			      &input->curve, input->unit_bytes, &console);
	predictors_warn(report->predictors, report->nr_predictors, &console);
}

static int show(const struct request *request, const struct input *input)
{
	autofree struct predictor *predictors =
		xcalloc(request->policy.nr_policies, sizeof(*predictors));
	autofree double *sizes = NULL;
	struct reuses reuses;
	struct curve_report report = {
		.profile = &input->profile,
		.subject = input->subject,
		.reuses = &reuses,
		.predictors = predictors,
		.nr_predictors = request->policy.nr_policies,
		.distributions = request->distributions,
	};
	json_t *result = NULL;
	size_t i;

	if (read_sizes(request, input, &sizes, &report.nr_sizes))
		return -1;
	report.sizes = sizes;
	reuses_init(&reuses, input->subject, &input->curve);
	for (i = 0; i < report.nr_predictors; i++) {
		predictors[i].reuses = &reuses;
		predictors[i].policy = request->policy.policies[i];
		predictors[i].method = request->method;
	}

	if (cli.json)
		result = curve_report_json(&report);
	else
		curve_report_text(&std_out, &report);
	warn_of_all(request, input, &report);
	if (result)
		print_result(result);
	reuses_free(&reuses);
	return 0;
}

static int run(int argc, char **argv)
{
	struct request request = {};
	struct input input = {};
	int err = parse_options(argc, argv, &request) ||
		  input_options_finish(&request.input, argc - optind) ||
		  policy_options_finish(&request.policy, CURVE_MAX_POLICIES) ||
		  check_method(&request) ||
		  input_load(&input, argv[optind], &request.input) ||
		  show(&request, &input);

	input_free(&input);
	rank_table_free(&request.policy.table);
	return err;
}

const struct command curve_command = {
	.name = "curve",
	.summary = "show the miss ratio at each cache size",
	.usage =
		"[INPUT] [OPTION]...\n"
		"Shows the miss ratio at each cache size. INPUT is a profile or a trace, or -\n"
		"for standard input. Without one, it shows all that the module has seen.\n",
	.options = GROUPS({ "Options", options, 0 },
			  { NULL, ranking_rows, offsetof(REQUEST, policy) },
			  INPUT_OPTIONS(input)),
	.examples =
		"  cachefit curve host.json\n"
		"  cachefit curve host.json --cgroup system.slice --sizes 1G,2G,4G\n"
		"  cachefit curve disk.csv --policy lru,random,pdp --ways 16\n"
		"  cachefit curve week.json --when 09:00-17:00 --windows\n"
		"  sudo cachefit curve --json\n",
	.most_operands = 1,
	.run = run,
	.csv = curve_csv,
};

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <strings.h>

#include "cli/cli.h"
#include "cli/input.h"
#include "cli/policy_options.h"
#include "model/caveats.h"
#include "model/policy_caveats.h"
#include "report/curve.h"
#include "util/alloc.h"
#include "util/json.h"
#include "util/units.h"

/* By default, the table covers this factor of sizes, two rows a doubling. */
#define DEFAULT_SPAN 128
/* For a CPU it starts below any first-level cache, with fewer rows if need be. */
#define LEAST_CPU_CACHE (4 * KIB)
#define MAX_FINE_SPAN 1024

static const char help[] =
	"Usage: cachefit curve [INPUT] [OPTION]...\n"
	"Shows the miss ratio at each cache size. INPUT is a profile or a trace, or -\n"
	"for standard input. Without one, it shows all that the module has seen.\n"
	"\n"
	"  --cgroup PATH        which recorded cgroup (default: the only one, or the host)\n"
	"  --sizes LIST         sizes such as 512M,2G; a bare number counts units\n"
	"  --json, --csv        print JSON, or CSV\n"
	"\n" POLICY_HELP
	"  --policy A,B,...     compare up to 8 in one table and plot\n"
	"  --method NAME        the model: two-class (default), one-class, or for\n"
	"                       random replacement, ode\n"
	"  --distributions      show the ages of lines, hits and evictions at each size\n"
	"\n" INPUT_HELP "\n"
	"Examples:\n"
	"  cachefit curve host.json\n"
	"  cachefit curve host.json --cgroup system.slice --sizes 1G,2G,4G\n"
	"  cachefit curve disk.csv --policy lru,random,pdp --ways 16\n"
	"  cachefit curve week.json --when 09:00-17:00 --windows\n"
	"  sudo cachefit curve --json\n";

struct request {
	struct input_options input;
	struct policy_options policy;
	enum solver_method method;
	const char *sizes;
	bool distributions;
	bool json;
};

static const char *take_method(enum solver_method *method, const char *value)
{
	for (*method = 0; *method < NR_METHODS; ++*method) {
		if (!strcasecmp(value, method_names[*method]))
			return NULL;
	}
	return "expected two-class, one-class or ode";
}

static const char *take_option(int option, const char *value, void *data)
{
	struct request *request = data;
	autofree double *sizes = NULL;
	size_t count = 0;

	if (is_input_option(option))
		return take_input_option(&request->input, option, value);
	if (is_policy_option(option))
		return take_policy_option(&request->policy, option, value);
	switch (option) {
	case 'c':
		request->input.cgroup = value;
		return NULL;
	case 's':
		/* Checked now, and read once the unit is known. */
		request->sizes = value;
		return parse_sizes(value, 1, &sizes, &count);
	case 'm':
		return take_method(&request->method, value);
	case 'd':
		request->distributions = true;
		return NULL;
	default:
		request->json = true;
		return NULL;
	}
}

static int check_method(const struct request *request)
{
	size_t i;

	if (request->distributions && !request->sizes)
		return usage_error("--distributions needs --sizes");
	if (request->method != METHOD_ODE)
		return EXIT_DONE;
	if (request->distributions)
		return usage_error(
			"--distributions come from the age model, not from --method ode");
	for (i = 0; i < request->policy.nr_policies; i++) {
		if (request->policy.policies[i].kind != POLICY_RANDOM)
			return usage_error(
				"--method ode needs --policy random");
	}
	return EXIT_DONE;
}

static int parse_request(struct request *request, int argc, char **argv)
{
	static const struct option options[] = {
		HELP_OPTION,
		INPUT_OPTIONS,
		POLICY_OPTIONS,
		{ "cgroup", required_argument, NULL, 'c' },
		{ "sizes", required_argument, NULL, 's' },
		{ "method", required_argument, NULL, 'm' },
		{ "distributions", no_argument, NULL, 'd' },
		{ "json", no_argument, NULL, 'j' },
		{},
	};

	if (parse_options(argc, argv, ":h", options, take_option, request) ||
	    check_operands(argc, argv, 1))
		return EXIT_USAGE;
	if (input_options_finish(&request->input, argc - optind, request->json))
		return EXIT_USAGE;
	return policy_options_finish(&request->policy, CURVE_MAX_POLICIES) ?:
		       check_method(request);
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
		return EXIT_DONE;
	}
	why = parse_sizes(text, input->unit_bytes, sizes, count);
	if (input->profile.objects && sizes_are_in_bytes(text))
		why = "the objects of this input have no size: count them with bare numbers, or give --unit SIZE";
	for (i = 0; !why && request->distributions && i < *count; i++) {
		if (!(*sizes)[i])
			why = "an empty cache has no distributions";
	}
	return why ? usage_error("--sizes '%s': %s", text, why) : EXIT_DONE;
}

static void warn_of_all(const struct request *request,
			const struct input *input,
			const struct curve_report *report)
{
	double largest = 0;
	size_t i;

	input_warn(input);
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
		return EXIT_USAGE;
	report.sizes = sizes;
	reuses_init(&reuses, input->subject, &input->curve);
	for (i = 0; i < report.nr_predictors; i++) {
		predictors[i].reuses = &reuses;
		predictors[i].policy = request->policy.policies[i];
		predictors[i].method = request->method;
	}

	if (request->json)
		result = curve_report_json(&report);
	else
		curve_report_text(&std_out, &report);
	warn_of_all(request, input, &report);
	if (result)
		print_result(result);
	reuses_free(&reuses);
	return EXIT_DONE;
}

static int run(int argc, char **argv)
{
	struct request request = {};
	int status = parse_request(&request, argc, argv);
	struct input input = {};

	if (!status)
		status = input_load(&input, argv[optind], &request.input) ?
				 EXIT_FAILED :
				 show(&request, &input);
	input_free(&input);
	policy_options_free(&request.policy);
	return status;
}

const struct command curve_command = {
	.name = "curve",
	.summary = "show the miss ratio at each cache size",
	.help = help,
	.run = run,
	.csv = curve_csv,
};

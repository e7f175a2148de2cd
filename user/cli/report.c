// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include <cachefit/version.h>

#include "cli/peak_plan.h"
#include "cli/plan_checks.h"
#include "cli/report.h"
#include "model/caveats.h"
#include "plan/discrete.h"
#include "report/plan.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/json.h"
#include "util/output.h"
#include "util/units.h"

#define MAX_INPUTS 32

static const char help[] =
	"Usage: cachefit report [INPUT...] -o FILE.html [OPTION]...\n"
	"Writes one HTML file for whoever signs the order: what to buy, the curves, what\n"
	"other budgets would buy, how to share memory, and what all that assumes. Each\n"
	"INPUT, a profile or a trace, gets a plan. With none, it reads the module.\n"
	"\n"
	"  -o, --output FILE      the report to write\n"
	"  --budget N             recommend the fastest plan that costs at most N\n"
	"  --target-latency TIME  or the cheapest with this mean access time (default:\n"
	"                         the cheapest that saves 95% of what any could)\n"
	"  --devices FILE         your catalogue (default: illustrative prices)\n"
	"  --data SIZE            what the backing store must hold\n"
	"  --cgroup PATH          plan for this recorded cgroup\n"
	"  --memory SIZE          divide this much among the cgroups, or the inputs\n"
	"  --cache SIZE --ways N  or divide this processor's cache among the inputs\n"
	"  --title TEXT           the report's heading\n"
	"  --json                 also print the recommendations as JSON\n"
	"\n" INPUT_HELP "\n"
	"Examples:\n"
	"  cachefit report host.json -o host.html\n"
	"  cachefit report host.json --devices quote.csv --budget 2000 -o order.html\n"
	"  cachefit report mail.blktrace web.blktrace --memory 8G -o shares.html\n";

/* What a study points to, besides its input. */
struct groundwork {
	struct baseline baseline;
	struct problem problem;
	struct peak_plan peak;
};

static const char *take_option(int option, const char *value, void *data)
{
	struct report_request *request = data;

	if (is_input_option(option))
		return take_input_option(&request->input, option, value);
	switch (option) {
	case 'o':
		return take_output(&request->output, value);
	case 'b':
		return parse_number(value, &request->budget);
	case 't':
		return parse_time(value, 0, &request->target_s);
	case 'D':
		return parse_size(value, 1, &request->data_bytes);
	case 'm':
		return parse_capacity(value, &request->memory);
	case 'C':
		return parse_capacity(value, &request->cache_bytes);
	case 'w':
		return parse_ways(value, &request->ways);
	case 'd':
		request->devices = value;
		return NULL;
	case 'c':
		request->input.cgroup = value;
		return NULL;
	case 'T':
		request->title = value;
		return NULL;
	default:
		request->json = true;
		return NULL;
	}
}

static int check_request(const struct report_request *request)
{
	char *devices[] = { (char *)request->devices, NULL };

	if (!request->output)
		return usage_error(
			"name the report to write with -o FILE.html");
	if (request->nr_inputs > MAX_INPUTS)
		return usage_error("give at most %d inputs", MAX_INPUTS);
	if (!isnan(request->budget) && !isnan(request->target_s))
		return usage_error("give one of --budget and --target-latency");
	if (!request->cache_bytes != !request->ways)
		return usage_error("--cache and --ways go together");
	if (request->memory && request->ways)
		return usage_error("give one of --memory and --cache");
	if (file_among(request->output, request->paths) ||
	    file_among(request->output, devices))
		return usage_error("%s is an input, which would be lost",
				   request->output);
	return EXIT_DONE;
}

static int parse_request(struct report_request *request, int argc, char **argv)
{
	static const struct option options[] = {
		HELP_OPTION,
		INPUT_OPTIONS,
		{ "output", required_argument, NULL, 'o' },
		{ "budget", required_argument, NULL, 'b' },
		{ "target-latency", required_argument, NULL, 't' },
		{ "devices", required_argument, NULL, 'd' },
		{ "data", required_argument, NULL, 'D' },
		{ "cgroup", required_argument, NULL, 'c' },
		{ "memory", required_argument, NULL, 'm' },
		{ "cache", required_argument, NULL, 'C' },
		{ "ways", required_argument, NULL, 'w' },
		{ "title", required_argument, NULL, 'T' },
		{ "json", no_argument, NULL, 'j' },
		{},
	};

	if (parse_options(argc, argv, ":ho:", options, take_option, request))
		return EXIT_USAGE;
	request->paths = argv + optind;
	request->nr_inputs = argc - optind ?: 1;
	return input_options_finish(&request->input, argc - optind, request->json) ?:
		       check_request(request);
}

static int make_plan(struct study *study, struct groundwork *ground,
		     const struct report_request *request,
		     const struct input *input,
		     const struct catalogue *catalogue)
{
	struct advice *advice = &study->advice;

	ground->problem.curve = &input->curve;
	ground->problem.law = power_law_fit(&input->curve, input->unit_bytes);
	ground->baseline.profile = &input->profile;
	ground->baseline.subject = input->subject;
	ground->baseline.data_bytes = request->data_bytes;
	baseline_pose(&ground->baseline, catalogue, &ground->problem);
	*advice = (struct advice){
		.method = &discrete_method,
		.problem = &ground->problem,
		.baseline = &ground->baseline,
		.budget = request->budget,
		.target_s = request->target_s,
	};
	if (plan_check(advice, request->devices))
		return -1;
	study->own_goal = isnan(request->budget) && isnan(request->target_s);
	if (study->own_goal)
		advice->target_s = worthwhile_target_s(advice);
	advice_plan(advice);
	advice_compare(advice);
	peak_plan_make(&ground->peak, advice, input);
	frontier_build(&study->frontier, advice);
	return 0;
}

static int make_study(struct study *study, struct groundwork *ground,
		      const struct report_request *request,
		      const struct input *input,
		      const struct catalogue *catalogue)
{
	bool has_goal = !isnan(request->budget) || !isnan(request->target_s);
	char *obstacle = plan_obstacle(&input->profile, catalogue);

	study->profile = &input->profile;
	study->subject = input->subject;
	study->curve = &input->curve;
	study->obstacle = obstacle;
	if (obstacle && has_goal)
		return fail(&console, "%s: %s", study->source, obstacle);
	if (!obstacle && make_plan(study, ground, request, input, catalogue))
		return -1;

	if (request->nr_inputs > 1)
		console.subject = input->subject->kind == SUBJECT_TRACE ?
					  input->subject->name :
					  study->source;
	input_warn(input);
	if (!obstacle)
		warn_of_assumptions(&study->advice, &console);
	console.subject = NULL;
	return 0;
}

static void print_json(const struct page *page, const char *path)
{
	json_t *result = json_object(), *plans = json_array();
	size_t i;

	for (i = 0; i < page->nr_studies; i++) {
		const struct study *study = &page->studies[i];

		json_array_append_new(
			plans, study->obstacle ? json_null() :
						 advice_json(&study->advice));
	}
	json_put(result, "file", json_text(path));
	json_put(result, "plans", plans);
	print_result(result);
}

static int save(const struct page *page, const struct report_request *request,
		const char *currency)
{
	struct output file = {};
	int err = output_open(&file, request->output, &console);
	size_t i;

	if (!err) {
		page_write(&(struct printer){ .stream = file.stream,
					      .currency = currency },
			   page);
		err = output_commit(&file);
	}
	output_close(&file);
	if (err)
		return -1;
	if (request->json)
		print_json(page, request->output);
	else
		inform(&console, "Saved %s. Any browser opens and prints it.",
		       request->output);
	for (i = 0; i < page->nr_studies; i++) {
		const struct study *study = &page->studies[i];

		if (!study->obstacle && !study->advice.found)
			err = fail(
				&console,
				"%s: no plan reaches %s, so the report has the best possible",
				study->source,
				format_time(request->target_s).text);
	}
	return err;
}

static int make_report(const struct report_request *request,
		       const struct catalogue *catalogue)
{
	size_t count = request->nr_inputs, i;
	autofree struct groundwork *grounds = xcalloc(count, sizeof(*grounds));
	autofree struct input *inputs = xcalloc(count, sizeof(*inputs));
	autofree struct study *studies = xcalloc(count, sizeof(*studies));
	autofree struct report_splits *splits = xcalloc(1, sizeof(*splits));
	struct page page = {
		.title = request->title,
		.version = CACHEFIT_VERSION,
		.diag = &console,
		.studies = studies,
		.nr_studies = count,
	};
	int err = 0;

	for (i = 0; !err && i < count; i++) {
		const char *path = request->paths[i];

		studies[i].source = input_name(path, &request->input);
		err = input_load(&inputs[i], path, &request->input) ?:
			      make_study(&studies[i], &grounds[i], request,
					 &inputs[i], catalogue);
	}
	err = err ?: report_split(splits, request, inputs, &page);
	err = err ?: save(&page, request, catalogue->currency);
	report_splits_free(splits);
	while (i--) {
		free(studies[i].source);
		free(studies[i].obstacle);
		peak_plan_free(&grounds[i].peak);
		input_free(&inputs[i]);
	}
	return err;
}

static int run(int argc, char **argv)
{
	struct report_request request = {
		.budget = NAN,
		.target_s = NAN,
		.data_bytes = NAN,
	};
	struct catalogue catalogue = {};
	int status = parse_request(&request, argc, argv);

	if (!status && (output_probe(request.output, &console) ||
			catalogue_load(&catalogue, request.devices, &console) ||
			make_report(&request, &catalogue)))
		status = EXIT_FAILED;
	catalogue_free(&catalogue);
	return status;
}

const struct command report_command = {
	.name = "report",
	.summary = "write the advice as one HTML file",
	.help = help,
	.run = run,
};

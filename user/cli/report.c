// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "cli/report.h"
#include "report/plan.h"
#include "util/file.h"
#include "util/json.h"
#include "util/output.h"

#define MAX_INPUTS 32

#define REQUEST struct report_request
static const struct option_row options[] = {
	{ "output", "FILE", TEXT(output), .check = check_output, .letter = 'o',
	  .help = "the report to write" },
	{ "title", "TEXT", TEXT(title), .help = "its heading" },
	{ "memory", "SIZE", NUMBER(memory, parse_capacity),
	  .help = "divide this much among the cgroups, or the inputs" },
	{ "cache", "SIZE", NUMBER(llc.cache_bytes, parse_capacity),
	  .help = "or divide this processor's cache among the inputs; --ways then gives its ways" },
	{},
};

static int check_request(struct report_request *request, char **paths,
			 size_t nr_paths)
{
	char *devices[] = { (char *)request->plan.question.devices, NULL };
	char *ranks[] = { (char *)request->plan.policy.ranks_path, NULL };
	u64 *ways = &request->plan.policy.ways;

	if (!request->output)
		return usage_error(
			"name the report to write with -o FILE.html");
	if (nr_paths > MAX_INPUTS)
		return usage_error("give at most %d inputs", MAX_INPUTS);
	if (request->llc.cache_bytes) {
		if (!*ways)
			return usage_error("--cache and --ways go together");
		if (refuse_value("ways", figure_of("%llu", *ways).text,
				 parse_ways(figure_of("%llu", *ways).text,
					    &request->llc.ways)))
			return -1;
		*ways = 0;
	}
	if (request->memory && request->llc.ways)
		return usage_error("give one of --memory and --cache");
	if (file_among(request->output, paths) ||
	    file_among(request->output, devices) ||
	    file_among(request->output, ranks))
		return usage_error("%s is an input, which would be lost",
				   request->output);
	return 0;
}

static json_t *report_json(const struct page *page, const char *path)
{
	json_t *plans = json_array(), *plan;
	size_t i;

	for (i = 0; i < page->nr_answers; i++) {
		const struct plan_answer *answer = &page->answers[i];

		plan = answer->obstacle ? json_null() :
					  advice_json(&answer->advice);
		if (answer->sweep)
			json_object_update_new(plan, sweep_json(answer));
		json_add(plans, plan);
	}
	return json_pack("{s:o, s:o}", "file", json_text(path), "plans", plans);
}

static int save(const struct page *page, const struct report_request *request)
{
	struct printer out = {
		.currency = request->plan.question.catalogue.currency
	};
	struct output file = {};
	int err = output_open(&file, request->output, &console);
	size_t i;

	if (!err) {
		out.stream = file.stream;
		page_write(&out, page);
		err = output_commit(&file);
	}
	output_close(&file);
	if (err)
		return -1;
	if (cli.json)
		print_result(report_json(page, request->output));
	else
		inform(&console, "Saved %s. Any browser opens and prints it.",
		       request->output);
	for (i = 0; i < page->nr_answers; i++) {
		const struct plan_answer *answer = &page->answers[i];

		if (!answer->obstacle && !answer->advice.found)
			err = failure(
				"%s: no plan reaches %s, so the report has the best possible",
				answer->source ?: "the power law",
				format_time(answer->advice.target_s).text);
	}
	return err;
}

static int solve(const struct report_request *request, const char *path,
		 bool several, struct input *input, struct plan_answer *answer)
{
	if (plan_request_solve(&request->plan, path, input, answer))
		return -1;
	if (several)
		console.subject = input->subject->kind == SUBJECT_TRACE ?
					  input->subject->name :
					  input->source;
	diag_forward(&console, &answer->warnings);
	console.subject = NULL;
	return 0;
}

static int make_report(struct report_request *request, char **paths,
		       size_t count)
{
	autofree struct input *inputs = xcalloc(count, sizeof(*inputs));
	autofree struct plan_answer *answers = xcalloc(count, sizeof(*answers));
	autofree struct report_splits *splits = xcalloc(1, sizeof(*splits));
	struct workload_set *set = &request->llc.share.set;
	struct page page = {
		.title = request->title,
		.answers = answers,
		.nr_answers = count,
		.diag = &console,
	};
	int err = 0;
	size_t i;

	for (i = 0; !err && i < count; i++)
		err = solve(request, paths[i], count > 1, &inputs[i],
			    &answers[i]);
	*set = (struct workload_set){ .diag = &console,
				      .inputs = inputs,
				      .nr_inputs = count };
	/* The module gave its input the host alone, so it is read again. */
	if (!err && inputs->subject && !*paths &&
	    !request->plan.input.prometheus) {
		set->inputs = &splits->live;
		err = input_read(&splits->live, NULL,
				 &(struct input_options){ .every_cgroup =
								  true });
	}
	if (!err && !inputs->subject && (request->memory || request->llc.ways))
		err = usage_error(
			"--memory and --cache need a profile or a trace");
	err = err || report_split(splits, request, &page) ||
	      save(&page, request);

	workload_set_free(set);
	llc_free(&splits->resctrl, &splits->llc_report);
	input_free(&splits->live);
	while (i--) {
		plan_answer_free(&answers[i]);
		input_free(&inputs[i]);
	}
	return err;
}

static int run(int argc, char **argv)
{
	struct report_request request = { .llc.miss_cost = DEFAULT_MISS_COST };
	int err;

	plan_request_init(&request.plan);
	request.plan.question.wants_frontier = true;
	err = parse_options(argc, argv, &request) ||
	      check_request(&request, argv + optind, argc - optind) ||
	      plan_request_finish(&request.plan, argc - optind) ||
	      output_probe(request.output, &console) ||
	      make_report(&request, argv + optind, argc - optind ?: 1);
	plan_request_free(&request.plan);
	return err;
}

const struct command report_command = {
	.name = "report",
	.summary = "write the advice as one HTML file",
	.usage =
		"[INPUT...] -o FILE.html [OPTION]...\n"
		"Writes one HTML file for whoever signs the order: what to buy, the curves, what\n"
		"other budgets would buy, how to share memory, and what all that assumes. Each\n"
		"INPUT, a profile or a trace, gets a plan. With none, it reads the module.\n",
	.options = GROUPS(
		{ "Options", options, 0 },
		PLAN_OPTIONS(
			"As for plan. With no goal, it takes the cheapest plan that saves 95% of what\nany could",
			offsetof(REQUEST, plan)),
		INPUT_OPTIONS(plan.input)),
	.examples =
		"  cachefit report host.json -o host.html\n"
		"  cachefit report host.json --devices quote.csv --budget 2000 -o order.html\n"
		"  cachefit report mail.blktrace web.blktrace --memory 8G -o shares.html\n",
	.most_operands = ANY_NUMBER,
	.run = run,
	.csv = report_csv,
};

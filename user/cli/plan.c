// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/plan_options.h"
#include "report/plan.h"

#define REQUEST struct plan_request

static int show(const struct plan_answer *answer)
{
	const struct advice *advice = &answer->advice;

	if (cli.json)
		print_result(answer->sweep ? sweep_json(answer) :
					     advice_json(advice));
	else if (answer->sweep)
		sweep_text(&std_out, answer);
	else
		plan_report_text(&std_out, advice);
	diag_forward(&console, &answer->warnings);
	if (advice->found || answer->sweep)
		return 0;
	return failure("no plan reaches %s: the best possible is %s, for %s",
		       format_time(advice->target_s).text,
		       format_time(advice->plan.access_s).text,
		       format_money(advice->plan.cost).text);
}

static int run(int argc, char **argv)
{
	struct plan_request request = {};
	struct plan_answer answer = {};
	struct input input = {};
	int err;

	plan_request_init(&request);
	err = parse_options(argc, argv, &request) ||
	      plan_request_finish(&request, argc - optind) ||
	      plan_request_solve(&request, argv[optind], &input, &answer) ||
	      show(&answer);
	plan_answer_free(&answer);
	input_free(&input);
	plan_request_free(&request);
	return err;
}

const struct command plan_command = {
	.name = "plan",
	.summary = "say what RAM, SSD and disk to buy",
	.usage =
		"[INPUT] GOAL [OPTION]...\n"
		"Says what RAM, SSD and disk to buy. INPUT is a profile or a trace, or - for\n"
		"standard input. Without one, it plans from all that the module has seen.\n"
		"GOAL is one of --budget, --target-latency and --sweep.\n",
	.options = GROUPS(PLAN_OPTIONS("Options", 0), INPUT_OPTIONS(input)),
	.examples =
		"  cachefit plan host.json --budget 2000\n"
		"  cachefit plan host.json --target-latency 200us --devices quote.csv\n"
		"  cachefit plan host.json --budget 2000 --policy 'NVMe SSD=random'\n"
		"  cachefit plan --prometheus http://localhost:9090 --selector job=db --budget 900\n"
		"  cachefit plan --hit 50%:8G --hit 95%:400G --data 20TB --sweep 600:5000\n"
		"  cachefit plan --alpha 2.91 --beta 440M --method formula --budget 2000\n",
	.most_operands = 1,
	.run = run,
	.csv = plan_csv,
};

// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/cli.h"
#include "collect/findings.h"
#include "report/printer.h"
#include "util/json.h"

static const char *const verdict_names[] = {
	[VERDICT_OK] = "ok",
	[VERDICT_NOTE] = "note",
	[VERDICT_PROBLEM] = "problem",
};

static void print_text(const struct findings *found, bool ready)
{
	const struct finding *end = found->list + found->count, *finding;
	struct table table = { .columns = "lll" };

	for (finding = found->list; finding < end; finding++) {
		table_add(&table, verdict_names[finding->verdict],
			  finding->check, finding->detail);
	}
	table_print(&std_out, &table);
	putchar('\n');
	for (finding = found->list; finding < end; finding++) {
		if (!finding->remedy)
			continue;
		say(&std_out, "%s: %s", finding->check, finding->remedy);
		end_paragraph(&std_out, 1);
	}
	puts(ready ? "Ready to record." : "Not ready to record.");
}

static void print_json(const struct findings *found, bool ready)
{
	json_t *result = json_pack("{sb}", "ready", ready);
	json_t *checks = put_list(result, "checks");
	size_t i;

	for (i = 0; i < found->count; i++) {
		const struct finding *finding = &found->list[i];
		json_t *check = add_object(checks);

		put_text(check, "name", finding->check);
		put_text(check, "status", verdict_names[finding->verdict]);
		put_text(check, "detail", finding->detail);
		put_text(check, "remedy", finding->remedy);
	}
	print_result(result);
}

struct request {
	bool cpu;
};

#define REQUEST struct request
static const struct option_row options[] = {
	{ "cpu", FLAG(cpu),
	  .help = "check for 'record --cpu' alone, which needs no module" },
	{},
};

static int run(int argc, char **argv)
{
	struct request request = {};
	struct findings found;
	bool ready = true;
	size_t i;

	if (parse_options(argc, argv, &request))
		return -1;

	doctor_run(&found, request.cpu);
	for (i = 0; i < found.count; i++)
		ready &= found.list[i].verdict != VERDICT_PROBLEM;
	(cli.json ? print_json : print_text)(&found, ready);
	findings_free(&found);
	return ready ? 0 : -1;
}

const struct command doctor_command = {
	.name = "doctor",
	.summary = "check whether this machine can record",
	.usage =
		"[OPTION]...\n"
		"Checks whether this machine can record, and says what to do if not.\n"
		"It changes nothing. The exit status is 1 if recording cannot work yet.\n",
	.options = GROUPS({ "Options", options, 0 }),
	.examples = "  sudo cachefit doctor\n"
		    "  sudo cachefit doctor --cpu\n",
	.run = run,
	.csv = doctor_csv,
};

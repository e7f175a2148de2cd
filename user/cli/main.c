// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include <cachefit/version.h>

#include "cli/cli.h"
#include "util/alloc.h"
#include "util/output.h"

static const struct command *const commands[] = {
	&doctor_command, &record_command,   &import_command,  &merge_command,
	&curve_command,	 &simulate_command, &formula_command, &plan_command,
	&split_command,	 &llc_command,	    &loops_command,   &report_command,
	&top_command,	 &export_command,
};

static void print_help(FILE *stream)
{
	size_t i;

	fputs("Usage: cachefit COMMAND [OPTION]...\n"
	      "Tells what more or less cache would do, and what to buy.\n\n",
	      stream);
	for (i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(stream, "  %-8s %s\n", commands[i]->name,
			commands[i]->summary);
	fputs("\nEach command takes --help and --json. --version prints the release.\n"
	      "\nExamples:\n"
	      "  cachefit record --duration 1h -o host.json\n"
	      "  cachefit curve host.json\n"
	      "  cachefit plan host.json --budget 2000\n",
	      stream);
}

static const struct command *find_command(const char *name)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(commands); i++) {
		if (!strcmp(name, commands[i]->name))
			return commands[i];
	}
	return NULL;
}

static int dispatch(int argc, char **argv)
{
	const char *name = argv[1];

	if (argc < 2) {
		print_help(stderr);
		exit(EXIT_USAGE);
	}
	if (!strcmp(name, "--version")) {
		puts("cachefit " CACHEFIT_VERSION);
		return EXIT_DONE;
	}
	if (!strcmp(name, "help") || !strcmp(name, "--help") ||
	    !strcmp(name, "-h")) {
		if (argc > 2 && find_command(argv[2]))
			fputs(find_command(argv[2])->help, stdout);
		else
			print_help(stdout);
		return EXIT_DONE;
	}
	current_command = find_command(name);
	if (!current_command)
		return usage_error("unknown command '%s'", name);
	return current_command->run(argc - 1, argv + 1);
}

int main(int argc, char **argv)
{
	console_open();
	return console_close(dispatch(argc, argv));
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include <cachefit/version.h>

#include "cli/cli.h"

static const struct command *const commands[] = {
	&doctor_command, &record_command,   &import_command,  &merge_command,
	&curve_command,	 &simulate_command, &formula_command, &plan_command,
	&split_command,	 &llc_command,	    &loops_command,   &report_command,
	&top_command,	 &export_command,
};

static void print_commands(FILE *stream)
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

/* For the shell: the commands, or what one of them takes. */
static void complete(const struct command *command)
{
	size_t i;

	if (command)
		return print_completions(command);
	for (i = 0; i < ARRAY_SIZE(commands); i++)
		puts(commands[i]->name);
}

static int dispatch(int argc, char **argv)
{
	const struct command *about = argc > 2 ? find_command(argv[2]) : NULL;
	const char *name = argv[1];

	cli.command = find_command(name);
	if (cli.command)
		return cli.command->run(argc - 1, argv + 1);
	if (!strcmp(name, "--version")) {
		puts("cachefit " CACHEFIT_VERSION);
	} else if (!strcmp(name, "--complete")) {
		complete(about);
	} else if (!strcmp(name, "help") || !strcmp(name, "--help") ||
		   !strcmp(name, "-h")) {
		if (about)
			print_help(about);
		else
			print_commands(stdout);
	} else {
		while (*++argv)
			cli.json |= !strcmp(*argv, "--json");
		return usage_error("unknown command '%s'", name);
	}
	return 0;
}

int main(int argc, char **argv)
{
	if (argc < 2) {
		print_commands(stderr);
		return EXIT_USAGE;
	}
	console_open();
	return console_close(dispatch(argc, argv));
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "cli/cli.h"
#include "util/alloc.h"
#include "util/json.h"
#include "util/text.h"
#include "util/units.h"

#define OPTION_CSV 0x1000

const struct command *current_command;

static const char *name_of(const struct option *options, int option)
{
	while (options->name && options->val != option)
		options++;
	return options->name;
}

/* A copy of @options, with --csv if the command has it. Also finds --json. */
static struct option *with_csv(const struct option *options, int *json_option)
{
	struct option *all = NULL;
	size_t count = 0;

	for (; options->name; options++) {
		*append(all, count) = *options;
		if (!strcmp(options->name, "json"))
			*json_option = options->val;
	}
	if (current_command->csv)
		*append(all, count) =
			(struct option){ "csv", no_argument, NULL, OPTION_CSV };
	*append(all, count) = (struct option){};
	return all;
}

int parse_options(int argc, char **argv, const char *letters,
		  const struct option *options,
		  const char *(*take)(int option, const char *value,
				      void *request),
		  void *request)
{
	int option, json_option = 0;
	autofree struct option *all = with_csv(options, &json_option);
	bool json = false, csv = false;

	opterr = 0;
	cli.command = current_command->name;
	while ((option = getopt_long(argc, argv, letters, all, NULL)) != -1) {
		const char *why;

		if (option == 'h') {
			fputs(current_command->help, stdout);
			exit(EXIT_DONE);
		}
		if (option == ':')
			return usage_error("%s needs a value",
					   argv[optind - 1]);
		if (option == '?' && optopt &&
		    !text_starts(argv[optind - 1], "--"))
			return usage_error("unknown option -%c", optopt);
		if (option == '?')
			return usage_error("unknown option %s",
					   argv[optind - 1]);
		json |= option == json_option;
		csv |= option == OPTION_CSV;
		why = take(option == OPTION_CSV ? json_option : option, optarg,
			   request);
		if (why)
			return usage_error("--%s '%s': %s",
					   name_of(options, option), optarg,
					   why);
	}
	if (json && csv)
		return usage_error("give one of --json and --csv");
	cli.json = json || csv;
	cli.csv = csv ? current_command->csv : NULL;
	return EXIT_DONE;
}

int check_operands(int argc, char **argv, int most)
{
	if (argc - optind <= most)
		return EXIT_DONE;
	return usage_error("unexpected argument '%s'", argv[optind + most]);
}

const char *take_output(const char **output, const char *value)
{
	*output = value;
	return strcmp(value, "-") ? NULL : "give the name of a file";
}

const char *parse_capacity(const char *text, double *bytes)
{
	const char *why = parse_size(text, 0, bytes);

	if (!why && !*bytes)
		return "it cannot be 0";
	return why;
}

const char *parse_list(const char *text,
		       const char *(*parse)(const char *item, double *value,
					    const void *data),
		       const void *data, double **values, size_t *count)
{
	autofree char *copy = xstrdup(text);
	const char *why = NULL;
	char *rest = copy;

	while (rest && !why) {
		if (*count == MAX_LIST_ITEMS)
			return "a list holds at most 10,000 values";
		why = parse(text_trim(strsep(&rest, ",")),
			    append(*values, *count), data);
	}
	return why;
}

static const char *parse_units(const char *item, double *units,
			       const void *unit)
{
	double unit_bytes = *(const double *)unit, bytes = 0;
	const char *why = parse_size(item, unit_bytes, &bytes);

	*units = floor(bytes / unit_bytes);
	return why;
}

const char *parse_sizes(const char *text, double unit_bytes, double **sizes,
			size_t *count)
{
	return parse_list(text, parse_units, &unit_bytes, sizes, count);
}

bool sizes_are_in_bytes(const char *text)
{
	return strpbrk(text, "bBkKmMgGtTpP");
}

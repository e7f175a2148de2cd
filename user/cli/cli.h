/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_CLI_H
#define CACHEFIT_CLI_CLI_H

/* What the commands share. */

#include <getopt.h>

#include "cli/console.h"
#include "profile/profile.h"
#include "report/json/csv_tables.h"
#include "util/diag.h"

enum {
	EXIT_DONE,
	EXIT_FAILED,
	EXIT_USAGE,
};

struct command {
	const char *name;
	const char *summary;
	const char *help;
	int (*run)(int argc, char **argv);
	/* If set, the command takes --csv, which it sees as its --json. */
	const struct csv_table *csv;
};

extern const struct command doctor_command, record_command, import_command,
	merge_command, curve_command, simulate_command, formula_command,
	plan_command, split_command, llc_command, loops_command, report_command,
	top_command, export_command;

/* Set once a command has been chosen. */
extern const struct command *current_command;

/*
 * getopt_long(), which also answers --help and reports bad options. A command's
 * table starts with HELP_OPTION. @take returns NULL, or why the value is wrong.
 * Returns an exit status, with optind at the first operand.
 */
#define HELP_OPTION                            \
	{                                      \
		"help", no_argument, NULL, 'h' \
	}

int parse_options(int argc, char **argv, const char *letters,
		  const struct option *options,
		  const char *(*take)(int option, const char *value,
				      void *request),
		  void *request);

/* After that, refuses more than @most operands. Returns an exit status. */
int check_operands(int argc, char **argv, int most);

/* For -o. Returns NULL, or why the value is wrong. */
const char *take_output(const char **output, const char *value);
/* A size with a unit, above 0. Returns NULL, or why it is wrong. */
const char *parse_capacity(const char *text, double *bytes);
/* A comma-separated list. @parse returns NULL, or why an item is wrong. */
#define MAX_LIST_ITEMS 10000

const char *parse_list(const char *text,
		       const char *(*parse)(const char *item, double *value,
					    const void *data),
		       const void *data, double **values, size_t *count);

/* A list for --sizes, in whole units. A bare number counts units. */
const char *parse_sizes(const char *text, double unit_bytes, double **sizes,
			size_t *count);
/* Whether any size of a valid list has a unit. */
bool sizes_are_in_bytes(const char *text);

void summarize_saved(const struct profile *profile, const char *path,
		     bool json);
int save_and_summarize(const struct profile *profile, const char *path,
		       bool json);

#endif

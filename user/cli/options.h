/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_OPTIONS_H
#define CACHEFIT_CLI_OPTIONS_H

/* A command's options, one row each. Parsing, help and completion follow. */

#include <float.h>
#include <limits.h>
#include <math.h>
#include <stddef.h>
#include <unistd.h>

#include <cachefit/portable.h>

#include "cli/console.h"
#include "util/text.h"

enum option_type {
	OPTION_FLAG,
	OPTION_TEXT,
	OPTION_TEXTS,
	OPTION_NUMBER,
	OPTION_COUNT,
	OPTION_CHOICE,
	OPTION_CUSTOM,
};

/**
 * struct option_row - the functions return NULL, or why the value is wrong
 * @name: without the dashes; NULL ends a table
 * @value: what the help calls it, or NULL for a flag
 * @type: set by one of the macros below, like the next four
 * @offset: of the member that gets the value
 * @check: of a text, or NULL
 * @parse: a number
 * @take: anything else
 * @help: one sentence, in lower case
 * @letter: its short form, or 0
 * @choices: as in "a|b", for completion; by default @value, if it has a bar
 * @least: of a number or a count
 * @most: likewise
 * @beyond: why one past those is wrong; NULL if there are no bounds
 */
struct option_row {
	const char *name;
	const char *value;
	enum option_type type;
	unsigned int offset;
	const char *(*check)(const char *text);
	const char *(*parse)(const char *text, double *number);
	const char *(*take)(const char *text, void *member);
	const char *help;
	char letter;
	const char *choices;
	double least;
	double most;
	const char *beyond;
};

/* A file defines REQUEST as the structure that its table fills in. */
#define MEMBER(ctype, member)                             \
	_Generic(((REQUEST *)NULL)->member, typeof(ctype) \
		 : offsetof(REQUEST, member))
#define FLAG(member) NULL, OPTION_FLAG, MEMBER(bool, member)
#define TEXT(member) OPTION_TEXT, MEMBER(const char *, member)
#define TEXTS(member) OPTION_TEXTS, MEMBER(struct texts, member)
#define NUMBER(member, parser) \
	OPTION_NUMBER, MEMBER(double, member), .parse = (parser)
#define COUNT(member) OPTION_COUNT, MEMBER(u64, member)
/* It stores the choice's position. */
#define CHOICE(member) OPTION_CHOICE, MEMBER(unsigned int, member)
#define CUSTOM(member, taker) \
	OPTION_CUSTOM, offsetof(REQUEST, member), .take = (taker)
/* For a function that needs all of the structure. */
#define WHOLE(taker) OPTION_CUSTOM, 0, .take = (taker)
#define WITHIN(low, high, why) .least = (low), .most = (high), .beyond = (why)
#define ABOVE_0 WITHIN(DBL_TRUE_MIN, INFINITY, "it must be above 0")

/* Rows for the structure at @offset. With no @title it continues the last. */
struct option_group {
	const char *title;
	const struct option_row *rows;
	size_t offset;
};

#define GROUPS(...) ((const struct option_group[]){ __VA_ARGS__, {} })
#define ANY_NUMBER INT_MAX

/**
 * struct command - all that is known of one before it runs
 * @name: as it is typed
 * @summary: for the list of commands
 * @usage: its help starts so
 * @options: but for --help, --json and --csv, which parse_options() adds
 * @examples: its help ends so
 * @most_operands: the rest are refused
 * @operand_choices: as in "a|b", for completion, or NULL for files
 * @runs_a_command: its options end at the first operand
 * @csv: if set, it takes --csv
 * @run: returns other than 0 after reporting an error
 */
struct command {
	const char *name;
	const char *summary;
	const char *usage;
	const struct option_group *options;
	const char *examples;
	int most_operands;
	const char *operand_choices;
	bool runs_a_command;
	const struct csv_table *csv;
	int (*run)(int argc, char **argv);
};

/* For cli.command. It answers --help, and leaves optind at the first operand. */
int parse_options(int argc, char **argv, void *request);
/* For a value that is read later. Gives 0 if there is no reason @why. */
int refuse_value(const char *name, const char *text, const char *why);

void print_help(const struct command *command);
/* A line for each option: its name, that of its value, and any choices. */
void print_completions(const struct command *command);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
#include <getopt.h>
#include <stdlib.h>

#include "cli/options.h"

#define HELP_COLUMN 25
#define HELP_WIDTH 79
/* getopt_long() gives a row as its letter, or as its index from here. */
#define FIRST_INDEX 256

struct common {
	bool json;
	bool csv;
	bool help;
};

#define REQUEST struct common
static const struct option_row common_rows[] = {
	{ "csv", FLAG(csv), .help = "print the result as CSV" },
	{ "json", FLAG(json),
	  .help = "print the result, or the error, as JSON" },
	{ "help", FLAG(help), .help = "print this", .letter = 'h' },
	{},
};

/* @title is set for the first row of a group, and @group is NULL if it is common. */
struct entry {
	const struct option_row *row;
	const struct option_group *group;
	const char *title;
};

/* All that the command takes, ending with zeros. Free it. */
static struct entry *list_entries(const struct command *command)
{
	const struct option_row *first = common_rows + !command->csv, *row;
	const struct option_group *group;
	struct entry *all = NULL;
	size_t count = 0;

	for (group = command->options; group->rows; group++) {
		for (row = group->rows; row->name; row++)
			*append(all, count) = (struct entry){
				row, group,
				row == group->rows ? group->title : NULL
			};
	}
	for (row = first; row->name; row++)
		*append(all, count) =
			(struct entry){ row, NULL,
					row == first ? "Output" : NULL };
	*append(all, count) = (struct entry){};
	return all;
}

static const char *choices_of(const struct option_row *row)
{
	if (!row->choices && row->value && strchr(row->value, '|'))
		return row->value;
	return row->choices;
}

static int take_choice(const struct option_row *row, const char *text,
		       unsigned int *position)
{
	autofree char *choices = xstrdup(choices_of(row));
	autofree char *why = NULL;
	char *rest = choices;

	for (*position = 0; rest; ++*position) {
		const char *choice = strsep(&rest, "|");

		if (!strcasecmp(text, choice))
			return 0;
		text_append(&why, "%s %s",
			    !why ? "expected" :
			    rest ? "," :
				   " or",
			    choice);
	}
	return refuse_value(row->name, text, why);
}

static int take(const struct option_row *row, const char *text, void *member)
{
	struct texts *texts = member;
	const char *why = NULL;
	double number = 0;

	switch (row->type) {
	case OPTION_FLAG:
		*(bool *)member = true;
		break;
	case OPTION_TEXT:
		*(const char **)member = text;
		why = row->check ? row->check(text) : NULL;
		break;
	case OPTION_TEXTS:
		*append(texts->items, texts->count) = text;
		number = (double)texts->count;
		break;
	case OPTION_NUMBER:
		why = row->parse(text, member);
		number = *(double *)member;
		break;
	case OPTION_COUNT:
		why = parse_count(text, member);
		number = (double)*(u64 *)member;
		break;
	case OPTION_CHOICE:
		return take_choice(row, text, member);
	case OPTION_CUSTOM:
		why = row->take(text, member);
	}
	if (!why && (number < row->least || number > row->most))
		why = row->beyond;
	return refuse_value(row->name, text, why);
}

int refuse_value(const char *name, const char *text, const char *why)
{
	return why ? usage_error("--%s '%s': %s", name, text, why) : 0;
}

static int refuse_option(int code, const char *word)
{
	if (code == ':')
		return usage_error("%s needs a value", word);
	if (optopt && !text_starts(word, "--"))
		return usage_error("unknown option -%c", optopt);
	return usage_error("unknown option %s", word);
}

int parse_options(int argc, char **argv, void *request)
{
	autofree struct entry *all = list_entries(cli.command);
	autofree struct option *options = NULL;
	char letters[2 * FIRST_INDEX] = "", *end;
	struct common common = {};
	size_t count = 0, i;
	int code, err = 0;

	end = stpcpy(letters, cli.command->runs_a_command ? "+:" : ":");
	for (i = 0; all[i].row; i++) {
		const struct option_row *row = all[i].row;

		*append(options, count) =
			(struct option){ row->name, !!row->value, NULL,
					 row->letter ?: FIRST_INDEX + (int)i };
		if (row->letter)
			end += sprintf(end, row->value ? "%c:" : "%c",
				       row->letter);
	}
	*append(options, count) = (struct option){};

	/* It reads on after an error, since --json may yet come. */
	opterr = 0;
	while ((code = getopt_long(argc, argv, letters, options, NULL)) != -1) {
		for (i = 0; options[i].name && options[i].val != code; i++)
			;
		if (!all[i].row)
			err = err ?: refuse_option(code, argv[optind - 1]);
		else if (!all[i].group)
			take(all[i].row, "",
			     (char *)&common + all[i].row->offset);
		else if (!err)
			err = take(all[i].row, optarg,
				   (char *)request + all[i].group->offset +
					   all[i].row->offset);
		if (common.help && !err) {
			print_help(cli.command);
			exit(console_close(0));
		}
	}
	cli.json = common.json || common.csv;
	cli.csv = common.csv ? cli.command->csv : NULL;
	if (!err && common.json && common.csv)
		return usage_error("give one of --json and --csv");
	if (!err && argc - optind > cli.command->most_operands)
		return usage_error("unexpected argument '%s'",
				   argv[optind + cli.command->most_operands]);
	return err;
}

static void print_row(const struct option_row *row)
{
	const char *word = row->help;
	int column = printf(row->letter ? "  -%c, " : "  ", row->letter);

	column += printf("--%s%s%s", row->name, row->value ? " " : "",
			 row->value ?: "");
	while (*word) {
		int length = (int)strcspn(word, " "), start;

		if (word == row->help ? column + 2 > HELP_COLUMN :
					column + 1 + length > HELP_WIDTH) {
			putchar('\n');
			column = 0;
		}
		start = column < HELP_COLUMN ? HELP_COLUMN : column + 1;
		column += printf("%*s%.*s", start - column, "", length, word);
		word += length + !!word[length];
	}
	putchar('\n');
}

void print_help(const struct command *command)
{
	autofree struct entry *all = list_entries(command);
	const struct entry *entry;

	printf("Usage: cachefit %s %s", command->name, command->usage);
	for (entry = all; entry->row; entry++) {
		if (entry->title)
			printf("\n%s:\n", entry->title);
		print_row(entry->row);
	}
	printf("\nExamples:\n%s", command->examples);
}

void print_completions(const struct command *command)
{
	autofree struct entry *all = list_entries(command);
	const struct option_row *row;
	size_t i;

	for (i = 0; (row = all[i].row); i++) {
		printf("--%s %s %s\n", row->name, row->value ?: "",
		       choices_of(row) ?: "");
		if (row->letter)
			printf("-%c %s\n", row->letter, row->value ?: "");
	}
	if (command->operand_choices)
		printf("operand NAME %s\n", command->operand_choices);
}

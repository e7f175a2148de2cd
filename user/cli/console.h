/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_CONSOLE_H
#define CACHEFIT_CLI_CONSOLE_H

/* Standard output, standard error and the exit status: only cli has them. */

#include "report/printer.h"
#include "util/csv_write.h"
#include "util/diag.h"

#define EXIT_USAGE 2

extern struct diag console;
extern struct printer std_out;

/**
 * struct console_mode - what the command line asked for
 * @command: once it is known
 * @json: results are built as JSON, for --json and --csv alike
 * @csv: with --csv, what to print of them
 * @make_way: if set, it runs before each message, to take away what hides it
 */
extern struct console_mode {
	const struct command *command;
	bool json;
	const struct csv_table *csv;
	void (*make_way)(void);
} cli;

#define usage_error(...) misuse(&console, __VA_ARGS__)
#define failure(...) fail(&console, __VA_ARGS__)

/* Makes the libraries' failures end the program with a message. */
void console_open(void);
/* Prints any result, with the error if @err. Returns the exit status. */
int console_close(int err);

/* Takes over @result, which waits so that an error can still join it. */
void print_result(json_t *result);
/* For a command that goes on: prints it now. */
void flush_result(void);
/* For what commands share: adds @value to an array in the result to come. */
void append_to_result(const char *key, json_t *value);

#endif

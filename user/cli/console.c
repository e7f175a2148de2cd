// SPDX-License-Identifier: GPL-2.0-or-later
#include <gsl/gsl_errno.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "cli/options.h"
#include "util/json.h"

#define LOG_PROGRESS_EVERY_S 30
#define CLEAR_LINE "\r\033[K"
#define MAX_ERROR_LINES 1000

static void take_message(enum message_kind kind, const char *text);

struct diag console = { .listener = take_message };
struct printer std_out;
struct console_mode cli;

static json_t *result, *appended;
/* The first error, and all that was said after it. */
static json_t *error_lines;
static bool misused, progress_shown;

static void print_line(const char *prefix, const char *text)
{
	if (cli.make_way)
		cli.make_way();
	/* Keeps results and warnings in order where both reach one place. */
	fflush(stdout);
	fprintf(stderr, "%s%s%s\n", progress_shown ? CLEAR_LINE : "", prefix,
		text);
	progress_shown = false;
}

/* One line that is redrawn on a terminal, and printed now and then in a log. */
static void show_progress(const char *text)
{
	static time_t logged_at;

	if (progress_shown || (*text && isatty(STDERR_FILENO))) {
		fprintf(stderr, CLEAR_LINE "%s", text);
		progress_shown = *text;
	} else if (*text && time(NULL) - logged_at >= LOG_PROGRESS_EVERY_S) {
		if (logged_at)
			print_line("", text);
		logged_at = time(NULL);
	}
}

static void take_message(enum message_kind kind, const char *text)
{
	bool error = kind == MESSAGE_ERROR || kind == MESSAGE_MISUSE;

	if (kind == MESSAGE_PROGRESS)
		return show_progress(text);
	if (kind == MESSAGE_WARNING)
		return print_line("warning: ", text);
	/* The exporter's server reports from a thread of its own. */
	flockfile(stderr);
	print_line(error ? "cachefit: " : "", text);
	misused |= kind == MESSAGE_MISUSE;
	if (error && !error_lines)
		error_lines = json_array();
	if (error_lines && json_array_size(error_lines) < MAX_ERROR_LINES)
		json_add(error_lines, json_string(text));
	funlockfile(stderr);
}

/* It may allocate nothing. */
void out_of_memory(void)
{
	fputs("cachefit: out of memory\n", stderr);
	if (cli.json && !cli.csv)
		puts("{\"error\": \"out of memory\"}");
	exit(EXIT_FAILURE);
}

/* GSL's own handler dumps core. With none, a failed search would give a number. */
static void stop(const char *reason, const char *file, int line, int error)
{
	if (error == GSL_ENOMEM)
		out_of_memory();
	exit(console_close(failure("a model could not be solved: %s", reason)));
}

void console_open(void)
{
	std_out.stream = stdout;
	json_set_alloc_funcs(xmalloc, free);
	gsl_set_error_handler(stop);
}

void print_result(json_t *new)
{
	result = new;
	json_object_update(result, appended);
}

static void put_warnings(void)
{
	static const char *const severities[] = {
		[SEV_INFO] = "info",
		[SEV_WARNING] = "warning",
		[SEV_CRITICAL] = "critical",
	};
	json_t *texts = put_list(result, "warnings");
	json_t *details = put_list(result, "warning_details");
	size_t i;

	for (i = 0; i < console.nr_warnings; i++) {
		const struct warning *warning = &console.warnings[i];

		json_add(texts, json_string(warning->text));
		json_add(details,
			 json_pack("{s:s, s:s, s:s?, s:s}", "code",
				   warning->code, "severity",
				   severities[warning->severity], "subject",
				   warning->subject, "message", warning->text));
	}
}

void flush_result(void)
{
	static bool printed;

	if (!result)
		return;
	if (cli.csv) {
		csv_write_result(stdout, result, cli.csv, !printed);
	} else {
		put_warnings();
		json_dumpf(result, stdout,
			   JSON_INDENT(2) | JSON_REAL_PRECISION(15));
		putchar('\n');
	}
	printed = true;
	json_decref(result);
	result = NULL;
}

void append_to_result(const char *key, json_t *value)
{
	appended = appended ?: json_object();
	json_add(json_object_get(appended, key) ?: put_list(appended, key),
		 value);
}

int console_close(int err)
{
	if (err && error_lines && cli.json && !cli.csv) {
		result = result ?: json_object();
		json_object_set(result, "error",
				json_array_get(error_lines, 0));
		json_array_remove(error_lines, 0);
		json_put(result, "error_details", json_copy(error_lines));
	}
	if (misused)
		inform(&console, "See 'cachefit %s%s--help'.",
		       cli.command ? cli.command->name : "",
		       cli.command ? " " : "");
	flush_result();
	if (fflush(stdout) || ferror(stdout))
		return -failure("cannot write to standard output");
	return !err ? EXIT_SUCCESS : misused ? EXIT_USAGE : EXIT_FAILURE;
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "util/alloc.h"
#include "util/message.h"
#include "util/text.h"

#define LOG_PROGRESS_EVERY_S 30
#define CLEAR_LINE "\r\033[K"

/* The keys of an object keep their order, and are found at once. */
static json_t *warnings;
static const char *warning_topic;
static bool progress_shown;
static void (*make_way)(void);

static char *format_printable(const char *format, va_list args)
{
	autofree char *text = xvasprintf(format, args);

	return text_printable(text);
}

void before_messages(void (*hook)(void))
{
	make_way = hook;
}

static void print_line(const char *prefix, const char *text)
{
	if (make_way)
		make_way();
	progress_end();
	/* Keeps results and warnings in order where both reach one place. */
	fflush(stdout);
	fprintf(stderr, "%s%s\n", prefix, text);
}

#define formatted_arguments(format)                     \
	({                                              \
		char *text_;                            \
		va_list args;                           \
		va_start(args, format);                 \
		text_ = format_printable(format, args); \
		va_end(args);                           \
		text_;                                  \
	})

void print_error(const char *format, ...)
{
	autofree char *text = formatted_arguments(format);

	print_line("cachefit: ", text);
}

void warn_about(const char *name)
{
	warning_topic = name;
}

void warn(const char *format, ...)
{
	autofree char *topic = text_printable(warning_topic ?: "");
	autofree char *said = formatted_arguments(format);
	autofree char *text =
		xasprintf("%s%s%s", topic, *topic ? ": " : "", said);

	if (json_object_get(warnings, text))
		return;
	if (!warnings)
		warnings = json_object();
	json_object_set_new(warnings, text, json_string(text));
	print_line("warning: ", text);
}

void inform(const char *format, ...)
{
	autofree char *text = formatted_arguments(format);

	print_line("", text);
}

json_t *warnings_json(void)
{
	json_t *list = json_array(), *warning;
	const char *text;

	json_object_foreach(warnings, text, warning)
		json_array_append(list, warning);
	return list;
}

void progress(const char *format, ...)
{
	static time_t logged_at;
	autofree char *text = formatted_arguments(format);

	if (isatty(STDERR_FILENO)) {
		fprintf(stderr, CLEAR_LINE "%s", text);
		progress_shown = true;
	} else if (!logged_at) {
		logged_at = time(NULL);
	} else if (time(NULL) - logged_at >= LOG_PROGRESS_EVERY_S) {
		logged_at = time(NULL);
		print_line("", text);
	}
}

void progress_end(void)
{
	if (progress_shown)
		fputs(CLEAR_LINE, stderr);
	progress_shown = false;
}

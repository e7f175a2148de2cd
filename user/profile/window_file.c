// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <stdlib.h>

#include "profile/window_file.h"
#include "sys/spare_memory.h"
#include "util/alloc.h"
#include "util/calendar.h"

/* Two years of minutes. What is kept of each takes under 100 bytes. */
#define MAX_WINDOWS (1U << 20)

struct line {
	char *text;
	size_t length;
	size_t number;
	bool ended;
};

bool source_holds_windows(const struct source *source)
{
	struct source rest = *source;

	while (source_left(&rest) && isspace((unsigned char)*rest.at))
		rest.at++;
	return source_starts(&rest, WINDOW_LINE_START,
			     strlen(WINDOW_LINE_START));
}

static int read_line(struct source *source, struct line *line)
{
	*line = (struct line){ .text = line->text, .number = line->number + 1 };
	while (!line->ended && source_left(source)) {
		const char *end = memchr(source->at, '\n', source_left(source));
		size_t more = (end ? end + 1 : source->end) - source->at;

		if (line->length + more > PROFILE_MAX_BYTES)
			return fail(
				source->diag,
				"%s:%zu: too large: a window is at most %u MiB",
				source->name, line->number,
				PROFILE_MAX_BYTES >> 20);
		line->text =
			xreallocarray(line->text, line->length + more + 1, 1);
		*(char *)mempcpy(line->text + line->length, source->at, more) =
			'\0';
		line->length += more;
		line->ended = end;
		source->at += more;
		if (!source_left(source) && source_fill(source))
			return -1;
	}
	return 0;
}

static int load_window(struct window *window, const char *place, json_t *root,
		       struct diag *diag)
{
	double interval_s;

	if (json_unpack(root, "{s:{s:F,s:F,s:F}}", "window", "start_s",
			&window->start_s, "end_s", &window->end_s, "interval_s",
			&interval_s) ||
	    window->start_s < 0 || window->end_s <= window->start_s ||
	    window->end_s > MAX_MOMENT_S)
		return fail(
			diag,
			"%s: \"window\": expected start_s, a later end_s, and interval_s",
			place);
	window->hosts = 1;
	window->host_seconds = window->end_s - window->start_s;
	window->partial = window->host_seconds < interval_s / 2;
	return 0;
}

/* Returns how many windows the line gave, or -1. */
static int take_line(const struct line *line, const char *name,
		     struct window_sink *sink)
{
	autofree char *place = xasprintf("%s:%zu", name, line->number);
	json_auto_t *root = NULL;
	struct profile part = {};
	struct window window;
	json_error_t error;
	int err;

	if (strspn(line->text, " \t\r\n") == line->length)
		return 0;
	if (!json_fits(line->text, line->length))
		return fail(sink->diag,
			    "%s: too large for the memory that can be spared",
			    place);
	root = json_loadb(line->text, line->length, JSON_REJECT_DUPLICATES,
			  &error);
	if (!root && line->ended)
		return fail(
			sink->diag,
			"%s:%d: this window is damaged: %s. The others can be read without its line",
			place, error.column, error.text);
	if (!root) {
		warn(sink->diag, SEV_INFO, "window-cut-short",
		     "%s: the last window is cut short, and is left out",
		     place);
		return 0;
	}
	err = load_window(&window, place, root, sink->diag) ||
	      profile_from_json(&part, place, root, sink->diag) ||
	      sink->take(sink, &window, &part);
	profile_free(&part);
	return err ? -1 : 1;
}

int window_file_read(struct source *source, struct window_sink *sink)
{
	struct line line = {};
	size_t count = 0;
	int got = 0;

	while (got >= 0 && source_left(source)) {
		if (count == MAX_WINDOWS)
			got = fail(source->diag,
				   "%s: a recording has at most %s windows",
				   source->name,
				   format_count(MAX_WINDOWS).text);
		else
			got = read_line(source, &line) ?:
				      take_line(&line, source->name, sink);
		count += got > 0;
	}
	free(line.text);
	if (got >= 0 && !count)
		return fail(source->diag,
			    "%s:1: the recording has no whole window",
			    source->name);
	return got < 0 ? -1 : 0;
}

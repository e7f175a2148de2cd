/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_INPUT_OPTIONS_H
#define CACHEFIT_CLI_INPUT_OPTIONS_H

/* Where a command's input comes from, and which part of it counts. */

#include "cli/cli.h"
#include "model/input.h"
#include "profile/period.h"
#include "trace/trace.h"

/* It starts as zeros. The command takes --cgroup itself. */
struct input_options {
	const char *cgroup;
	bool every_cgroup;
	struct trace_options trace;
	struct period period;
	bool list_windows;
	const char *prometheus;
	const char *selector;
	double interval_s;
};

extern const struct option_row trace_rows[], window_rows[], prometheus_rows[];

/* clang-format off */
#define TRACE_OPTIONS(member) \
	{ "For a trace", trace_rows, offsetof(REQUEST, member) }
#define WINDOW_OPTIONS(member) \
	{ "For an input with windows, as from 'record --interval'", \
	  window_rows, offsetof(REQUEST, member) }
#define PROMETHEUS_OPTIONS(member) \
	{ "In place of INPUT, the windows that Prometheus has of 'cachefit export'", \
	  prometheus_rows, offsetof(REQUEST, member) }
#define INPUT_OPTIONS(member) \
	WINDOW_OPTIONS(member), PROMETHEUS_OPTIONS(member), \
	TRACE_OPTIONS(member.trace) /* NOLINT(bugprone-macro-parentheses) */
/* clang-format on */

/* Checks them against each other, and sets defaults. */
int input_options_finish(struct input_options *options, size_t nr_paths);

/*
 * No @path means the module, or Prometheus. @input starts as zeros, and needs
 * input_free() after a failure too. The second also chooses the subject.
 */
int input_read(struct input *input, const char *path,
	       const struct input_options *options);
int input_load(struct input *input, const char *path,
	       const struct input_options *options);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_INPUT_H
#define CACHEFIT_CLI_INPUT_H

/* Reads the INPUT of a command. */

#include "cli/input_options.h"
#include "model/curve.h"
#include "profile/window.h"

/*
 * One subject of a profile, a trace, a fleet or the loaded module, and its LRU
 * curve. If that is a sum of windows, @peak is the same for @peak_window alone.
 */
struct input {
	struct profile profile;
	const struct subject *subject;
	struct curve curve;
	double unit_bytes;
	struct input *peak;
	struct window peak_window;
};

/* What is read, for messages. Free it. */
char *input_name(const char *path, const struct input_options *options);
/* Fails if @options choose windows; for a source that has none. */
int input_refuse_windows(const char *path, const struct input_options *options);
/* All that the module has seen of @cgroup, or for NULL of the host and each. */
int input_read_module(struct profile *profile, const char *cgroup);
/* No @path means the module, or Prometheus. A failure needs profile_free(). */
int input_read(struct profile *profile, const char *path,
	       const struct input_options *options);
/* The same, with one subject chosen. A failure too needs input_free(). */
int input_load(struct input *input, const char *path,
	       const struct input_options *options);
/* Warns of whatever makes its curve less than it seems. */
void input_warn(const struct input *input);
void input_free(struct input *input);

#endif

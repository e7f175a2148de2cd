/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_SAVING_OPTIONS_H
#define CACHEFIT_CLI_SAVING_OPTIONS_H

/* The options of 'import' and 'merge', which read files and save one profile. */

#include "cli/cli.h"
#include "cli/trace_options.h"
#include "profile/merge.h"

/* clang-format off */
#define SAVING_OPTIONS							\
	HELP_OPTION,							\
	TRACE_OPTIONS,							\
	{ "output", required_argument, NULL, 'o' },			\
	{ "json", no_argument, NULL, 'j' }

#define HOSTS_OPTION { "hosts", no_argument, NULL, 'H' }
/* clang-format on */

/* @paths ends with NULL. */
struct saving_request {
	char *const *paths;
	const char *output;
	struct trace_options trace;
	enum merging merging;
	bool json;
};

/* @inputs says what to name, if no file is. Returns an exit status. */
int saving_parse(struct saving_request *request, int argc, char **argv,
		 const struct option *options, const char *inputs);

#endif

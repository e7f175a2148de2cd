/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_SHARE_OPTIONS_H
#define CACHEFIT_CLI_SHARE_OPTIONS_H

/* What split and llc both take. */

#include "apply/undo_log.h"
#include "cli/input_options.h"
#include "share/workload_set.h"

#define WHO_HELP                                                                          \
	"WHO is a workload's name, its file, or its position from 1. Options that name\n" \
	"a workload can be repeated.\n"

/* The lists are of WHO=VALUE, and wait for the workloads. It starts as zeros. */
struct share_request {
	struct input_options input;
	struct input *inputs;
	struct workload_set set;
	struct texts weights;
	struct texts rates;
	struct texts leasts;
	unsigned int fair;
	bool apply;
	bool revert;
};

extern const struct option_row share_rows[];

/* Refuses --revert beside --apply, and says that it ignores inputs. */
int share_check_usage(const struct share_request *request, size_t nr_paths);
/* Reads the inputs, or else the module, and chooses the workloads. */
int share_read(struct share_request *request, char *const *paths,
	       size_t nr_paths, enum shared_cache cache);
/* Reads a number of ways, up to 64. */
const char *parse_ways(const char *text, double *ways);
/* Does --revert, and prints the result. */
int share_revert(struct undo_log *log);
void share_request_free(struct share_request *request);

#endif

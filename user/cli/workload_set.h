/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_WORKLOAD_SET_H
#define CACHEFIT_CLI_WORKLOAD_SET_H

/* The workloads among which llc and split divide a cache. */

#include "apply/undo_log.h"
#include "cli/cli.h"
#include "cli/input.h"
#include "share/workload.h"

enum {
	OPTION_OBJECTIVE = 0x300,
	OPTION_WEIGHT,
	OPTION_REFERENCES,
	OPTION_LEAST,
	OPTION_CGROUP,
	OPTION_APPLY,
	OPTION_REVERT,
	OPTION_JSON,
};

/* clang-format off */
#define WORKLOAD_OPTIONS							\
	TRACE_OPTIONS,							\
	{ "objective", required_argument, NULL, OPTION_OBJECTIVE },	\
	{ "weight", required_argument, NULL, OPTION_WEIGHT },		\
	{ "references", required_argument, NULL, OPTION_REFERENCES },	\
	{ "cgroup", required_argument, NULL, OPTION_CGROUP },		\
	{ "apply", no_argument, NULL, OPTION_APPLY },			\
	{ "revert", no_argument, NULL, OPTION_REVERT },			\
	{ "json", no_argument, NULL, OPTION_JSON }

#define WORKLOAD_HELP							\
	"  --objective misses|fair  make the total least (default), or the worst slow-down\n" \
	"  --weight WHO=X           how much its misses count (default: 1)\n" \
	"  --references WHO=N       its references a second (default: as recorded)\n" \
	"  --cgroup PATH            take only these recorded cgroups\n"	\
	"  --apply                  change the machine's settings\n"	\
	"  --revert                 take back all that --apply did\n"	\
	"  --json, --csv            print JSON, or CSV\n"		\
	"WHO is a workload's name, its file, or its position from 1. Options that name\n" \
	"a workload can be repeated.\n"
/* clang-format on */

/**
 * struct workload_set - start from all zero
 * @least_option: the command's name for %OPTION_LEAST
 * @parse_least: reads its value; returns NULL, or why it is wrong
 * @input: where the inputs come from, and how to read them
 * @fair: --objective fair
 * @apply: --apply
 * @revert: --revert
 * @json: --json
 * @cgroups: from --cgroup
 * @nr_cgroups: their number
 * @settings: options of the form WHO=VALUE, which wait for the workloads
 * @nr_settings: their number
 * @profiles: one for each input
 * @paths: likewise; NULL for the module or Prometheus
 * @nr_profiles: their number
 * @workloads: in the order of the inputs
 * @curves: their LRU curves
 * @count: their number
 * @rates: where theirs came from
 */
struct workload_set {
	const char *least_option;
	const char *(*parse_least)(const char *text, double *value);
	struct input_options input;
	bool fair;
	bool apply;
	bool revert;
	bool json;
	const char **cgroups;
	size_t nr_cgroups;
	struct workload_set_setting {
		int option;
		const char *text;
	} * settings;
	size_t nr_settings;

	struct profile *profiles;
	char *const *paths;
	size_t nr_profiles;
	struct workload *workloads;
	struct curve *curves;
	size_t count;
	enum rates rates;
};

/* Takes any of WORKLOAD_OPTIONS. Returns NULL, or why the value is wrong. */
const char *take_workload_option(struct workload_set *set, int option,
				 const char *value);

/* The rest return an exit status. */

/* Refuses --revert beside --apply, and says that it ignores inputs. */
int workload_set_check_usage(const struct workload_set *set, size_t nr_paths);
/* With no @paths, it reads the module. */
int workload_set_read(struct workload_set *set, char *const *paths,
		      size_t nr_paths);
/* Makes at most @most workloads. Objects are taken to have @object_bytes each. */
int workload_set_enlist(struct workload_set *set, size_t most,
			double object_bytes);
/* Finds the workload of @text, which is WHO=VALUE and was given to --@option. */
int workload_set_find(const struct workload_set *set, const char *option,
		      const char *text, size_t *index, const char **value);
/* Does --revert, and prints the result. */
int workload_set_revert(const struct workload_set *set, struct undo_log *log);

/* For messages. */
const char *workload_set_source(const struct workload_set *set,
				const struct profile *profile);
void workload_set_warn(const struct workload_set *set);
void workload_set_free(struct workload_set *set);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
#include <strings.h>
#include <unistd.h>

#include "apply/memcg.h"
#include "cli/split.h"
#include "report/split.h"
#include "share/caveats.h"
#include "sys/mounts.h"
#include "util/alloc.h"
#include "util/units.h"

static const char help[] =
	"Usage: cachefit split [INPUT...] --memory SIZE [OPTION]...\n"
	"       cachefit split --revert\n"
	"Divides memory among cgroups or traces, for the least device time. With no\n"
	"INPUT, it takes the cgroups that the loaded module has seen. It changes nothing\n"
	"without --apply, which sets memory.low and memory.high.\n"
	"\n"
	"  --memory SIZE            what they have in all, anonymous memory included\n"
	"  --floor [WHO=]SIZE       at least SIZE, for one workload or for each\n"
	"  --print systemd|kubernetes  print only the drop-ins, or only the requests\n"
	"  --cgroup-root DIR        the cgroup2 mount, or a directory that looks like it\n" WORKLOAD_HELP
	"\n" WINDOW_HELP "\n" TRACE_HELP "\n"
	"Examples:\n"
	"  cachefit split host.json --memory 48G\n"
	"  cachefit split host.json --memory 48G --floor /system.slice/db.service=16G\n"
	"  cachefit split mail.blktrace web.blktrace --memory 2G --objective fair\n"
	"  sudo cachefit split host.json --memory 48G --apply\n"
	"  sudo cachefit split --revert\n";

struct request {
	struct workload_set set;
	double memory;
	const char *cgroup_root;
	void (*print)(struct printer *out, const struct split_report *report);
};

static const char *parse_floor(const char *text, double *bytes)
{
	return parse_size(text, 0, bytes);
}

static const char *take_option(int option, const char *value, void *data)
{
	struct request *request = data;

	switch (option) {
	case 'm':
		return parse_capacity(value, &request->memory);
	case 'd':
		request->cgroup_root = value;
		return NULL;
	case 'p':
		if (!strcasecmp(value, "systemd"))
			request->print = print_drop_ins;
		else if (!strcasecmp(value, "kubernetes"))
			request->print = print_requests;
		else
			return "expected systemd or kubernetes";
		return NULL;
	default:
		return take_workload_option(&request->set, option, value);
	}
}

static int open_cgroups(const struct request *request, struct undo_log *log)
{
	autofree char *mount = mount_point_of("cgroup2");
	const char *root = request->cgroup_root ?: mount;

	if (!root)
		return fail(&console,
			    "cgroup2 is not mounted: see 'cachefit doctor'");
	return undo_log_open(log, &memcg_tree, root, true, &console);
}

static int check_applicable(const struct split *split)
{
	size_t i;

	for (i = 0; i < split->count; i++) {
		const struct workload *workload = &split->workloads[i];

		if (workload->subject->kind != SUBJECT_CGROUP ||
		    !memory_was_measured(workload))
			return fail(
				&console,
				"--apply needs recorded cgroups, and %s is a trace, a command or a cgroup that has ended: choose with --cgroup",
				workload->name);
	}
	return 0;
}

static int apply(const struct request *request, struct split_report *report)
{
	double total =
		(double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
	struct undo_log log = {};
	int err = check_applicable(report->split) ?:
						    open_cgroups(request, &log);

	if (!err && !log.plain && request->memory > total)
		err = fail(&console,
			   "--memory is %s, but this machine has only %s",
			   format_size(request->memory).text,
			   format_size(total).text);
	err = err ?: memcg_apply(&log, report->limits, report->nr_limits);
	undo_log_close(&log);
	report->applied = !err;
	return err;
}

static int refuse_floors(const struct split *split)
{
	size_t i;

	report_error(&console,
		     "--memory is %s, but the workloads need %s to run:",
		     format_size(split->memory).text,
		     format_size(split->floors).text);
	for (i = 0; i < split->count; i++) {
		const struct split_share *share = &split->shares[i];

		inform(&console, "  %s: %s, of which %s is not cache%s",
		       split->workloads[i].name,
		       format_size(share->floor_bytes).text,
		       format_size(share->other_bytes).text,
		       share->reason == SPLIT_USER_FLOOR ? " (--floor)" : "");
	}
	return EXIT_FAILED;
}

static int advise(const struct request *request)
{
	const struct workload_set *set = &request->set;
	struct split split = {
		.workloads = set->workloads,
		.count = set->count,
		.memory = request->memory,
		.fair = set->fair,
	};
	struct split_report report = { .split = &split, .rates = set->rates };
	struct limit *limits;
	int err;

	if (split_solve(&split, &console))
		return refuse_floors(&split);
	report.limits = limits = split_limits(&split, &report.nr_limits);
	err = set->apply ? apply(request, &report) : 0;
	if (!err) {
		if (!set->json)
			(request->print ?: split_report_text)(&std_out,
							      &report);
		workload_set_warn(set);
		split_warn(&split, &console);
		if (set->json)
			print_result(split_report_json(&report));
	}
	limits_free(limits, report.nr_limits);
	return err ? EXIT_FAILED : EXIT_DONE;
}

int split_check_sources(const struct workload_set *set)
{
	size_t i;

	for (i = 0; i < set->nr_profiles; i++) {
		const struct profile *profile = &set->profiles[i];

		if (profile->source == SOURCE_CPU ||
		    profile->source == SOURCE_LOOPS) {
			report_error(
				&console,
				"%s is a profile of the processor's references: see 'cachefit llc'",
				workload_set_source(set, profile));
			return EXIT_FAILED;
		}
	}
	return EXIT_DONE;
}

static int revert(const struct request *request)
{
	struct undo_log log = {};
	int status = EXIT_FAILED;

	if (!open_cgroups(request, &log))
		status = workload_set_revert(&request->set, &log);
	undo_log_close(&log);
	return status;
}

static int serve(struct request *request, char **paths, size_t nr_paths)
{
	struct workload_set *set = &request->set;
	int status = workload_set_check_usage(set, nr_paths);

	if (status || set->revert)
		return status ?: revert(request);
	if (!request->memory)
		return usage_error("give the memory to divide: --memory SIZE");
	if (request->print && set->json)
		return usage_error("give one of --print, --json and --csv");
	if (request->print && set->input.list_windows)
		return usage_error("give one of --print and --windows");
	if (nr_paths > MAX_SPLIT_WORKLOADS)
		return usage_error("give at most %d inputs",
				   MAX_SPLIT_WORKLOADS);
	status = workload_set_read(set, paths, nr_paths) ?:
			 split_check_sources(set);
	status = status ?:
			  workload_set_enlist(set, MAX_SPLIT_WORKLOADS,
					      SPLIT_OBJECT_BYTES);
	return status ?: advise(request);
}

static int run(int argc, char **argv)
{
	static const struct option options[] = {
		HELP_OPTION,
		WORKLOAD_OPTIONS,
		WINDOW_OPTIONS,
		{ "memory", required_argument, NULL, 'm' },
		{ "floor", required_argument, NULL, OPTION_LEAST },
		{ "print", required_argument, NULL, 'p' },
		{ "cgroup-root", required_argument, NULL, 'd' },
		{},
	};
	struct request request = {
		.set.least_option = "floor",
		.set.parse_least = parse_floor,
	};
	int status =
		parse_options(argc, argv, ":h", options, take_option, &request);

	status = status ?: serve(&request, argv + optind, argc - optind);
	workload_set_free(&request.set);
	return status;
}

const struct command split_command = {
	.name = "split",
	.summary = "divide memory among cgroups",
	.help = help,
	.run = run,
	.csv = split_csv,
};

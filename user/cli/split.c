// SPDX-License-Identifier: GPL-2.0-or-later
#include <unistd.h>

#include "apply/memcg.h"
#include "cli/share_options.h"
#include "report/split.h"
#include "share/caveats.h"
#include "sys/mounts.h"
#include "util/alloc.h"
#include "util/units.h"

enum printing {
	PRINT_DROP_INS,
	PRINT_REQUESTS,
	PRINT_ALL,
};

struct request {
	struct share_request share;
	double memory;
	const char *cgroup_root;
	enum printing printing;
};

#define REQUEST struct request
static const struct option_row options[] = {
	{ "memory", "SIZE", NUMBER(memory, parse_capacity),
	  .help = "what they have in all, anonymous memory included" },
	{ "floor", "[WHO=]SIZE", TEXTS(share.leasts),
	  .help = "at least SIZE, for one workload or for each" },
	{ "print", "systemd|kubernetes", CHOICE(printing),
	  .help = "print only the drop-ins, or only the requests" },
	{ "cgroup-root", "DIR", TEXT(cgroup_root),
	  .help = "the cgroup2 mount, or a directory that looks like it" },
	{},
};

static int open_cgroups(const struct request *request, struct undo_log *log)
{
	autofree char *mount = mount_point_of("cgroup2");
	const char *root = request->cgroup_root ?: mount;

	if (!root)
		return failure("cgroup2 is not mounted: see 'cachefit doctor'");
	return undo_log_open(log, &memcg_tree, root, true, &console);
}

static int check_applicable(const struct split *split)
{
	size_t i;

	for (i = 0; i < split->count; i++) {
		const struct workload *workload = &split->workloads[i];

		if (workload->subject->kind != SUBJECT_CGROUP ||
		    !memory_was_measured(workload))
			return failure(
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
	int err = check_applicable(report->split) ||
		  open_cgroups(request, &log);

	if (!err && !log.plain && request->memory > total)
		err = failure("--memory is %s, but this machine has only %s",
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
	return -1;
}

static int advise(const struct request *request)
{
	static void (*const printers[])(struct printer *,
					const struct split_report *) = {
		print_drop_ins, print_requests, split_report_text
	};
	const struct workload_set *set = &request->share.set;
	struct split split = {
		.workloads = set->workloads,
		.count = set->count,
		.memory = request->memory,
		.fair = request->share.fair,
	};
	struct split_report report = { .split = &split, .rates = set->rates };
	struct limit *limits;
	int err;

	if (split_solve(&split))
		return refuse_floors(&split);
	report.limits = limits = split_limits(&split, &report.nr_limits);
	err = request->share.apply ? apply(request, &report) : 0;
	if (!err) {
		if (!cli.json)
			printers[request->printing](&std_out, &report);
		workload_set_warn(set);
		split_warn(&split, &console);
		if (cli.json)
			print_result(split_report_json(&report));
	}
	limits_free(limits, report.nr_limits);
	return err;
}

static int revert(const struct request *request)
{
	struct undo_log log = {};
	int err = open_cgroups(request, &log) ?: share_revert(&log);

	undo_log_close(&log);
	return err;
}

static int serve(struct request *request, char **paths, size_t nr_paths)
{
	struct share_request *share = &request->share;

	if (share_check_usage(share, nr_paths))
		return -1;
	if (share->revert)
		return revert(request);
	if (!request->memory)
		return usage_error("give the memory to divide: --memory SIZE");
	if (request->printing != PRINT_ALL && cli.json)
		return usage_error("give one of --print, --json and --csv");
	if (request->printing != PRINT_ALL && share->input.list_windows)
		return usage_error("give one of --print and --windows");
	if (nr_paths > MAX_SPLIT_WORKLOADS)
		return usage_error("give at most %d inputs",
				   MAX_SPLIT_WORKLOADS);
	return share_read(share, paths, nr_paths, SHARE_MEMORY) ||
	       advise(request);
}

static int run(int argc, char **argv)
{
	struct request request = { .printing = PRINT_ALL };
	int err = parse_options(argc, argv, &request) ||
		  serve(&request, argv + optind, argc - optind);

	share_request_free(&request.share);
	return err;
}

const struct command split_command = {
	.name = "split",
	.summary = "divide memory among cgroups",
	.usage =
		"[INPUT...] --memory SIZE [OPTION]...\n"
		"       cachefit split --revert\n"
		"Divides memory among cgroups or traces, for the least device time. With no\n"
		"INPUT, it takes the cgroups that the loaded module has seen. It changes nothing\n"
		"without --apply, which sets memory.low and memory.high.\n" WHO_HELP,
	.options = GROUPS({ "Options", options, 0 },
			  { NULL, share_rows, offsetof(REQUEST, share) },
			  WINDOW_OPTIONS(share.input),
			  TRACE_OPTIONS(share.input.trace)),
	.examples =
		"  cachefit split host.json --memory 48G\n"
		"  cachefit split host.json --memory 48G --floor /system.slice/db.service=16G\n"
		"  cachefit split mail.blktrace web.blktrace --memory 2G --objective fair\n"
		"  sudo cachefit split host.json --memory 48G --apply\n"
		"  sudo cachefit split --revert\n",
	.most_operands = ANY_NUMBER,
	.run = run,
	.csv = split_csv,
};

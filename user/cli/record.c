// SPDX-License-Identifier: GPL-2.0-or-later
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <sys/wait.h>

#include "cli/record.h"
#include "util/units.h"

#define MIN_RATE 1e-6

const char *check_collector(const char *choice)
{
	return collector_named(choice) ? NULL :
					 "expected module or replay:FILE";
}

#define REQUEST struct record_request
static const struct option_row options[] = {
	{ "output", "FILE", TEXT(output), .check = check_output, .letter = 'o',
	  .help = "the profile to write" },
	{ "cgroup", "PATH", TEXTS(cgroups),
	  .help = "record this cgroup, with its descendants; may be repeated. COMMAND then only sets the duration" },
	{ "pid", "PID", COUNT(pid_given),
	  WITHIN(1, INT_MAX, "no process has that id"),
	  .help = "record the cgroup of this process, until it ends" },
	{ "duration", "TIME", NUMBER(duration_s, parse_seconds), ABOVE_0,
	  .help = "such as 90s, 10m or 1d" },
	{ "interval", "TIME", INTERVAL(interval_s),
	  .help = "add a window to FILE this often, so that a crash loses at most one, and curve and plan can tell day from night" },
	{ "max-size", "SIZE", NUMBER(max_bytes, parse_capacity),
	  WITHIN(MIB, INFINITY, "the least is 1M"),
	  .help = "rather than pass this, FILE drops its older half (1G)" },
	{ "rate", "R", NUMBER(rate, parse_share), ABOVE_0,
	  .help = "sample this share of pages (0.000001 to 1) on the whole host, whatever it costs, in place of the adaptive rate" },
	COLLECTOR_ROW(collector),
	{ "cpu", FLAG(cpu),
	  .help = "record memory references: of COMMAND, of one --cgroup, or of the threads of --pid. The rate is then in samples per nanosecond of CPU time, at most 0.00001" },
	{ "source", "timer|pmu", CHOICE(source),
	  .help = "with --cpu; by default pmu, if there is one" },
	{},
};

static int parse_request(struct record_request *request, int argc, char **argv)
{
	if (parse_options(argc, argv, request))
		return -1;
	request->pid = (pid_t)request->pid_given;
	if (optind < argc && strcmp(argv[optind - 1], "--") != 0)
		return usage_error(
			"unexpected argument '%s': a command goes after --",
			argv[optind]);
	if (optind < argc)
		request->command = argv + optind;
	if (!request->output)
		return usage_error("name the profile to write with -o FILE");
	if (request->pid && request->command)
		return usage_error("give --pid or a command, not both");
	if (request->rate && request->rate < MIN_RATE && !request->cpu)
		return usage_error("the least --rate is 0.000001");
	if (request->collector && request->cpu)
		return usage_error(
			"--collector is for the page cache, not --cpu");
	if (collector_named(request->collector) == &replay_collector &&
	    (request->pid || request->command || request->rate))
		return usage_error(
			"saved readings do not go with --pid, --rate or a command");
	if (request->max_bytes && !request->interval_s)
		return usage_error("--max-size goes with --interval");
	if (request->interval_s && request->cpu)
		return usage_error(
			"--interval is for the page cache, not --cpu");
	if (request->source != SAMPLES_BEST && !request->cpu)
		return usage_error("--source goes with --cpu");
	if (request->cpu && request->cgroups.count + !!request->pid > 1)
		return usage_error(
			"--cpu records one target at a time: give one --cgroup, or --pid");
	if (request->cpu && !request->cgroups.count && !request->pid &&
	    !request->command)
		return usage_error(
			"--cpu needs a target: a command after --, --pid or --cgroup");
	return 0;
}

static int check_status(const struct child *child)
{
	if (WIFSIGNALED(child->status))
		return failure("%s was ended by a signal: %s", child->argv[0],
			       strsignal(WTERMSIG(child->status)));
	if (WEXITSTATUS(child->status))
		return failure("%s failed with exit status %d", child->argv[0],
			       WEXITSTATUS(child->status));
	return 0;
}

int record_begin(const struct record_request *request, struct child *child)
{
	bool timed = isfinite(request->duration_s);

	if (child)
		return child_start(child);
	inform(&console, "Recording%s%s. Ctrl-C stops and saves.",
	       timed ? " for " : "",
	       timed ? format_time(request->duration_s).text : "");
	return 0;
}

void record_progress(const struct record_request *request, double elapsed_s,
		     double count, const char *what)
{
	bool timed = isfinite(request->duration_s);

	/* It would garble a command's own output, or fill the log of a service. */
	if (isatty(STDERR_FILENO) ? !!request->command : !!request->interval_s)
		return;
	progress(&console, "Recording: %s%s%s, %s %s. Ctrl-C stops and saves.",
		 format_time(round(elapsed_s)).text, timed ? " of " : "",
		 timed ? format_time(request->duration_s).text : "",
		 format_count(count).text, what);
}

int record_conclude(struct child *child, enum wait_result ended, int err)
{
	if (child && ended == ENDED_WITH_PROCESS && child_ended(child))
		return check_status(child) ?: err;
	if (child)
		child_stop(child);
	return ended == ENDED_IN_ERROR ? -1 : err;
}

static int run(int argc, char **argv)
{
	struct record_request request = { .duration_s = INFINITY,
					  .source = SAMPLES_BEST };
	int status = parse_request(&request, argc, argv);
	struct child child = { .argv = request.command,
			       .quiet = cli.json,
			       .diag = &console };

	hold_stop_signals(&child.mask);
	if (!status && (request.cpu ? record_cpu : record_page_cache)(
			       &request, request.command ? &child : NULL))
		status = -1;
	free(child.cgroup_folder);
	free(request.cgroups.items);
	return status;
}

const struct command record_command = {
	.name = "record",
	.summary = "record the use of the page cache, or of CPU caches",
	.usage =
		"[OPTION]... -o FILE [-- COMMAND...]\n"
		"Records the use of the page cache into a profile: of the host and every\n"
		"cgroup, or of COMMAND alone. It runs until the duration is over, COMMAND\n"
		"ends, or Ctrl-C, and saves in each case. It needs root and the module.\n"
		"With --cpu it samples one target's use of cache lines, and needs no module.\n",
	.options = GROUPS({ "Options", options, 0 }),
	.examples =
		"  sudo cachefit record --duration 1h -o host.json\n"
		"  sudo cachefit record --cgroup system.slice/postgresql.service -o db.json\n"
		"  sudo cachefit record --interval 1h --duration 7d -o week.json\n"
		"  sudo cachefit record -o build.json -- make -j8\n"
		"  sudo cachefit record --cpu --pid 4321 --duration 1m -o lines.json\n",
	.most_operands = ANY_NUMBER,
	.runs_a_command = true,
	.run = run,
	.csv = summary_csv,
};

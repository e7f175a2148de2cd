// SPDX-License-Identifier: GPL-2.0-or-later
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <sys/wait.h>

#include "cli/input_options.h"
#include "cli/record.h"
#include "util/alloc.h"
#include "util/units.h"

#define MIN_RATE 1e-6

static const char help[] =
	"Usage: cachefit record [OPTION]... -o FILE [-- COMMAND...]\n"
	"Records the use of the page cache into a profile: of the host and every\n"
	"cgroup, or of COMMAND alone. It runs until the duration is over, COMMAND\n"
	"ends, or Ctrl-C, and saves in each case. It needs root and the module.\n"
	"With --cpu it samples one target's use of cache lines, and needs no module.\n"
	"\n"
	"  -o, --output FILE   the profile to write\n"
	"  --cgroup PATH       record this cgroup, with its descendants; may be\n"
	"                      repeated. COMMAND then only sets the duration\n"
	"  --pid PID           record the cgroup of this process, until it ends\n"
	"  --duration TIME     such as 90s, 10m or 1d\n"
	"  --interval TIME     add a window to FILE this often, so that a crash loses\n"
	"                      at most one, and curve and plan can tell day from night\n"
	"  --max-size SIZE     rather than pass this, FILE drops its older half (1G)\n"
	"  --rate R            sample this share of pages (0.000001 to 1) on the whole\n"
	"                      host, whatever it costs, in place of the adaptive rate\n"
	"  --cpu               record memory references: of COMMAND, of one --cgroup,\n"
	"                      or of the threads of --pid. The rate is then in samples\n"
	"                      per nanosecond of CPU time, at most 0.00001\n"
	"  --source NAME       with --cpu: timer or pmu; by default pmu, if there is one\n"
	"  --json, --csv       print the summary as JSON, or as CSV\n"
	"\n"
	"Examples:\n"
	"  sudo cachefit record --duration 1h -o host.json\n"
	"  sudo cachefit record --cgroup system.slice/postgresql.service -o db.json\n"
	"  sudo cachefit record --interval 1h --duration 7d -o week.json\n"
	"  sudo cachefit record -o build.json -- make -j8\n"
	"  sudo cachefit record --cpu --pid 4321 --duration 1m -o lines.json\n";

static const char *take_source(enum sample_source *source, const char *value)
{
	if (!strcmp(value, "timer"))
		*source = SAMPLES_TIMER;
	else if (!strcmp(value, "pmu"))
		*source = SAMPLES_PMU;
	else
		return "expected timer or pmu";
	return NULL;
}

static const char *take_option(int option, const char *value, void *data)
{
	struct record_request *request = data;
	const char *why;
	u64 pid = 0;

	switch (option) {
	case 'o':
		return take_output(&request->output, value);
	case 'c':
		*append(request->cgroups, request->nr_cgroups) = value;
		return NULL;
	case 'p':
		why = parse_count(value, &pid);
		request->pid = (pid_t)pid;
		if (!why && (!pid || pid > INT_MAX))
			return "no process has that id";
		return why;
	case 'd':
		why = parse_time(value, 1, &request->duration_s);
		if (!why && request->duration_s <= 0)
			return "it must be above 0";
		return why;
	case 'i':
		return parse_interval(value, &request->interval_s);
	case 'm':
		why = parse_size(value, 0, &request->max_bytes);
		if (!why && request->max_bytes < MIB)
			return "the least is 1M";
		return why;
	case 'r':
		why = parse_share(value, &request->rate);
		if (!why && request->rate <= 0)
			return "it must be above 0";
		return why;
	case 'C':
		request->cpu = true;
		return NULL;
	case 's':
		return take_source(&request->source, value);
	default:
		request->json = true;
		return NULL;
	}
}

static int parse_request(struct record_request *request, int argc, char **argv)
{
	static const struct option options[] = {
		HELP_OPTION,
		{ "output", required_argument, NULL, 'o' },
		{ "cgroup", required_argument, NULL, 'c' },
		{ "pid", required_argument, NULL, 'p' },
		{ "duration", required_argument, NULL, 'd' },
		{ "interval", required_argument, NULL, 'i' },
		{ "max-size", required_argument, NULL, 'm' },
		{ "rate", required_argument, NULL, 'r' },
		{ "cpu", no_argument, NULL, 'C' },
		{ "source", required_argument, NULL, 's' },
		{ "json", no_argument, NULL, 'j' },
		{},
	};

	if (parse_options(argc, argv, "+:ho:", options, take_option, request))
		return EXIT_USAGE;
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
	if (request->max_bytes && !request->interval_s)
		return usage_error("--max-size goes with --interval");
	if (request->interval_s && request->cpu)
		return usage_error(
			"--interval is for the page cache, not --cpu");
	if (request->source && !request->cpu)
		return usage_error("--source goes with --cpu");
	if (request->cpu && request->nr_cgroups + !!request->pid > 1)
		return usage_error(
			"--cpu records one target at a time: give one --cgroup, or --pid");
	if (request->cpu && !request->nr_cgroups && !request->pid &&
	    !request->command)
		return usage_error(
			"--cpu needs a target: a command after --, --pid or --cgroup");
	return EXIT_DONE;
}

static int check_status(const struct child *child)
{
	if (WIFSIGNALED(child->status))
		return fail(&console, "%s was ended by a signal: %s",
			    child->argv[0], strsignal(WTERMSIG(child->status)));
	if (WEXITSTATUS(child->status))
		return fail(&console, "%s failed with exit status %d",
			    child->argv[0], WEXITSTATUS(child->status));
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
	struct record_request request = { .duration_s = INFINITY };
	int status = parse_request(&request, argc, argv);
	struct child child = { .argv = request.command,
			       .quiet = request.json,
			       .diag = &console };

	hold_stop_signals(&child.mask);
	if (!status && (request.cpu ? record_cpu : record_page_cache)(
			       &request, request.command ? &child : NULL))
		status = EXIT_FAILED;
	free(child.cgroup_folder);
	free(request.cgroups);
	return status;
}

const struct command record_command = {
	.name = "record",
	.summary = "record the use of the page cache, or of CPU caches",
	.help = help,
	.run = run,
	.csv = summary_csv,
};

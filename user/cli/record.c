// SPDX-License-Identifier: GPL-2.0-or-later
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <sys/wait.h>

#include "cli/cli.h"
#include "host/cgroup.h"
#include "host/ending.h"
#include "report/caveats.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/json.h"
#include "util/table.h"
#include "util/units.h"

#define MIN_RATE 1e-6
#define MAX_SUBJECTS_LISTED 20

static const char help[] =
	"Usage: cachefit record [OPTION]... -o FILE [-- COMMAND...]\n"
	"Records the use of the page cache into a profile: of the host and every\n"
	"cgroup, or of COMMAND alone. It runs until the duration is over, COMMAND\n"
	"ends, or Ctrl-C, and saves in each case. It needs root and the module.\n"
	"\n"
	"  -o, --output FILE   the profile to write\n"
	"  --cgroup PATH       record this cgroup, with its descendants; may be\n"
	"                      repeated. COMMAND then only sets the duration\n"
	"  --pid PID           record the cgroup of this process, until it ends\n"
	"  --duration TIME     such as 90s, 10m or 1d\n"
	"  --rate R            sample this share of pages (0.000001 to 1) on the whole\n"
	"                      host, whatever it costs, in place of the adaptive rate\n"
	"  --json              print the summary as JSON\n"
	"\n"
	"Examples:\n"
	"  sudo cachefit record --duration 1h -o host.json\n"
	"  sudo cachefit record --cgroup system.slice/postgresql.service -o db.json\n"
	"  sudo cachefit record -o build.json -- make -j8\n";

struct request {
	const char *output;
	const char **cgroups;
	size_t nr_cgroups;
	pid_t pid;
	double duration_s;
	double rate;
	bool json;
	char **command;
};

static const char *take_option(int option, const char *value, void *data)
{
	struct request *request = data;
	const char *why;
	u64 pid = 0;

	switch (option) {
	case 'o':
		request->output = value;
		return strcmp(value, "-") ? NULL : "give the name of a file";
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
	case 'r':
		why = parse_share(value, &request->rate);
		if (!why && request->rate < MIN_RATE)
			return "the least is 0.000001";
		return why;
	default:
		request->json = true;
		return NULL;
	}
}

static int parse_request(struct request *request, int argc, char **argv)
{
	static const struct option options[] = {
		HELP_OPTION,
		{ "output", required_argument, NULL, 'o' },
		{ "cgroup", required_argument, NULL, 'c' },
		{ "pid", required_argument, NULL, 'p' },
		{ "duration", required_argument, NULL, 'd' },
		{ "rate", required_argument, NULL, 'r' },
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
	return EXIT_DONE;
}

static int watch_process(struct recorder *recorder, pid_t pid)
{
	autofree char *cgroup = cgroup_of_process(pid);

	if (!cgroup)
		return -1;
	warn("the page cache is counted by cgroup, so this records all of %s, not process %d alone",
	     cgroup[1] ? cgroup : "the host", pid);
	return recorder_watch(recorder, cgroup, NULL);
}

static int watch_command(struct recorder *recorder, char *const *command,
			 char **cgroup)
{
	if (!*recorder->cgroup_mount)
		return fail(
			"cgroup2 is not mounted, so a command cannot be recorded alone: see 'cachefit doctor'");
	*cgroup = cgroup_make_temporary(recorder->cgroup_mount);
	/* Its arguments may hold secrets, and a profile gets passed around. */
	return *cgroup ? recorder_watch(recorder, *cgroup, command[0]) : -1;
}

/* @own_cgroup is set if one was made for the command. */
static int prepare(const struct request *request, struct recorder *recorder,
		   char **own_cgroup)
{
	size_t i;

	if (recorder_open(recorder) || file_check_output(request->output))
		return -1;
	if (request->rate && module_fix_rate(&recorder->module, request->rate))
		return -1;
	for (i = 0; i < request->nr_cgroups; i++) {
		if (recorder_watch(recorder, request->cgroups[i], NULL))
			return -1;
	}
	if (request->pid && watch_process(recorder, request->pid))
		return -1;
	if (request->command && !request->nr_cgroups &&
	    watch_command(recorder, request->command, own_cgroup))
		return -1;
	return recorder_start(recorder);
}

static void print_text(const struct profile *profile, const char *path)
{
	struct table table = { .columns = "rrrl" };
	size_t i;

	table_add(&table, "References");
	table_add(&table, "Samples");
	table_add(&table, "Time");
	table_add(&table, "Subject");
	for (i = 0; i < profile->nr_subjects && i < MAX_SUBJECTS_LISTED; i++) {
		const struct subject *subject = &profile->subjects[i];

		table_add(&table,
			  format_count(subject_references(subject)).text);
		table_add(&table,
			  format_count((double)subject->reuse.samples).text);
		table_add(&table, format_time(subject->seconds).text);
		table_add(&table, subject->kind == SUBJECT_HOST ?
					  "the host" :
					  subject->name);
	}
	table_print(&table);
	if (i < profile->nr_subjects)
		printf("  and %zu more\n", profile->nr_subjects - i);
	inform("Saved %s. 'cachefit curve' and 'cachefit plan' read it.", path);
}

static void print_json(const struct profile *profile, const char *path)
{
	json_t *result = json_object(), *subjects = json_array();
	size_t i;

	for (i = 0; i < profile->nr_subjects; i++) {
		const struct subject *subject = &profile->subjects[i];
		json_t *entry = json_object();

		json_put(entry, "kind",
			 json_text(subject_kind_names[subject->kind]));
		json_put(entry, "name", json_text(subject->name));
		json_put(entry, "seconds", json_figure(subject->seconds));
		json_put(entry, "references",
			 json_rounded(subject_references(subject)));
		json_put(entry, "samples",
			 json_rounded((double)subject->reuse.samples));
		json_array_append_new(subjects, entry);
	}
	json_put(result, "file", json_text(path));
	json_put(result, "subjects", subjects);
	json_print_result(result);
}

static int save(const struct request *request, struct recorder *recorder)
{
	struct profile profile = {};
	int err = recorder_finish(recorder, &profile) ?:
			  profile_save(&profile, request->output);

	if (!err) {
		const struct subject *first = profile.subjects;

		warn_of_blindness(&profile, first);
		if (first->counts[CACHEFIT_SLOTLESS])
			warn("the module's cgroup table is full: %s references count only in an ancestor of their cgroup. Load it with a larger memory_mib",
			     format_count(
				     (double)first->counts[CACHEFIT_SLOTLESS])
				     .text);
		(request->json ? print_json : print_text)(&profile,
							  request->output);
	}
	profile_free(&profile);
	return err;
}

static int check_status(const struct child *child)
{
	if (WIFSIGNALED(child->status))
		return fail("%s was ended by a signal: %s", child->argv[0],
			    strsignal(WTERMSIG(child->status)));
	if (WEXITSTATUS(child->status))
		return fail("%s failed with exit status %d", child->argv[0],
			    WEXITSTATUS(child->status));
	return 0;
}

static int record(const struct request *request, struct recorder *recorder,
		  struct child *child)
{
	enum ending ending;
	int err;

	if (child && child_start(child))
		return -1;
	if (!child)
		inform("Recording%s%s. Ctrl-C stops and saves.",
		       isfinite(request->duration_s) ? " for " : "",
		       isfinite(request->duration_s) ?
			       format_time(request->duration_s).text :
			       "");
	ending = ending_await(recorder, request->duration_s, child,
			      request->pid);
	err = save(request, recorder);
	if (child && ending == ENDED_WITH_PROCESS && child_ended(child))
		return check_status(child) ?: err;
	if (child)
		child_stop(child);
	return ending == ENDED_IN_ERROR ? -1 : err;
}

static int run(int argc, char **argv)
{
	struct request request = { .duration_s = INFINITY };
	int status = parse_request(&request, argc, argv);
	struct child child = { .argv = request.command, .quiet = request.json };
	autofree char *own_cgroup = NULL;
	autofree char *folder = NULL;
	struct recorder recorder = {};

	ending_hold_signals(&child.mask);
	if (!status && prepare(&request, &recorder, &own_cgroup))
		status = EXIT_FAILED;
	if (own_cgroup)
		folder = xasprintf("%s%s", recorder.cgroup_mount, own_cgroup);
	child.cgroup_folder = folder;
	if (!status &&
	    record(&request, &recorder, request.command ? &child : NULL))
		status = EXIT_FAILED;
	if (own_cgroup)
		cgroup_remove_temporary(recorder.cgroup_mount, own_cgroup);
	recorder_close(&recorder);
	free(request.cgroups);
	return status;
}

const struct command record_command = {
	.name = "record",
	.summary = "record the use of the page cache into a profile",
	.help = help,
	.run = run,
};

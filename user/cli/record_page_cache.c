// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/record.h"
#include "collect/record_loop.h"
#include "model/caveats.h"
#include "sys/cgroup.h"
#include "util/alloc.h"
#include "util/output.h"
#include "util/units.h"

static int watch_process(struct recorder *recorder, pid_t pid)
{
	autofree char *cgroup = cgroup_of_process(pid, &console);

	if (!cgroup)
		return -1;
	warn(&console, SEV_WARNING, "whole-cgroup-recorded",
	     "the page cache is counted by cgroup, so this records all of %s, not process %d alone",
	     cgroup[1] ? cgroup : "the host", pid);
	return recorder_watch(recorder, cgroup, NULL);
}

static int watch_command(struct recorder *recorder, char *const *command,
			 char **cgroup)
{
	if (!*recorder->collector.cgroup_mount)
		return failure(
			"cgroup2 is not mounted, so a command cannot be recorded alone: see 'cachefit doctor'");
	*cgroup = cgroup_make_temporary(recorder->collector.cgroup_mount,
					&console);
	/* Its arguments may hold secrets, and a profile gets passed around. */
	return *cgroup ? recorder_watch(recorder, *cgroup, command[0]) : -1;
}

/* @own_cgroup is set if one was made for the command. */
static int prepare(const struct record_request *request,
		   struct recorder *recorder, char **own_cgroup)
{
	size_t i;

	if (recorder_open(recorder, request->collector, &console) ||
	    output_probe(request->output, &console))
		return -1;
	if (request->rate && recorder->collector.ops->fix_rate(
				     &recorder->collector, request->rate))
		return -1;
	for (i = 0; i < request->cgroups.count; i++) {
		if (recorder_watch(recorder, request->cgroups.items[i], NULL))
			return -1;
	}
	if (request->pid && watch_process(recorder, request->pid))
		return -1;
	if (request->command && !request->cgroups.count &&
	    watch_command(recorder, request->command, own_cgroup))
		return -1;
	return recorder_start(recorder);
}

static void warn_of_gaps(const struct profile *profile)
{
	const struct subject *first = profile->subjects;

	warn_of_blindness(profile, first, &console);
	if (first->counts[CACHEFIT_SLOTLESS])
		warn(&console, SEV_WARNING, "counted-in-ancestor",
		     "%s references count only in an ancestor of their cgroup: it is nested very deep, or the module's cgroup table is full and needs a larger memory_mib",
		     format_count((double)first->counts[CACHEFIT_SLOTLESS])
			     .text);
}

static int save(const struct record_request *request, struct recorder *recorder)
{
	struct profile profile = {};
	int err = recorder_finish(recorder, &profile);

	if (!err) {
		warn_of_gaps(&profile);
		err = save_and_summarize(&profile, request->output);
	}
	profile_free(&profile);
	return err;
}

static int save_last_window(const struct record_request *request,
			    struct long_recording *windows)
{
	int err = long_recording_save(windows);
	struct profile total;

	window_sum_finish(&windows->total, &total, &console);
	if (windows->nr_saved)
		inform(&console, "Added %s window%s to %s.",
		       format_count((double)windows->nr_saved).text,
		       windows->nr_saved > 1 ? "s" : "", request->output);
	if (windows->nr_saved && !err) {
		warn_of_gaps(&total);
		summarize_saved(&total, request->output);
	}
	profile_free(&total);
	return err;
}

static void show_progress(const void *request, double elapsed_s,
			  double references)
{
	record_progress(request, elapsed_s, references, "references");
}

/* @windows is NULL without --interval. */
static int record(const struct record_request *request,
		  struct recorder *recorder, struct long_recording *windows,
		  struct child *child)
{
	struct record_loop loop = { recorder, windows, show_progress,
				    .data = request };
	enum wait_result ended;

	if (record_begin(request, child))
		return -1;
	ended = record_loop_run(&loop, request->duration_s,
				child ? child->pid : request->pid);
	return record_conclude(child, ended,
			       windows ? save_last_window(request, windows) :
					 save(request, recorder));
}

static int record_windows(const struct record_request *request,
			  struct recorder *recorder, struct child *child)
{
	struct long_recording windows = {
		.recorder = recorder,
		.log = { .path = request->output,
			 .interval_s = request->interval_s,
			 .max_bytes = request->max_bytes ?: GIB,
			 .diag = &console },
	};
	int err = window_log_open(&windows.log);

	if (!err) {
		long_recording_start(&windows);
		err = record(request, recorder, &windows, child);
	}
	window_log_close(&windows.log);
	return err;
}

int record_page_cache(const struct record_request *request, struct child *child)
{
	autofree char *own_cgroup = NULL;
	struct recorder recorder = {};
	int err = prepare(request, &recorder, &own_cgroup);

	if (own_cgroup)
		child->cgroup_folder = xasprintf(
			"%s%s", recorder.collector.cgroup_mount, own_cgroup);
	if (!err)
		err = request->interval_s ?
			      record_windows(request, &recorder, child) :
			      record(request, &recorder, NULL, child);
	if (own_cgroup)
		cgroup_remove_temporary(recorder.collector.cgroup_mount,
					own_cgroup, &console);
	recorder_close(&recorder);
	return err;
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <unistd.h>

#include "collect/record_loop.h"

/* The rate's lease is renewed at least this often. */
#define READ_EVERY_S 1.0
#define MEASURE_EVERY_S 0.1
/* On a host with many cgroups, each chore waits this many times its length. */
#define PATIENCE 100

struct record_loop {
	struct recorder *recorder;
	struct long_recording *windows;
	const struct child *child;
	double duration_s;
	double renew_at_s;
	double read_at_s;
	double measure_at_s;
};

static double pause_after(double began_s, double every_s)
{
	double took_s = clock_now_s() - began_s;

	return took_s + fmax(every_s, PATIENCE * took_s);
}

static double do_what_is_due(void *data, double elapsed_s)
{
	struct record_loop *loop = data;
	struct recorder *recorder = loop->recorder;
	double cut_at_s =
		loop->windows ? long_recording_poll(loop->windows, elapsed_s) :
				INFINITY;
	double now_s = clock_now_s();

	if (isnan(cut_at_s))
		return NAN;
	if (elapsed_s >= loop->renew_at_s) {
		module_renew_rate(&recorder->module);
		/* A service would fill its log with these. */
		if (!loop->windows || isatty(STDERR_FILENO))
			show_recording_progress(loop->child, elapsed_s,
						loop->duration_s,
						recorder_references(recorder),
						"references",
						recorder->module.diag);
		loop->renew_at_s = elapsed_s + READ_EVERY_S;
	} else if (elapsed_s >= loop->read_at_s) {
		if (recorder_read(recorder))
			return NAN;
		loop->read_at_s = elapsed_s + pause_after(now_s, READ_EVERY_S);
	} else if (elapsed_s >= loop->measure_at_s) {
		recorder_measure_memory(recorder);
		loop->measure_at_s =
			elapsed_s + pause_after(now_s, MEASURE_EVERY_S);
	}
	return fmin(fmin(loop->read_at_s, loop->measure_at_s),
		    fmin(loop->renew_at_s, cut_at_s));
}

enum wait_result record_loop_run(struct recorder *recorder,
				 struct long_recording *windows,
				 double duration_s, struct child *child,
				 pid_t pid)
{
	struct record_loop loop = { .recorder = recorder,
				    .windows = windows,
				    .child = child,
				    .duration_s = duration_s,
				    .renew_at_s = READ_EVERY_S,
				    .read_at_s = READ_EVERY_S };
	enum wait_result ended = wait_for_end(do_what_is_due, &loop, duration_s,
					      child, pid,
					      recorder->module.diag);

	if (ended != ENDED_IN_ERROR && recorder_read(recorder))
		ended = ENDED_IN_ERROR;
	recorder_measure_memory(recorder);
	return ended;
}

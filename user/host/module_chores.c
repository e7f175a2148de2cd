// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <unistd.h>

#include "host/module_chores.h"

/* The rate's lease is renewed at least this often. */
#define READ_EVERY_S 1.0
#define MEASURE_EVERY_S 0.1
/* On a host with many cgroups, each chore waits this many times its length. */
#define PATIENCE 100

struct module_chores {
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

static double attend_to_module(void *data, double elapsed_s)
{
	struct module_chores *chores = data;
	struct recorder *recorder = chores->recorder;
	double cut_at_s =
		chores->windows ?
			long_recording_attend(chores->windows, elapsed_s) :
			INFINITY;
	double now_s = clock_now_s();

	if (isnan(cut_at_s))
		return NAN;
	if (elapsed_s >= chores->renew_at_s) {
		module_renew_rate(&recorder->module);
		/* A service would fill its log with these. */
		if (!chores->windows || isatty(STDERR_FILENO))
			ending_show_progress(chores->child, elapsed_s,
					     chores->duration_s,
					     recorder_references(recorder),
					     "references");
		chores->renew_at_s = elapsed_s + READ_EVERY_S;
	} else if (elapsed_s >= chores->read_at_s) {
		if (recorder_read(recorder))
			return NAN;
		chores->read_at_s =
			elapsed_s + pause_after(now_s, READ_EVERY_S);
	} else if (elapsed_s >= chores->measure_at_s) {
		recorder_measure_memory(recorder);
		chores->measure_at_s =
			elapsed_s + pause_after(now_s, MEASURE_EVERY_S);
	}
	return fmin(fmin(chores->read_at_s, chores->measure_at_s),
		    fmin(chores->renew_at_s, cut_at_s));
}

enum ending module_chores_run(struct recorder *recorder,
			      struct long_recording *windows, double duration_s,
			      struct child *child, pid_t pid)
{
	struct module_chores chores = { .recorder = recorder,
					.windows = windows,
					.child = child,
					.duration_s = duration_s,
					.renew_at_s = READ_EVERY_S,
					.read_at_s = READ_EVERY_S };
	enum ending ending = ending_await_doing(attend_to_module, &chores,
						duration_s, child, pid);

	if (ending != ENDED_IN_ERROR && recorder_read(recorder))
		ending = ENDED_IN_ERROR;
	recorder_measure_memory(recorder);
	return ending;
}

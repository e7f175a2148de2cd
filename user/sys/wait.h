/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SYS_WAIT_H
#define CACHEFIT_SYS_WAIT_H

/* Waits for the end of a recording or a service, with periodic meanwhile. */

#include "sys/child.h"
#include "sys/clock.h"
#include "util/diag.h"

enum wait_result {
	ENDED_ON_TIME,
	ENDED_BY_SIGNAL,
	ENDED_WITH_PROCESS,
	ENDED_IN_ERROR,
};

/*
 * From here on, Ctrl-C, SIGTERM and SIGHUP only end the recording. @before gets
 * the signal mask that a child should have.
 */
void hold_stop_signals(sigset_t *before);

/* Does what is due, and returns the time to call it again at; NaN for an error. */
typedef double periodic_fn(void *data, double elapsed_s);

/* Waits for @duration_s, a signal, @child or @pid; the last two are optional. */
enum wait_result wait_for_end(periodic_fn *periodic, void *data,
			      double duration_s, struct child *child, pid_t pid,
			      struct diag *diag);
/* Redraws the line of progress, unless it would garble @child's own output. */
void show_recording_progress(const struct child *child, double elapsed_s,
			     double duration_s, double count, const char *what,
			     struct diag *diag);

#endif

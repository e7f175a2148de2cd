/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_HOST_ENDING_H
#define CACHEFIT_HOST_ENDING_H

/* Waits for the end of a recording or a service, with chores meanwhile. */

#include "host/child.h"
#include "host/clock.h"

enum ending {
	ENDED_ON_TIME,
	ENDED_BY_SIGNAL,
	ENDED_WITH_PROCESS,
	ENDED_IN_ERROR,
};

/*
 * From here on, Ctrl-C, SIGTERM and SIGHUP only end the recording. @before gets
 * the signal mask that a child should have.
 */
void ending_hold_signals(sigset_t *before);

/* Does what is due, and returns the time to call it again at; NaN for an error. */
typedef double chores_fn(void *data, double elapsed_s);

/* Waits for @duration_s, a signal, @child or @pid; the last two are optional. */
enum ending ending_await_doing(chores_fn *chores, void *data, double duration_s,
			       struct child *child, pid_t pid);
/* Redraws the line of progress, unless it would garble @child's own output. */
void ending_show_progress(const struct child *child, double elapsed_s,
			  double duration_s, double count, const char *what);

#endif

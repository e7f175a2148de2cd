/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SYS_WAIT_H
#define CACHEFIT_SYS_WAIT_H

/* Waits for the end of a recording or a service, and works meanwhile. */

#include <signal.h>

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

/**
 * struct waiter - waits for @duration_s, a signal, or the end of @pid
 * @periodic: does what is due, and returns when to call it again; NaN for an error
 * @data: for that
 * @duration_s: may be infinite
 * @pid: or 0
 * @clock: that it goes by
 * @diag: where its errors go
 */
struct waiter {
	double (*periodic)(void *data, double elapsed_s);
	void *data;
	double duration_s;
	pid_t pid;
	struct clock *clock;
	struct diag *diag;
};

enum wait_result wait_for_end(const struct waiter *waiter);

#endif

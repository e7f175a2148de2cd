// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <poll.h>
#include <sys/pidfd.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "sys/wait.h"

static void stop_signals(sigset_t *signals)
{
	struct sigaction hangup;

	sigemptyset(signals);
	sigaddset(signals, SIGINT);
	sigaddset(signals, SIGTERM);
	/* Under nohup, a closed terminal is no reason to stop. */
	if (!sigaction(SIGHUP, NULL, &hangup) && hangup.sa_handler != SIG_IGN)
		sigaddset(signals, SIGHUP);
}

void hold_stop_signals(sigset_t *before)
{
	sigset_t signals;

	stop_signals(&signals);
	/* Nor may a closed pipe on standard error lose the recording. */
	sigaddset(&signals, SIGPIPE);
	sigprocmask(SIG_BLOCK, &signals, before);
}

enum {
	SIGNALS,
	PROCESS,
	NR_EVENTS
};

static enum wait_result poll_until_end(const struct waiter *waiter,
				       struct pollfd *events)
{
	struct clock *clock = waiter->clock;
	double start_s = clock_read(clock);

	for (;;) {
		double elapsed_s = clock_read(clock) - start_s, wake_s;

		if (elapsed_s >= waiter->duration_s || clock_has_ended(clock))
			return ENDED_ON_TIME;
		wake_s = waiter->periodic(waiter->data, elapsed_s);
		if (isnan(wake_s))
			return ENDED_IN_ERROR;
		wake_s = start_s + fmin(wake_s, waiter->duration_s);
		if (poll(events, NR_EVENTS,
			 (int)ceil(clock_advance(clock, wake_s) * 1000)) > 0)
			return events[SIGNALS].revents ? ENDED_BY_SIGNAL :
							 ENDED_WITH_PROCESS;
	}
}

enum wait_result wait_for_end(const struct waiter *waiter)
{
	struct pollfd events[NR_EVENTS] = { { -1, POLLIN, 0 },
					    { -1, POLLIN, 0 } };
	enum wait_result ended = ENDED_IN_ERROR;
	sigset_t signals;
	int i;

	stop_signals(&signals);
	events[SIGNALS].fd = signalfd(-1, &signals, SFD_CLOEXEC);

	if (waiter->pid)
		events[PROCESS].fd = pidfd_open(waiter->pid, 0);

	if (events[SIGNALS].fd < 0 || (waiter->pid && events[PROCESS].fd < 0))
		report_error(waiter->diag,
			     "cannot wait for the end of the recording: %m");
	else
		ended = poll_until_end(waiter, events);
	progress_end(waiter->diag);
	for (i = 0; i < NR_EVENTS; i++) {
		if (events[i].fd >= 0)
			close(events[i].fd);
	}
	return ended;
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <poll.h>
#include <sys/pidfd.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "sys/wait.h"
#include "util/diag.h"
#include "util/units.h"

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

void show_recording_progress(const struct child *child, double elapsed_s,
			     double duration_s, double count, const char *what,
			     struct diag *diag)
{
	bool timed = isfinite(duration_s);

	if (child && isatty(STDERR_FILENO))
		return;
	progress(diag, "Recording: %s%s%s, %s %s. Ctrl-C stops and saves.",
		 format_time(round(elapsed_s)).text, timed ? " of " : "",
		 timed ? format_time(duration_s).text : "",
		 format_count(count).text, what);
}

enum {
	SIGNALS,
	PROCESS,
	NR_EVENTS
};

static enum wait_result poll_until_end(periodic_fn *periodic, void *data,
				       double duration_s, struct pollfd *events)
{
	double start_s = clock_now_s();

	for (;;) {
		double elapsed_s = clock_now_s() - start_s, wake_s;

		if (elapsed_s >= duration_s)
			return ENDED_ON_TIME;
		wake_s = periodic(data, elapsed_s);
		if (isnan(wake_s))
			return ENDED_IN_ERROR;
		wake_s = start_s + fmin(wake_s, duration_s);
		if (poll(events, NR_EVENTS,
			 (int)ceil(fmax(wake_s - clock_now_s(), 0) * 1000)) > 0)
			return events[SIGNALS].revents ? ENDED_BY_SIGNAL :
							 ENDED_WITH_PROCESS;
	}
}

enum wait_result wait_for_end(periodic_fn *periodic, void *data,
			      double duration_s, struct child *child, pid_t pid,
			      struct diag *diag)
{
	struct pollfd events[NR_EVENTS] = { { -1, POLLIN, 0 },
					    { -1, POLLIN, 0 } };
	enum wait_result ended = ENDED_IN_ERROR;
	sigset_t signals;
	int i;

	stop_signals(&signals);
	events[SIGNALS].fd = signalfd(-1, &signals, SFD_CLOEXEC);
	if (child)
		pid = child->pid;
	if (pid)
		events[PROCESS].fd = pidfd_open(pid, 0);

	if (events[SIGNALS].fd < 0 || (pid && events[PROCESS].fd < 0))
		report_error(diag,
			     "cannot wait for the end of the recording: %m");
	else
		ended = poll_until_end(periodic, data, duration_s, events);
	progress_end(diag);
	for (i = 0; i < NR_EVENTS; i++) {
		if (events[i].fd >= 0)
			close(events[i].fd);
	}
	return ended;
}

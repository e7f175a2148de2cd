// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <poll.h>
#include <sys/pidfd.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "host/ending.h"
#include "util/message.h"
#include "util/units.h"

/* The rate's lease is renewed at least this often. */
#define READ_EVERY_S 1.0
#define MEASURE_EVERY_S 0.1
/* On a host with many cgroups, each chore waits this many times its length. */
#define PATIENCE 100

static void ending_signals(sigset_t *signals)
{
	struct sigaction hangup;

	sigemptyset(signals);
	sigaddset(signals, SIGINT);
	sigaddset(signals, SIGTERM);
	/* Under nohup, a closed terminal is no reason to stop. */
	if (!sigaction(SIGHUP, NULL, &hangup) && hangup.sa_handler != SIG_IGN)
		sigaddset(signals, SIGHUP);
}

void ending_hold_signals(sigset_t *before)
{
	sigset_t signals;

	ending_signals(&signals);
	/* Nor may a closed pipe on standard error lose the recording. */
	sigaddset(&signals, SIGPIPE);
	sigprocmask(SIG_BLOCK, &signals, before);
}

static double next_time(double began_s, double every_s)
{
	double now_s = clock_now_s();

	return now_s + fmax(every_s, PATIENCE * (now_s - began_s));
}

static void show_progress(const struct recorder *recorder, double elapsed_s,
			  double duration_s)
{
	bool timed = isfinite(duration_s);

	progress("Recording: %s%s%s, %s references. Ctrl-C stops and saves.",
		 format_time(round(elapsed_s)).text, timed ? " of " : "",
		 timed ? format_time(duration_s).text : "",
		 format_count(recorder_references(recorder)).text);
}

enum {
	SIGNALS,
	PROCESS,
	NR_EVENTS
};

static enum ending wait_for_end(struct recorder *recorder, double duration_s,
				struct pollfd *events, bool chatty)
{
	double start_s = clock_now_s(), read_at_s = start_s + READ_EVERY_S;
	double measure_at_s = start_s, renew_at_s = read_at_s;

	for (;;) {
		double now_s = clock_now_s(), wake_s;

		if (now_s >= start_s + duration_s)
			return ENDED_ON_TIME;
		if (now_s >= renew_at_s) {
			module_renew_rate(&recorder->module);
			if (chatty)
				show_progress(recorder, now_s - start_s,
					      duration_s);
			renew_at_s = now_s + READ_EVERY_S;
		} else if (now_s >= read_at_s) {
			if (recorder_read(recorder))
				return ENDED_IN_ERROR;
			read_at_s = next_time(now_s, READ_EVERY_S);
		} else if (now_s >= measure_at_s) {
			recorder_measure_memory(recorder);
			measure_at_s = next_time(now_s, MEASURE_EVERY_S);
		}
		wake_s = fmin(fmin(read_at_s, measure_at_s),
			      fmin(renew_at_s, start_s + duration_s));
		if (poll(events, NR_EVENTS,
			 (int)ceil(fmax(wake_s - clock_now_s(), 0) * 1000)) > 0)
			return events[SIGNALS].revents ? ENDED_BY_SIGNAL :
							 ENDED_WITH_PROCESS;
	}
}

enum ending ending_await(struct recorder *recorder, double duration_s,
			 struct child *child, pid_t pid)
{
	struct pollfd events[NR_EVENTS] = { { -1, POLLIN, 0 },
					    { -1, POLLIN, 0 } };
	enum ending ending = ENDED_IN_ERROR;
	sigset_t signals;
	int i;

	ending_signals(&signals);
	events[SIGNALS].fd = signalfd(-1, &signals, SFD_CLOEXEC);
	if (child)
		pid = child->pid;
	if (pid)
		events[PROCESS].fd = pidfd_open(pid, 0);

	/* A redrawn line would garble a command's own output on a terminal. */
	if (events[SIGNALS].fd < 0 || (pid && events[PROCESS].fd < 0))
		print_error("cannot wait for the end of the recording: %m");
	else
		ending = wait_for_end(recorder, duration_s, events,
				      !child || !isatty(STDERR_FILENO));
	progress_end();
	for (i = 0; i < NR_EVENTS; i++) {
		if (events[i].fd >= 0)
			close(events[i].fd);
	}
	if (ending != ENDED_IN_ERROR && recorder_read(recorder))
		ending = ENDED_IN_ERROR;
	recorder_measure_memory(recorder);
	return ending;
}

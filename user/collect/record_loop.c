// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "collect/record_loop.h"

/* The rate's lease is renewed at least this often. */
#define READ_EVERY_S 1.0
#define MEASURE_EVERY_S 0.1
/* On a host with many cgroups, each chore waits this many times its length. */
#define PATIENCE 100

static double pause_after(const struct clock *clock, double began_s,
			  double every_s)
{
	double took_s = clock_read(clock) - began_s;

	return took_s + fmax(every_s, PATIENCE * took_s);
}

static double do_what_is_due(void *data, double elapsed_s)
{
	struct record_loop *loop = data;
	struct recorder *recorder = loop->recorder;
	struct collector *collector = &recorder->collector;
	double cut_at_s =
		loop->windows ? long_recording_poll(loop->windows, elapsed_s) :
				INFINITY;
	double now_s = clock_read(&collector->clock);

	if (isnan(cut_at_s))
		return NAN;
	if (elapsed_s >= loop->renew_at_s) {
		if (collector->ops->renew_rate)
			collector->ops->renew_rate(collector);
		loop->show_progress(loop->data, elapsed_s,
				    recorder_references(recorder));
		loop->renew_at_s = elapsed_s + READ_EVERY_S;
	} else if (elapsed_s >= loop->read_at_s) {
		if (recorder_read(recorder))
			return NAN;
		loop->read_at_s = elapsed_s + pause_after(&collector->clock,
							  now_s, READ_EVERY_S);
	} else if (elapsed_s >= loop->measure_at_s) {
		recorder_measure_memory(recorder);
		loop->measure_at_s =
			elapsed_s +
			pause_after(&collector->clock, now_s, MEASURE_EVERY_S);
	}
	return fmin(fmin(loop->read_at_s, loop->measure_at_s),
		    fmin(loop->renew_at_s, cut_at_s));
}

enum wait_result record_loop_run(struct record_loop *loop, double duration_s,
				 pid_t pid)
{
	struct recorder *recorder = loop->recorder;
	enum wait_result ended;

	loop->renew_at_s = loop->read_at_s = READ_EVERY_S;
	ended = wait_for_end(&(struct waiter){ do_what_is_due, loop, duration_s,
					       pid, &recorder->collector.clock,
					       recorder->collector.diag });
	if (ended != ENDED_IN_ERROR && recorder_read(recorder))
		ended = ENDED_IN_ERROR;
	recorder_measure_memory(recorder);
	return ended;
}

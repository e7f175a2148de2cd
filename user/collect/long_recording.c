// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "collect/long_recording.h"
#include "util/calendar.h"
#include "util/diag.h"

/* The two clocks drift, so a window may end just short of its edge. */
#define LEAST_WINDOW_S 0.25

static void schedule(struct long_recording *recording)
{
	const struct clock *clock = &recording->recorder->collector.clock;
	double now_s = clock_date_s(clock);

	recording->due_s = clock_read(clock) - now_s +
			   calendar_next_edge_s(now_s + LEAST_WINDOW_S,
						recording->log.interval_s);
}

void long_recording_start(struct long_recording *recording)
{
	recording->recorder->follows_names = true;
	recording->began_s = recording->recorder->read_at_s;
	schedule(recording);
}

/* Cgroups that come and go would make the total grow without end. */
static int add_to_total(struct long_recording *recording, struct profile window)
{
	if (recording->recorder->everything)
		window.nr_subjects = 1;
	return window_sum_add(&recording->total, &window, recording->log.path,
			      recording->log.diag);
}

int long_recording_save(struct long_recording *recording)
{
	struct recorder *recorder = recording->recorder;
	const struct clock *clock = &recorder->collector.clock;
	double boot_s = clock_date_s(clock) - clock_read(clock);
	struct profile window = {};
	int err;

	if (recorder->read_at_s == recording->began_s)
		return 0;
	err = recorder_finish(recorder, &window) ||
	      window_log_add(&recording->log, boot_s + recording->began_s,
			     boot_s + recorder->read_at_s, &window);
	if (!err) {
		recording->nr_saved++;
		recording->began_s = recorder->read_at_s;
		recorder_begin_anew(recorder);
		err = add_to_total(recording, window);
	}
	profile_free(&window);
	return err;
}

double long_recording_poll(struct long_recording *recording, double elapsed_s)
{
	const struct clock *clock = &recording->recorder->collector.clock;
	double start_s = clock_read(clock) - elapsed_s;

	if (clock_read(clock) < recording->due_s)
		return recording->due_s - start_s;
	if (recorder_read(recording->recorder))
		return NAN;
	recorder_measure_memory(recording->recorder);
	if (long_recording_save(recording))
		inform(recording->log.diag,
		       "The window goes on, and is saved as soon as that works.");
	schedule(recording);
	return recording->due_s - start_s;
}

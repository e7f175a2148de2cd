/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_COLLECT_RECORD_LOOP_H
#define CACHEFIT_COLLECT_RECORD_LOOP_H

/* What a recording of the page cache must do while it lasts. */

#include "collect/long_recording.h"
#include "sys/wait.h"

/**
 * struct record_loop - the caller sets the first four
 * @recorder: started
 * @windows: or NULL
 * @show_progress: is called each second
 * @data: for that
 * @renew_at_s: when a fixed rate is next renewed
 * @read_at_s: and the collector read
 * @measure_at_s: and memory measured
 */
struct record_loop {
	struct recorder *recorder;
	struct long_recording *windows;
	void (*show_progress)(const void *data, double elapsed_s,
			      double references);
	const void *data;
	double renew_at_s;
	double read_at_s;
	double measure_at_s;
};

/* Waits as wait_for_end() does, and ends with a reading. */
enum wait_result record_loop_run(struct record_loop *loop, double duration_s,
				 pid_t pid);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_COLLECT_LONG_RECORDING_H
#define CACHEFIT_COLLECT_LONG_RECORDING_H

/* Cuts a recording into windows, and saves each as it ends. */

#include "collect/recorder.h"
#include "profile/window_file.h"

/**
 * struct long_recording - its times are those of the collector's clock
 * @recorder: started; set by the caller, like @log
 * @log: open
 * @began_s: when the present window did
 * @due_s: when it should end
 * @nr_saved: windows
 * @total: of the host, or of the chosen subjects, in those windows
 */
struct long_recording {
	struct recorder *recorder;
	struct window_log log;
	double began_s;
	double due_s;
	size_t nr_saved;
	struct window_sum total;
};

void long_recording_start(struct long_recording *recording);
/*
 * Ends the window if it is due; one that cannot be saved goes on. Returns when
 * the next is due, on the scale of @elapsed_s, or NaN if it cannot read.
 */
double long_recording_poll(struct long_recording *recording, double elapsed_s);
/* Saves all up to the recorder's last reading. Errors are reported. */
int long_recording_save(struct long_recording *recording);

#endif

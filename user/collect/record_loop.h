/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_COLLECT_RECORD_LOOP_H
#define CACHEFIT_COLLECT_RECORD_LOOP_H

/* What a recording of the page cache must do while it lasts. */

#include "collect/long_recording.h"
#include "sys/wait.h"

/*
 * Waits as wait_for_end() does. Meanwhile it reads the module, measures
 * memory, renews a fixed rate and ends any @windows.
 */
enum wait_result record_loop_run(struct recorder *recorder,
				 struct long_recording *windows,
				 double duration_s, struct child *child,
				 pid_t pid);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_HOST_MODULE_CHORES_H
#define CACHEFIT_HOST_MODULE_CHORES_H

/* What a recording of the page cache must do while it lasts. */

#include "host/ending.h"
#include "host/long_recording.h"

/*
 * Waits as ending_await_doing() does. Meanwhile it reads the module, measures
 * memory, renews a fixed rate and ends any @windows.
 */
enum ending module_chores_run(struct recorder *recorder,
			      struct long_recording *windows, double duration_s,
			      struct child *child, pid_t pid);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SYS_WORKERS_H
#define CACHEFIT_SYS_WORKERS_H

#include <stddef.h>

/* The CPUs that this process may use. */
size_t workers_count(void);

/* Calls @task for each index below @count, on all of them, and waits. */
void workers_run(size_t count, void (*task)(size_t index, void *data),
		 void *data);

#endif

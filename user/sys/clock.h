/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SYS_CLOCK_H
#define CACHEFIT_SYS_CLOCK_H

/* Seconds since boot, the clock of the module's loaded_at_ns. */
double clock_now_s(void);
/* The calling thread's CPU time. */
double thread_time_ns(void);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SYS_CLOCK_H
#define CACHEFIT_SYS_CLOCK_H

#include <stdbool.h>

/* Seconds since boot, the clock of the module's loaded_at_ns. */
double clock_now_s(void);
/* The calling thread's CPU time. */
double thread_time_ns(void);

/**
 * struct clock - zeros stand for the machine's own
 * @replayed: it stands still, and waiting moves it on at once
 * @now_s: of a replayed one, like the rest
 * @end_s: where it stops
 * @epoch_s: when it read 0, in seconds since 1970
 */
struct clock {
	bool replayed;
	double now_s;
	double end_s;
	double epoch_s;
};

double clock_read(const struct clock *clock);
/* The same moment, in seconds since 1970. */
double clock_date_s(const struct clock *clock);
/* Returns the seconds that are left to wait, in truth, before it reads @until_s. */
double clock_advance(struct clock *clock, double until_s);

static inline bool clock_has_ended(const struct clock *clock)
{
	return clock->replayed && clock->now_s >= clock->end_s;
}

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "sys/clock.h"
#include "util/calendar.h"

double clock_now_s(void)
{
	return clock_seconds(CLOCK_BOOTTIME);
}

double thread_time_ns(void)
{
	return 1e9 * clock_seconds(CLOCK_THREAD_CPUTIME_ID);
}

double clock_read(const struct clock *clock)
{
	return clock->replayed ? clock->now_s : clock_now_s();
}

double clock_date_s(const struct clock *clock)
{
	return clock->replayed ? clock->epoch_s + clock->now_s :
				 calendar_now_s();
}

double clock_advance(struct clock *clock, double until_s)
{
	if (!clock->replayed)
		return fmax(until_s - clock_now_s(), 0);
	/* Rounding must not keep a waiter just short of its time. */
	until_s = fmax(until_s, nextafter(clock->now_s, INFINITY));
	clock->now_s = fmin(until_s, clock->end_s);
	return 0;
}

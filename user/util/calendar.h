/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_UTIL_CALENDAR_H
#define CACHEFIT_UTIL_CALENDAR_H

/* Moments, in seconds since 1970. Local time is that of $TZ. */

#include <time.h>

#include "util/units.h"

#define HOUR_S 3600.0
#define DAY_S (24 * HOUR_S)
/* The year 5138, which any calendar function can still show. */
#define MAX_MOMENT_S 1e11

double clock_seconds(clockid_t clock);
#define calendar_now_s() clock_seconds(CLOCK_REALTIME)
/* @moment_s, shifted so that local days start at multiples of a day. */
double calendar_local_s(double moment_s);
/* The first multiple of @interval_s after @moment_s, on the local clock. */
double calendar_next_edge_s(double moment_s, double interval_s);

/* A date, perhaps with a time and a zone. Returns NULL, or why it is wrong. */
const char *parse_moment(const char *text, double *moment_s);
/* "Mon 2026-12-21 14:00" in local time, with the seconds unless they are 0. */
struct figure format_moment(double moment_s);
/* "2026-12-21T14:00:00Z" */
struct figure format_utc(double moment_s);

#endif

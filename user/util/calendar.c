// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "util/calendar.h"

double clock_seconds(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static struct tm local_time(double moment_s)
{
	time_t whole = (time_t)round(moment_s);
	struct tm local = {};

	localtime_r(&whole, &local);
	return local;
}

double calendar_local_s(double moment_s)
{
	return moment_s + (double)local_time(moment_s).tm_gmtoff;
}

double calendar_next_edge_s(double moment_s, double interval_s)
{
	return moment_s + interval_s -
	       fmod(calendar_local_s(moment_s), interval_s);
}

const char *parse_moment(const char *text, double *moment_s)
{
	const char *expected =
		"expected a date such as 2026-12-21, 2026-12-21T14:00 or 2026-12-21T14:00:00Z";
	struct tm time = { .tm_isdst = -1 };
	const char *rest = strptime(text, "%F", &time);
	int day = time.tm_mday;
	long offset_s;

	if (rest && (*rest == 'T' || *rest == ' '))
		rest = strptime(rest + 1, "%R", &time);
	if (rest && *rest == ':')
		rest = strptime(rest + 1, "%S", &time);
	if (rest && *rest) {
		rest = strptime(rest, "%z", &time);
		offset_s = time.tm_gmtoff;
		*moment_s = (double)(timegm(&time) - offset_s);
	} else {
		*moment_s = (double)mktime(&time);
	}
	if (!rest || *rest || *moment_s <= 0 || *moment_s > MAX_MOMENT_S)
		return expected;
	return time.tm_mday == day ? NULL : "that month has no such day";
}

struct figure format_moment(double moment_s)
{
	struct tm local = local_time(moment_s);
	struct figure figure;

	strftime(figure.text, sizeof(figure.text),
		 local.tm_sec ? "%a %F %T" : "%a %F %R", &local);
	return figure;
}

struct figure format_utc(double moment_s)
{
	time_t whole = (time_t)round(moment_s);
	struct figure figure;
	struct tm utc;

	strftime(figure.text, sizeof(figure.text), "%FT%TZ",
		 gmtime_r(&whole, &utc));
	return figure;
}

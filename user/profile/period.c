// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <strings.h>

#include "profile/period.h"
#include "util/alloc.h"
#include "util/calendar.h"
#include "util/text.h"

#define DAYS_IN_WEEK 7
/* 1970 began on a Thursday. */
#define FIRST_WEEKDAY 3
/* Windows end a moment after their edges. */
#define LENGTH_SLACK 1.05

static int weekday_of(const char *name)
{
	static const char *const names[DAYS_IN_WEEK] = {
		"monday", "tuesday",  "wednesday", "thursday",
		"friday", "saturday", "sunday"
	};
	int day = DAYS_IN_WEEK;

	while (day--) {
		if (strlen(name) >= 3 &&
		    !strncasecmp(name, names[day], strlen(name)))
			break;
	}
	return day;
}

static bool take_days(struct period *period, const char *first,
		      const char *last)
{
	int day = weekday_of(first), end = weekday_of(last);

	if (day < 0 || end < 0)
		return false;
	for (; day != end; day = (day + 1) % DAYS_IN_WEEK)
		period->days |= 1U << day;
	period->days |= 1U << end;
	return true;
}

/* 9, 9:30 or 24:00; NaN for anything else. */
static double time_of_day_s(char *text)
{
	u64 hour, minute = 0;

	if (parse_count(strsep(&text, ":"), &hour) ||
	    (text && (strlen(text) != 2 || parse_count(text, &minute))) ||
	    hour > 24 || minute > (hour < 24 ? 59 : 0))
		return NAN;
	return (double)hour * HOUR_S + (double)minute * 60;
}

static const char *take_term(struct period *period, char *term)
{
	char *first = text_trim(strsep(&term, "-"));
	char *last = term ? text_trim(term) : NULL;
	double from_s, to_s;

	if (take_days(period, first, last ?: first) ||
	    (!last && !strcasecmp(first, "all")))
		return NULL;
	if (!last &&
	    (!strcasecmp(first, "peak") || !strcasecmp(first, "busiest"))) {
		if (period->pick)
			return "give one of peak and busiest";
		period->pick = strcasecmp(first, "peak") ? PICK_BUSIEST :
							   PICK_PEAK;
		return NULL;
	}
	from_s = time_of_day_s(first);
	to_s = last ? time_of_day_s(last) : NAN;
	if (isnan(from_s + to_s))
		return "expected all, peak, busiest, hours such as 09:00-17:00, or days such as Mon-Fri";
	if (period->length_s)
		return "give one span of hours";
	period->from_s = from_s;
	period->length_s = to_s - from_s + (to_s < from_s ? DAY_S : 0);
	return period->length_s ? NULL : "those hours have no length";
}

const char *period_parse_when(struct period *period, const char *text)
{
	autofree char *copy = xstrdup(text);
	const char *why = NULL;
	char *rest = copy;

	*period = (struct period){ .range_s = period->range_s,
				   .end_s = period->end_s,
				   .when = text };
	while (rest && !why)
		why = take_term(period, strsep(&rest, ","));
	return why;
}

static double middle_s(const struct window *window)
{
	return (window->start_s + window->end_s) / 2;
}

bool period_spans(const struct period *period, const struct window *window)
{
	double end_s = period->end_s ?: calendar_now_s();

	if (period->end_s && middle_s(window) > end_s)
		return false;
	return !period->range_s || middle_s(window) > end_s - period->range_s;
}

bool period_includes(const struct period *period, const struct window *window)
{
	double length_s = period->length_s ?: DAY_S;
	/* Hours that pass midnight belong to the day on which they begin. */
	double local_s =
		calendar_local_s(middle_s(window)) - period->from_s + 7 * DAY_S;
	u64 day = ((u64)(local_s / DAY_S) + FIRST_WEEKDAY) % DAYS_IN_WEEK;

	if (!period->days && !period->length_s)
		return true;
	return window->end_s - window->start_s <= LENGTH_SLACK * length_s &&
	       fmod(local_s, DAY_S) < length_s &&
	       (!period->days || period->days & 1U << day);
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "report/html/figures.h"
#include "report/plan.h"

/* As many as report.css defines. */
#define NR_COLOURS 7

struct figure as_time(double seconds)
{
	struct figure figure = format_time(seconds);
	char *micro = strstr(figure.text, "us");

	if (!seconds)
		return figure_of("0");
	if (!micro)
		return figure;
	*micro = '\0';
	return figure_of("%s\u00b5s", figure.text);
}

struct figure as_duration(double seconds)
{
	static const struct {
		double seconds;
		const char *name;
	} units[] = { { 86400, "days" }, { 3600, "hours" }, { 60, "minutes" } };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(units); i++) {
		if (seconds >= 2 * units[i].seconds)
			return figure_of(
				"%g %s",
				round(10 * seconds / units[i].seconds) / 10,
				units[i].name);
	}
	return figure_of("%.3g seconds", seconds);
}

struct figure as_capacity(double bytes)
{
	if (fmod(bytes, 1e6) || !fmod(bytes, bytes < 1e9 ? MIB : GIB))
		return format_size(bytes);
	if (bytes < 1e9)
		return figure_of("%g MB", bytes / 1e6);
	return bytes < 1e12 ? figure_of("%g GB", bytes / 1e9) :
			      figure_of("%g TB", bytes / 1e12);
}

struct figure as_ratio(double share, double error)
{
	if (error < 0.0005)
		return format_percent(share);
	if (error > share)
		return figure_of("%s (up to %s)", format_percent(share).text,
				 format_percent(fmin(share + error, 1)).text);
	return figure_of("%s \u00b1 %.1f", format_percent(share).text,
			 100 * error);
}

struct figure as_quantity(double pieces)
{
	return pieces < 100 ? figure_of("%.3g", pieces) : format_count(pieces);
}

static void say_item(struct printer *out, const struct tier *tier,
		     double pieces)
{
	if (pieces == floor(pieces))
		say(out, "%s \u00d7 %s %s", format_count(pieces).text,
		    as_capacity(tier->piece_bytes).text, tier->name);
	else
		say(out, "%s of %s",
		    format_size(pieces * tier->piece_bytes).text, tier->name);
}

void say_bought(struct printer *out, const struct problem *problem,
		const struct plan *plan)
{
	say_purchases(out, problem, plan, say_item);
}

void say_access_time(struct printer *out, const struct plan *plan)
{
	say(out, "%s", as_time(plan->access_s).text);
	if (plan->error_s >= plan->access_s)
		say(out, " (at worst %s)",
		    as_time(plan->access_s + plan->error_s).text);
	else if (plan->error_s > NOTICEABLE * plan->access_s)
		say(out, " \u00b1 %s", as_time(plan->error_s).text);
}

struct figure nth_colour(size_t index)
{
	return figure_of("c%zu", index % NR_COLOURS);
}

struct figure tier_colour(const struct problem *problem, size_t tier)
{
	return tier == backing_index(problem) ? figure_of("store") :
						nth_colour(tier);
}

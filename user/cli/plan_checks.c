// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "cli/console.h"
#include "cli/plan_checks.h"
#include "plan/discrete.h"
#include "plan/formula.h"
#include "util/alloc.h"
#include "util/diag.h"
#include "util/file.h"
#include "util/units.h"

char *plan_obstacle(const struct profile *profile,
		    const struct catalogue *catalogue)
{
	if (profile->objects)
		return xstrdup(
			"its objects have no size, and a plan buys bytes: give their mean size with --unit SIZE");
	if (catalogue->built_in && profile_is_of_lines(profile))
		return xasprintf(
			"its units are of %s, like the lines of a CPU cache, and the built-in catalogue has RAM and disks: list the levels and their prices with --devices",
			format_size((double)profile->unit_bytes).text);
	return NULL;
}

static const char *need_of(const struct advice *advice, size_t tier)
{
	if (tier == backing_index(advice->problem))
		return "the data";
	if (advice->baseline->blind)
		return "today's memory, since much of the workload was invisible";
	return "the workload's memory other than page cache";
}

/* Which row is the backing store depends on the unit, through its bandwidth. */
static int check_prices(const struct problem *problem, const char *devices)
{
	size_t i;

	for (i = 0; devices && i < backing_index(problem); i++) {
		if (!problem->tiers[i].price)
			return fail(
				&console,
				"%s:%u: a cache needs a price above zero; list what you have under 'owned'",
				file_display_name(devices),
				problem->tiers[i].line);
	}
	return 0;
}

static int check_feasible(const struct advice *advice)
{
	const struct problem *problem = advice->problem;
	double least = advice->method->least_cost(problem);
	size_t i;

	if (advice->method == &formula_method && isnan(problem->law.alpha))
		return fail(
			&console,
			"nothing was used twice, so no power law fits: use --method curve");
	for (i = 0; i < problem->nr_tiers; i++) {
		const struct tier *tier = &problem->tiers[i];

		if (advice->method == &discrete_method &&
		    tier_least_pieces(tier) > tier->free_slots)
			return fail(
				&console,
				"%s must hold %s (%s), and the catalogue's 'max' leaves no room for that",
				tier->name, need_of(advice, i),
				format_size(tier->least_bytes).text);
	}
	if (!budget_too_small(advice->budget, least))
		return 0;
	report_error(
		&console,
		"a budget of %s is too small: the least that will do costs %s",
		format_money(advice->budget).text,
		format_money(ceil(least * 100 - 1e-6) / 100).text);
	for (i = 0; i < problem->nr_tiers; i++) {
		if (problem->tiers[i].least_bytes)
			inform(&console, "  %s must hold %s: %s",
			       problem->tiers[i].name, need_of(advice, i),
			       format_size(problem->tiers[i].least_bytes).text);
	}
	inform(&console,
	       "What you have already belongs in the catalogue's 'owned' column.");
	return -1;
}

int plan_check(const struct advice *advice, const char *devices)
{
	return check_prices(advice->problem, devices) ?: check_feasible(advice);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* What stands in the way of a plan, and what one rests on. */
#include <math.h>
#include "model/caveats.h"
#include "plan/advice.h"
#include "plan/discrete.h"
#include "plan/formula.h"
#include "util/diag.h"
#include "util/file.h"
#include "util/units.h"

#define NOTABLE_SLACK 1e-4

static const char *need_of(const struct advice *advice, size_t tier)
{
	if (tier == backing_index(advice->problem))
		return "the data";
	if (advice->baseline->blind)
		return "today's memory, since much of the workload was invisible";
	return "the workload's memory other than page cache";
}

/* Which row is the backing store depends on the unit, through its bandwidth. */
static int check_prices(const struct problem *problem, const char *devices,
			struct diag *diag)
{
	size_t i;

	for (i = 0; devices && i < backing_index(problem); i++) {
		if (!problem->tiers[i].price)
			return fail(
				diag,
				"%s:%u: a cache needs a price above zero; list what you have under 'owned'",
				file_display_name(devices),
				problem->tiers[i].line);
	}
	return 0;
}

int advice_check(const struct advice *advice, const char *devices,
		 struct diag *diag)
{
	const struct problem *problem = advice->problem;
	double least = advice->method->least_cost(problem);
	size_t i;

	if (check_prices(problem, devices, diag))
		return -1;
	if (advice->method == &formula_method && isnan(problem->law.alpha))
		return fail(
			diag,
			"nothing was used twice, so no power law fits: use --method curve");
	for (i = 0; i < problem->nr_tiers; i++) {
		const struct tier *tier = &problem->tiers[i];

		if (advice->method == &discrete_method &&
		    tier_least_pieces(tier) > tier->free_slots)
			return fail(
				diag,
				"%s must hold %s (%s), and the catalogue's 'max' leaves no room for that",
				tier->name, need_of(advice, i),
				format_size(tier->least_bytes).text);
	}
	if (!budget_too_small(advice->budget, least))
		return 0;
	report_error(
		diag,
		"a budget of %s is too small: the least that will do costs %s",
		format_money(advice->budget).text,
		format_money(ceil(least * 100 - 1e-6) / 100).text);
	for (i = 0; i < problem->nr_tiers; i++) {
		if (problem->tiers[i].least_bytes)
			inform(diag, "  %s must hold %s: %s",
			       problem->tiers[i].name, need_of(advice, i),
			       format_size(problem->tiers[i].least_bytes).text);
	}
	inform(diag,
	       "What you have already belongs in the catalogue's 'owned' column.");
	return -1;
}

static void warn_of_formula(const struct problem *problem, struct diag *diag)
{
	size_t i;

	if (power_law_fits_badly(&problem->law))
		warn(diag, SEV_CRITICAL, "poor-power-law",
		     "the power law fits this curve badly (up to %.0f points off), so the formula's sizes are unreliable: use --method curve",
		     100 * problem->law.max_error);
	for (i = 0; i < backing_index(problem); i++) {
		const struct tier *tier = &problem->tiers[i];

		if (tier->owned_bytes || isfinite(tier->free_slots)) {
			warn(diag, SEV_WARNING, "formula-ignores-owned",
			     "the formula sizes each cache from nothing: it ignores what is owned and how many pieces fit");
			break;
		}
	}
}

void warn_of_assumptions(const struct advice *advice, struct diag *diag)
{
	const struct baseline *baseline = advice->baseline;
	const struct problem *problem = advice->problem;
	size_t i = backing_index(problem);

	if (advice->method == &formula_method)
		warn_of_formula(problem, diag);
	if (advice->plan.slack > NOTABLE_SLACK)
		warn(diag, SEV_INFO, "search-cut-short",
		     "the catalogue allows too many plans to try them all: one that is up to %s better may exist",
		     format_percent(advice->plan.slack).text);
	if (!baseline->subject)
		return;
	/* A sweep's last budget may buy no plan at all. */
	if (advice->plan.access_s &&
	    advice->plan.error_s >= advice->plan.access_s &&
	    problem->curve->sampled)
		warn(diag, SEV_CRITICAL, "uncertain-access-time",
		     "the samples leave the access time very uncertain, as near a cliff in the curve: sample at a higher rate, or allow a margin in size");
	if (baseline->built_in && baseline->medium == MEDIUM_UNKNOWN)
		warn(diag, SEV_CRITICAL, "disk-assumed",
		     "the input does not show what kind of device holds the data, so a hard disk is assumed. If it is faster, the gain is far smaller: give --devices");

	/* The lowest cache in use is the largest. */
	while (i && !advice->plan.levels[i - 1].used)
		i--;
	if (i--)
		warn_beyond_recording(
			"the largest cache in the plan",
			tier_cache_bytes(&problem->tiers[i],
					 advice->plan.levels[i].bytes),
			problem->curve, problem->unit_bytes, diag);
}

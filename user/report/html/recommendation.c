// SPDX-License-Identifier: GPL-2.0-or-later
/* The first page, which must be enough to sign on. */
#include <math.h>

#include "report/html/sections.h"
#include "report/plan_report.h"
#include "report/window_report.h"
#include "util/alloc.h"

/* A part of a bar that is narrower has no room for its figure. */
#define LABELLED_SHARE 0.075

void write_serving(const struct problem *problem, const struct plan *plan,
		   const char *label)
{
	size_t i;

	html("<div class=\"bar-row\"><span>%s</span><div class=\"bar\">",
	     label);
	for (i = 0; i < problem->nr_tiers; i++) {
		double share = plan->levels[i].serves;

		if (share <= 0)
			continue;
		html("<span class=\"%s\" style=\"width:%.2f%%\" title=\"%s: %s\">%s</span>",
		     tier_colour(problem, i).text, 100 * share,
		     problem->tiers[i].name, format_percent(share).text,
		     share < LABELLED_SHARE ? "" : format_percent(share).text);
	}
	html("</div></div>\n");
}

void write_tier_legend(const struct problem *problem, size_t nr_tiers)
{
	size_t i;

	html("<ul class=\"legend\">");
	for (i = 0; i < nr_tiers; i++)
		html("<li class=\"%s\">%s</li>", tier_colour(problem, i).text,
		     problem->tiers[i].name);
	html("</ul>\n");
}

static void say_change(const struct study *study)
{
	double before_s = study->advice.today.access_s;
	const struct plan *plan = &study->advice.plan;
	double factor = before_s / plan->access_s;

	say("The mean time to fetch data ");
	if (fabs(factor - 1) < NOTICEABLE)
		say("stays at ");
	else
		say("%s from %s to ", factor > 1 ? "falls" : "rises",
		    as_time(before_s).text);
	say_access_time(plan);
	if (factor >= 10)
		say(", about %s times as fast", format_count(factor).text);
	else if (factor >= 2)
		say(", about %.1f times as fast", factor);
	else if (factor >= 1 + NOTICEABLE)
		say(", which is %.0f%% less", fmax(100 - 100 / factor, 1));
	say(".");
	say_if_slower(&study->advice);
}

static void say_goal(const struct study *study)
{
	const struct advice *advice = &study->advice;

	if (study->own_goal && !advice->has_step_up)
		say(" Nothing in the price list would be %.0f%% faster.",
		    100 * STEP_UP_GAIN);
	else if (study->own_goal)
		say(" No budget was set, so this is the cheapest plan that saves %.0f%% of the time that any budget could.",
		    100 * WORTHWHILE_SAVING);
	else if (!advice->found)
		say(" The target of %s is out of reach, and this is the fastest plan at any price.",
		    as_time(advice->target_s).text);
	else if (isnan(advice->budget))
		say(" This is the cheapest plan that meets the target of %s.",
		    as_time(advice->target_s).text);
	else
		say(" This is the fastest plan within the budget of %s.",
		    as_money(advice->budget).text);
	say_unspent(advice, as_money);
}

static void write_tile(const char *title, struct figure figure,
		       const char *before_title, struct figure before)
{
	html("<div><dt>%s</dt><dd><b>%s</b>", title, figure.text);
	if (before_title)
		html("%s: %s", before_title, before.text);
	html("</dd></div>\n");
}

static void write_tiles(const struct study *study)
{
	const struct advice *advice = &study->advice;
	size_t store = backing_index(advice->problem);

	html("<dl class=\"tiles\">\n");
	write_tile("Cost", as_money(advice->plan.cost),
		   isnan(advice->budget) ? NULL : "Budget",
		   as_money(fmax(advice->budget, 0)));
	write_tile("Mean access time", as_time(advice->plan.access_s),
		   study_today(study), as_time(advice->today.access_s));
	write_tile("Served by the slowest device",
		   format_percent(advice->plan.levels[store].serves),
		   study_today(study),
		   format_percent(advice->today.levels[store].serves));
	html("</dl>\n");
}

/* A plan for a class of hosts is for each of them. */
static double hosts_of(const struct study *study)
{
	return fmax((double)study->subject->nr_hosts, 1);
}

static void write_total(double hosts, double cost)
{
	html("<tr class=\"total\"><td colspan=\"4\">Total");
	if (hosts > 1)
		html(" for %s hosts", format_count(hosts).text);
	html("</td><td class=\"n\">%s</td></tr>\n",
	     as_money(hosts * cost).text);
}

static void write_order(const struct study *study)
{
	const struct advice *advice = &study->advice;
	const struct problem *problem = advice->problem;
	size_t i;

	html_table("order", (const char *[]){ "Item", ">Quantity", ">Size",
					      ">Unit price", ">Amount", NULL });
	for (i = 0; i < problem->nr_tiers; i++) {
		const struct level *level = &advice->plan.levels[i];
		const struct tier *tier = &problem->tiers[i];

		if (level->pieces)
			html("<tr><td>%s</td><td class=\"n\">%s</td><td class=\"n\">%s</td>"
			     "<td class=\"n\">%s</td><td class=\"n\">%s</td></tr>\n",
			     tier->name, format_count(level->pieces).text,
			     as_capacity(tier->piece_bytes).text,
			     as_money(tier->price).text,
			     as_money(level->cost).text);
	}
	write_total(hosts_of(study), advice->plan.cost);
	html_table_end();
}

static void write_alternative(const char *name, const struct problem *problem,
			      const struct plan *plan)
{
	html("<li><b>%s</b> ", name);
	say("At a total cost of %s, buy ", as_money(plan->cost).text);
	say_bought(problem, plan);
	say(". That gives ");
	say_access_time(plan);
	say(".");
	html_said();
	html("</li>\n");
}

static void write_peak(const struct study *study)
{
	const struct peak_advice *peak = study->advice.peak;
	autofree char *title = window_title(peak->window);
	const struct plan *own = &peak->advice.plan;

	html("<li><b>At the peak.</b> ");
	say("In %s, this plan gives ", title);
	say_access_time(&peak->mean_plan);
	say(".");
	html_said();
	html("</li>\n");
	if (own->access_s * (1 + NOTICEABLE) < peak->mean_plan.access_s)
		write_alternative("A plan for the peak.", peak->advice.problem,
				  own);
}

/* A clearly cheaper plan with nearly all of the gain, or NULL. */
static const struct plan *find_bargain(const struct study *study)
{
	const struct advice *advice = &study->advice;
	const struct plan *step = study->frontier.plans;
	double from_s = fmin(step->access_s, advice->today.access_s);
	double enough_s =
		from_s - WORTHWHILE_SAVING * (from_s - advice->plan.access_s);

	if (isnan(advice->budget) || advice->plan.access_s >= from_s)
		return NULL;
	while (step->access_s > enough_s)
		step++;
	if (advice->has_cheaper && step->cost >= advice->cheaper.cost)
		return NULL;
	return step->cost < CHEAPER_COST_SHARE * advice->plan.cost ? step :
								     NULL;
}

static void write_notes(const struct study *study)
{
	const struct advice *advice = &study->advice;
	const struct problem *problem = advice->problem;
	const struct plan *bargain = find_bargain(study);
	size_t i;

	html("<ul class=\"notes\">\n");
	if (advice_limit_bytes(advice))
		html("<li><b>Raise the memory limit</b> from %s to %s, or the plan will not hold.</li>\n",
		     format_size((double)study->subject->memory[MEMORY_LIMIT])
			     .text,
		     format_size(advice_limit_bytes(advice)).text);
	for (i = 0; i < backing_index(problem); i++) {
		if (problem->tiers[i].owned_bytes &&
		    !advice->plan.levels[i].used)
			html("<li><b>Bypass</b> the %s that is there now: it would only add delay.</li>\n",
			     problem->tiers[i].name);
	}
	if (advice->peak)
		write_peak(study);
	if (bargain)
		write_alternative("Most of the gain, for less.", problem,
				  bargain);
	if (advice->has_cheaper)
		write_alternative("Nearly as fast.", problem, &advice->cheaper);
	if (advice->has_step_up)
		write_alternative("The next step up.", problem,
				  &advice->step_up);
	html("</ul>\n");
}

static void write_plan(const struct study *study)
{
	const struct advice *advice = &study->advice;

	html("<p class=\"headline\">Buy ");
	say_bought(advice->problem, &advice->plan);
	if (study->subject->nr_hosts > 1)
		say(" for each of %s hosts",
		    format_count(hosts_of(study)).text);
	if (advice->plan.cost)
		say(", at a cost of %s%s", as_money(advice->plan.cost).text,
		    study->subject->nr_hosts > 1 ? " each" : "");
	html_said();
	html(".</p>\n");
	say_change(study);
	say_goal(study);
	end_paragraph(0);
	write_tiles(study);
	if (advice->plan.cost)
		write_order(study);

	html("<figure>\n<h4>Where the data comes from</h4>\n");
	write_serving(advice->problem, &advice->today, study_today(study));
	write_serving(advice->problem, &advice->plan, "With this plan");
	write_tier_legend(advice->problem, advice->problem->nr_tiers);
	html("</figure>\n");
	write_notes(study);
}

static void write_size_alone(const struct study *study)
{
	double knee = curve_knee(study->curve);
	struct curve_point at = curve_at(study->curve, fmax(knee, 0));

	if (isnan(knee)) {
		html("<p class=\"headline\">No cache would help.</p>\n");
		say("Nothing was used twice.");
	} else {
		html("<p class=\"headline\">A cache of %s gets 90%% of all possible hits.</p>\n",
		     study_size(study, knee).text);
		say("It misses %s of the accesses. One of %s gets 99%% of those hits, and no size misses less than %s.",
		    as_ratio(at.misses, at.error).text,
		    study_size(study, curve_size_for(study->curve, 0.01)).text,
		    format_percent(curve_floor(study->curve)->misses).text);
	}
	end_paragraph(0);
	html("<p class=\"fine\">This has no prices, since %s.</p>\n",
	     study->obstacle);
}

static void write_cautions(const struct page *page)
{
	bool illustrative = false, blind = false;
	size_t count = page->nr_main_warnings, i;

	for (i = 0; i < page->nr_studies; i++) {
		const struct study *study = &page->studies[i];

		if (study->obstacle)
			continue;
		illustrative |= study->advice.baseline->built_in;
		blind |= study->advice.baseline->blind;
	}
	if (!illustrative && !count)
		return;
	html("<aside class=\"caution\"><b>Before you order.</b>");
	if (illustrative)
		html(" The prices and speeds here are illustrative, not a quote.");
	if (blind)
		html(" Much of the workload was invisible to the recording.");
	if (count == 1)
		html(" Read the <a href=\"#warnings\">warning</a> at the end.");
	else if (count)
		html(" Read the <a href=\"#warnings\">%zu warnings</a> at the end.",
		     count);
	html("</aside>\n");
}

void write_recommendation(const struct page *page)
{
	size_t nr_orders = 0, i;
	double cost = 0;

	html("<section id=\"recommendation\">\n<h2>Recommendation</h2>\n");
	for (i = 0; i < page->nr_studies; i++) {
		const struct study *study = &page->studies[i];

		html("<article>\n");
		write_study_heading(page, study);
		(study->obstacle ? write_size_alone : write_plan)(study);
		html("</article>\n");
		cost += hosts_of(study) * study->advice.plan.cost;
		nr_orders += study->advice.plan.cost > 0;
	}
	if (nr_orders > 1)
		html("<p class=\"headline\">In all: %s.</p>\n"
		     "<p>Each workload is planned for a machine, and any budget, of its own.</p>\n",
		     as_money(cost).text);
	if (page_split_helps(page))
		html("<p><b>At no cost,</b> <a href=\"#splits\">sharing the cache differently</a>"
		     " would also help.</p>\n");
	write_cautions(page);
	if (nr_orders)
		html("<p class=\"signature\"><span>Approved by</span><span>Date</span></p>\n");
	html("</section>\n");
}

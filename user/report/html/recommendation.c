// SPDX-License-Identifier: GPL-2.0-or-later
/* The first page, which must be enough to sign on. */
#include <math.h>

#include "report/html/sections.h"
#include "report/plan.h"
#include "report/windows.h"
#include "util/alloc.h"

/* A part of a bar that is narrower has no room for its figure. */
#define LABELLED_SHARE 0.075

void write_serving(struct printer *out, const struct problem *problem,
		   const struct plan *plan, const char *label)
{
	size_t i;

	html(out, "<div class=\"bar-row\"><span>%s</span><div class=\"bar\">",
	     label);
	for (i = 0; i < problem->nr_tiers; i++) {
		double share = plan->levels[i].serves;

		if (share <= 0)
			continue;
		html(out,
		     "<span class=\"%s\" style=\"width:%.2f%%\" title=\"%s: %s\">%s</span>",
		     tier_colour(problem, i).text, 100 * share,
		     problem->tiers[i].name, format_percent(share).text,
		     share < LABELLED_SHARE ? "" : format_percent(share).text);
	}
	html(out, "</div></div>\n");
}

void write_tier_legend(struct printer *out, const struct problem *problem,
		       size_t nr_tiers)
{
	size_t i;

	html(out, "<ul class=\"legend\">");
	for (i = 0; i < nr_tiers; i++)
		html(out, "<li class=\"%s\">%s</li>",
		     tier_colour(problem, i).text, problem->tiers[i].name);
	html(out, "</ul>\n");
}

static void say_change(struct printer *out, const struct plan_answer *answer)
{
	double before_s = answer->advice.today.access_s;
	const struct plan *plan = &answer->advice.plan;
	double factor = before_s / plan->access_s;

	say(out, "The mean time to fetch data ");
	if (fabs(factor - 1) < NOTICEABLE)
		say(out, "stays at ");
	else
		say(out, "%s from %s to ", factor > 1 ? "falls" : "rises",
		    as_time(before_s).text);
	say_access_time(out, plan);
	if (factor >= 10)
		say(out, ", about %s times as fast", format_count(factor).text);
	else if (factor >= 2)
		say(out, ", about %.1f times as fast", factor);
	else if (factor >= 1 + NOTICEABLE)
		say(out, ", which is %.0f%% less", fmax(100 - 100 / factor, 1));
	say(out, ".");
	say_if_slower(out, &answer->advice);
}

static void say_goal(struct printer *out, const struct plan_answer *answer)
{
	const struct advice *advice = &answer->advice;

	if (answer->own_goal && !advice->has_step_up)
		say(out, " Nothing in the price list would be %.0f%% faster.",
		    100 * STEP_UP_GAIN);
	else if (answer->own_goal)
		say(out,
		    " No budget was set, so this is the cheapest plan that saves %.0f%% of the time that any budget could.",
		    100 * WORTHWHILE_SAVING);
	else if (!advice->found)
		say(out,
		    " The target of %s is out of reach, and this is the fastest plan at any price.",
		    as_time(advice->target_s).text);
	else if (isnan(advice->budget))
		say(out,
		    " This is the cheapest plan that meets the target of %s.",
		    as_time(advice->target_s).text);
	else
		say(out, " This is the fastest plan within the budget of %s.",
		    as_money(out, advice->budget).text);
	say_unspent(out, advice);
}

static void write_tile(struct printer *out, const char *title,
		       struct figure figure, const char *before_title,
		       struct figure before)
{
	html(out, "<div><dt>%s</dt><dd><b>%s</b>", title, figure.text);
	if (before_title)
		html(out, "%s: %s", before_title, before.text);
	html(out, "</dd></div>\n");
}

static void write_tiles(struct printer *out, const struct plan_answer *answer)
{
	const struct advice *advice = &answer->advice;
	size_t store = backing_index(advice->problem);

	html(out, "<dl class=\"tiles\">\n");
	write_tile(out, "Cost", as_money(out, advice->plan.cost),
		   isnan(advice->budget) ? NULL : "Budget",
		   as_money(out, fmax(advice->budget, 0)));
	write_tile(out, "Mean access time", as_time(advice->plan.access_s),
		   today_title(answer), as_time(advice->today.access_s));
	write_tile(out, "Served by the slowest device",
		   format_percent(advice->plan.levels[store].serves),
		   today_title(answer),
		   format_percent(advice->today.levels[store].serves));
	html(out, "</dl>\n");
}

/* A plan for a class of hosts is for each of them. */
static double hosts_of(const struct plan_answer *answer)
{
	return answer->subject ? fmax((double)answer->subject->nr_hosts, 1) : 1;
}

static void write_total(struct printer *out, double hosts, double cost)
{
	html(out, "<tr class=\"total\"><td colspan=\"4\">Total");
	if (hosts > 1)
		html(out, " for %s hosts", format_count(hosts).text);
	html(out, "</td><td class=\"n\">%s</td></tr>\n",
	     as_money(out, hosts * cost).text);
}

static void write_order(struct printer *out, const struct plan_answer *answer)
{
	const struct advice *advice = &answer->advice;
	const struct problem *problem = advice->problem;
	size_t i;

	html_table(out, "order", "Item", ">Quantity", ">Size", ">Unit price",
		   ">Amount");
	for (i = 0; i < problem->nr_tiers; i++) {
		const struct level *level = &advice->plan.levels[i];
		const struct tier *tier = &problem->tiers[i];

		if (!level->pieces)
			continue;
		html(out, "<tr><td>%s</td>", tier->name);
		html_row_end(out, as_quantity(level->pieces).text,
			     as_capacity(tier->piece_bytes).text,
			     as_money(out, tier->price).text,
			     as_money(out, level->cost).text);
	}
	write_total(out, hosts_of(answer), advice->plan.cost);
	html_table_end(out);
}

static void write_alternative(struct printer *out, const char *name,
			      const struct problem *problem,
			      const struct plan *plan)
{
	html(out, "<li><b>%s</b> ", name);
	say(out, "At a total cost of %s, buy ", as_money(out, plan->cost).text);
	say_bought(out, problem, plan);
	say(out, ". That gives ");
	say_access_time(out, plan);
	say(out, ".");
	html_said(out);
	html(out, "</li>\n");
}

static void write_peak(struct printer *out, const struct plan_answer *answer)
{
	const struct peak_advice *peak = answer->advice.peak;
	autofree char *title = window_title(peak->window);
	const struct plan *own = &peak->advice.plan;

	html(out, "<li><b>At the peak.</b> ");
	say(out, "In %s, this plan gives ", title);
	say_access_time(out, &peak->mean_plan);
	say(out, ".");
	html_said(out);
	html(out, "</li>\n");
	if (own->access_s * (1 + NOTICEABLE) < peak->mean_plan.access_s)
		write_alternative(out, "A plan for the peak.",
				  peak->advice.problem, own);
}

/* A clearly cheaper plan with nearly all of the gain, or NULL. */
static const struct plan *find_bargain(const struct plan_answer *answer)
{
	const struct advice *advice = &answer->advice;
	const struct plan *step = answer->frontier.plans;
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

static void write_notes(struct printer *out, const struct plan_answer *answer)
{
	const struct advice *advice = &answer->advice;
	const struct problem *problem = advice->problem;
	const struct plan *bargain = find_bargain(answer);
	size_t i;

	html(out, "<ul class=\"notes\">\n");
	if (advice_limit_bytes(advice))
		html(out,
		     "<li><b>Raise the memory limit</b> from %s to %s, or the plan will not hold.</li>\n",
		     format_size((double)answer->subject->memory[MEMORY_LIMIT])
			     .text,
		     format_size(advice_limit_bytes(advice)).text);
	for (i = 0; i < backing_index(problem); i++) {
		if (problem->tiers[i].owned_bytes &&
		    !advice->plan.levels[i].used)
			html(out,
			     "<li><b>Bypass</b> the %s that is there now: it would only add delay.</li>\n",
			     problem->tiers[i].name);
	}
	if (advice->peak)
		write_peak(out, answer);
	if (bargain)
		write_alternative(out, "Most of the gain, for less.", problem,
				  bargain);
	if (advice->has_cheaper)
		write_alternative(out, "Nearly as fast.", problem,
				  &advice->cheaper);
	if (advice->has_step_up)
		write_alternative(out, "The next step up.", problem,
				  &advice->step_up);
	html(out, "</ul>\n");
}

static void write_plan(struct printer *out, const struct plan_answer *answer)
{
	const struct advice *advice = &answer->advice;

	html(out, "<p class=\"headline\">Buy ");
	say_bought(out, advice->problem, &advice->plan);
	if (hosts_of(answer) > 1)
		say(out, " for each of %s hosts",
		    format_count(hosts_of(answer)).text);
	if (advice->plan.cost)
		say(out, ", at a cost of %s%s",
		    as_money(out, advice->plan.cost).text,
		    hosts_of(answer) > 1 ? " each" : "");
	html_said(out);
	html(out, ".</p>\n");
	say_change(out, answer);
	say_goal(out, answer);
	end_paragraph(out, 0);
	write_tiles(out, answer);
	if (advice->plan.cost)
		write_order(out, answer);

	html(out, "<figure>\n<h4>Where the data comes from</h4>\n");
	write_serving(out, advice->problem, &advice->today,
		      today_title(answer));
	write_serving(out, advice->problem, &advice->plan, "With this plan");
	write_tier_legend(out, advice->problem, advice->problem->nr_tiers);
	html(out, "</figure>\n");
	write_notes(out, answer);
}

static void write_size_alone(struct printer *out,
			     const struct plan_answer *answer)
{
	double knee = curve_knee(answer->curve);
	struct curve_point at = curve_at(answer->curve, fmax(knee, 0));

	if (isnan(knee)) {
		html(out, "<p class=\"headline\">No cache would help.</p>\n");
		say(out, "Nothing was used twice.");
	} else {
		html(out,
		     "<p class=\"headline\">A cache of %s gets 90%% of all possible hits.</p>\n",
		     answer_size(answer, knee).text);
		say(out,
		    "It misses %s of the accesses. One of %s gets 99%% of those hits, and no size misses less than %s.",
		    as_ratio(at.misses, at.error).text,
		    answer_size(answer, curve_size_for(answer->curve, 0.01))
			    .text,
		    format_percent(curve_floor(answer->curve)->misses).text);
	}
	end_paragraph(out, 0);
	html(out, "<p class=\"fine\">This has no prices, since %s.</p>\n",
	     answer->obstacle);
}

static void write_cautions(struct printer *out, const struct page *page)
{
	bool illustrative = false, blind = false;
	size_t count = page->nr_main_warnings, i;

	for (i = 0; i < page->nr_answers; i++) {
		const struct plan_answer *answer = &page->answers[i];

		if (answer->obstacle)
			continue;
		illustrative |= answer->advice.baseline->built_in;
		blind |= answer->advice.baseline->blind;
	}
	if (!illustrative && !count)
		return;
	html(out, "<aside class=\"caution\"><b>Before you order.</b>");
	if (illustrative)
		html(out,
		     " The prices and speeds here are illustrative, not a quote.");
	if (blind)
		html(out,
		     " Much of the workload was invisible to the recording.");
	if (count == 1)
		html(out,
		     " Read the <a href=\"#warnings\">warning</a> at the end.");
	else if (count)
		html(out,
		     " Read the <a href=\"#warnings\">%zu warnings</a> at the end.",
		     count);
	html(out, "</aside>\n");
}

void write_recommendation(struct printer *out, const struct page *page)
{
	size_t nr_orders = 0, i;
	double cost = 0;

	html(out, "<section id=\"recommendation\">\n<h2>Recommendation</h2>\n");
	for (i = 0; i < page->nr_answers; i++) {
		const struct plan_answer *answer = &page->answers[i];

		html(out, "<article>\n");
		write_subject_heading(out, page, answer);
		(answer->obstacle ? write_size_alone : write_plan)(out, answer);
		html(out, "</article>\n");
		cost += hosts_of(answer) * answer->advice.plan.cost;
		nr_orders += answer->advice.plan.cost > 0;
	}
	if (nr_orders > 1)
		html(out,
		     "<p class=\"headline\">In all: %s.</p>\n"
		     "<p>Each workload is planned for a machine, and any budget, of its own.</p>\n",
		     as_money(out, cost).text);
	if (page_split_helps(page))
		html(out,
		     "<p><b>At no cost,</b> <a href=\"#splits\">sharing the cache differently</a>"
		     " would also help.</p>\n");
	write_cautions(out, page);
	if (nr_orders)
		html(out,
		     "<p class=\"signature\"><span>Approved by</span><span>Date</span></p>\n");
	html(out, "</section>\n");
}

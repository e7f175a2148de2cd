// SPDX-License-Identifier: GPL-2.0-or-later
/* The frontier of plans: a slider, two charts and two tables. */
#include <math.h>

#include "report/html/chart.h"
#include "report/html/sections.h"
#include "util/alloc.h"

/* Costs or times that differ by more get a logarithmic axis. */
#define LINEAR_SPAN 20

static void write_step(struct printer *out, const struct plan_answer *answer,
		       size_t index)
{
	const struct problem *problem = answer->advice.problem;
	const struct plan *plan = &answer->frontier.plans[index];
	bool advised = index == answer->frontier.advised;

	html(out, "<div class=\"step\" data-budget=\"%s\"%s><p><b>%s</b> buys ",
	     as_money(out, plan->cost).text, advised ? "" : " hidden",
	     as_money(out, plan->cost).text);
	say_bought(out, problem, plan);
	say(out, ". The mean access time is ");
	say_access_time(out, plan);
	say(out, ".");
	html_said(out);
	if (advised)
		html(out, " <mark>Recommended</mark>");
	html(out, "</p>\n");
	write_serving(out, problem, plan, "Data comes from");
	html(out, "</div>\n");
}

static void write_slider(struct printer *out, const struct plan_answer *answer)
{
	const struct frontier *frontier = &answer->frontier;
	size_t i;

	html(out,
	     "<div class=\"slider\" hidden>\n<label>Try a budget"
	     "<input type=\"range\" autocomplete=\"off\" min=\"0\" max=\"%zu\" value=\"%zu\">"
	     "</label>\n",
	     frontier->count - 1, frontier->advised);
	for (i = 0; i < frontier->count; i++)
		write_step(out, answer, i);
	html(out, "</div>\n");
}

static struct axis budget_axis(const struct frontier *frontier,
			       const char *title)
{
	double least = frontier->plans->cost ?: frontier->plans[1].cost;
	struct axis axis = {
		.title = title,
		.low = frontier->plans->cost,
		.high = frontier->plans[frontier->count - 1].cost,
	};

	if (least && axis.high > 2 * LINEAR_SPAN * least) {
		axis.base = 10;
		axis.from_zero = !axis.low;
		axis.low = axis.low ?: least / 10;
	}
	axis.high += (axis.high - axis.low) / 20;
	return axis;
}

/* Each value holds until the next step's cost. Returns the number of spots. */
static size_t make_steps(struct spot *spots, const struct chart *chart,
			 const struct frontier *frontier, const double *values)
{
	size_t i;

	for (i = 0; i < frontier->count; i++) {
		spots[2 * i] =
			(struct spot){ frontier->plans[i].cost, values[i] };
		spots[2 * i + 1] = (struct spot){
			i + 1 < frontier->count ? frontier->plans[i + 1].cost :
						  chart->x.high,
			values[i],
		};
	}
	return 2 * i;
}

/* A logarithmic axis has no 0, so the line has a gap where there is none. */
static void draw_sizes(struct printer *out, const struct chart *chart,
		       const struct plan_answer *answer, size_t tier)
{
	struct figure colour = tier_colour(answer->advice.problem, tier);
	const struct frontier *frontier = &answer->frontier;
	struct spot spots[2 * FRONTIER_MAX_PLANS];
	double bytes[FRONTIER_MAX_PLANS];
	size_t count, from = 0, i;

	for (i = 0; i < frontier->count; i++)
		bytes[i] = frontier->plans[i].levels[tier].bytes;
	count = make_steps(spots, chart, frontier, bytes);
	for (i = 0; i <= count; i++) {
		if (i < count && spots[i].y)
			continue;
		if (i > from)
			chart_line(out, chart, colour.text, spots + from,
				   i - from);
		from = i + 1;
	}
}

static void mark_crossovers(struct printer *out, struct chart *chart,
			    const struct plan_answer *answer, double cost)
{
	const struct problem *problem = answer->advice.problem;
	size_t i;

	for (i = 0; i < backing_index(problem); i++) {
		autofree char *label = xasprintf("%s from %s",
						 problem->tiers[i].name,
						 as_money(out, cost).text);

		if (frontier_first_buys(&answer->frontier, i) == cost)
			chart_mark(out, chart, tier_colour(problem, i).text,
				   cost, label);
	}
}

static void write_size_chart(struct printer *out,
			     const struct plan_answer *answer)
{
	const struct problem *problem = answer->advice.problem;
	const struct frontier *frontier = &answer->frontier;
	struct chart chart = {
		.x = budget_axis(frontier, "Budget"),
		.y.title = "Capacity, owned and bought",
		.y.low = INFINITY,
		.y.base = 2,
		.y.format = format_size,
	};
	const struct plan *step, *end = frontier->plans + frontier->count;
	size_t i;

	for (step = frontier->plans; step < end; step++) {
		for (i = 0; i < backing_index(problem); i++) {
			double bytes = step->levels[i].bytes;

			chart.y.low = fmin(chart.y.low, bytes / 2 ?: INFINITY);
			chart.y.high = fmax(chart.y.high, 3 * bytes);
		}
	}
	html(out, "<figure>\n<h4>Sizes against budget</h4>\n");
	chart_begin(out, &chart, "by-budget",
		    "The size of each cache by budget");
	for (i = 0; i < backing_index(problem); i++)
		draw_sizes(out, &chart, answer, i);
	for (step = frontier->plans; step < end; step++) {
		mark_crossovers(out, &chart, answer, step->cost);
		say(out, "Budget of %s", as_money(out, step->cost).text);
		for (i = 0; i < backing_index(problem); i++)
			say(out, "\n%s: %s", problem->tiers[i].name,
			    step->levels[i].bytes ?
				    as_capacity(step->levels[i].bytes).text :
				    "none");
		chart_probe(out, &chart, (struct spot){ step->cost, 0 });
	}
	chart_end(out);
	write_tier_legend(out, problem, backing_index(problem));
	html(out,
	     "<figcaption>A dashed line is a crossover: the first budget at which"
	     " a plan buys that device. A plan stands until the next that is noticeably"
	     " faster.</figcaption>\n</figure>\n");
}

static void draw_time_band(struct printer *out, const struct chart *chart,
			   const struct frontier *frontier)
{
	struct spot band[4 * FRONTIER_MAX_PLANS], lower[2 * FRONTIER_MAX_PLANS];
	double most[FRONTIER_MAX_PLANS], least[FRONTIER_MAX_PLANS];
	size_t count, i;

	for (i = 0; i < frontier->count; i++) {
		const struct plan *step = &frontier->plans[i];

		most[i] = step->access_s + step->error_s;
		least[i] = fmax(step->access_s - step->error_s,
				step->access_s / 1e6);
	}
	count = make_steps(band, chart, frontier, most);
	for (i = make_steps(lower, chart, frontier, least); i--;)
		band[count++] = lower[i];
	chart_area(out, chart, "ink", band, count);
}

static void write_time_chart(struct printer *out,
			     const struct plan_answer *answer)
{
	const struct frontier *frontier = &answer->frontier;
	const struct plan *plans = frontier->plans;
	double fastest_s = plans[frontier->count - 1].access_s;
	bool wide = plans->access_s > LINEAR_SPAN * fastest_s;
	struct chart chart = {
		.x = budget_axis(frontier, "Cost"),
		.y.title = "Mean access time",
		.y.low = wide ? fastest_s / 1.2 : 0,
		.y.high = 1.1 * plans->access_s,
		.y.base = wide ? 10 : 0,
		.y.format = as_time,
	};
	struct spot spots[2 * FRONTIER_MAX_PLANS];
	double times[FRONTIER_MAX_PLANS];
	size_t i;

	for (i = 0; i < frontier->count; i++)
		times[i] = plans[i].access_s;
	html(out, "<figure>\n<h4>Access time against cost</h4>\n");
	chart_begin(out, &chart, "by-budget", "Mean access time by cost");
	if (answer->curve->sampled)
		draw_time_band(out, &chart, frontier);
	chart_line(out, &chart, "ink", spots,
		   make_steps(spots, &chart, frontier, times));
	chart_mark(out, &chart, "advised", plans[frontier->advised].cost,
		   "Recommended");
	for (i = 0; i < frontier->count; i++) {
		struct spot spot = { plans[i].cost, plans[i].access_s };

		chart_dot(out, &chart,
			  i == frontier->advised ? "advised" : "ink", spot);
		say(out, "For %s\n", as_money(out, plans[i].cost).text);
		say_access_time(out, &plans[i]);
		chart_probe(out, &chart, spot);
	}
	chart_end(out);
	html(out,
	     "<figcaption>Each dot is a plan. Lower is faster.%s</figcaption>\n</figure>\n",
	     wide || chart.x.base ? " Mind the logarithmic scale." : "");
}

/* Its cost, what it buys and its time, which end a row. */
static void write_outcome(struct printer *out, const struct problem *problem,
			  const struct plan *plan, bool advised)
{
	html(out, "<td class=\"n\">%s</td><td>",
	     as_money(out, plan->cost).text);
	say_bought(out, problem, plan);
	html_said(out);
	if (advised)
		html(out, " <mark>Recommended</mark>");
	html(out, "</td><td class=\"n\">");
	say_access_time(out, plan);
	html_said(out);
	html(out, "</td></tr>\n");
}

static void write_sweep(struct printer *out, const struct plan_answer *answer)
{
	const struct advice *at;

	html_table(out, "sweep", ">Budget", ">Cost", "What it buys",
		   ">Mean access time");
	for (at = answer->sweep; at < answer->sweep + answer->nr_sweep; at++) {
		html(out, "<tr><td class=\"n\">%s</td>",
		     as_money(out, at->budget).text);
		if (at->found)
			write_outcome(out, at->problem, &at->plan, false);
		else
			html(out,
			     "<td></td><td>too little</td><td></td></tr>\n");
	}
	html_table_end(out);
}

static void write_plans(struct printer *out, const struct plan_answer *answer)
{
	const struct frontier *frontier = &answer->frontier;
	size_t i;

	html_table(out, "plans", ">Cost", "What it buys", ">Mean access time");
	for (i = 0; i < frontier->count; i++) {
		html(out, "<tr>");
		write_outcome(out, answer->advice.problem, &frontier->plans[i],
			      i == frontier->advised);
	}
	html_table_end(out);
}

static void write_crossovers(struct printer *out,
			     const struct plan_answer *answer)
{
	const struct problem *problem = answer->advice.problem;
	size_t i;

	html(out, "<figure>\n<h4>Crossover budgets</h4>\n");
	html_table(out, "crossovers", "Device", ">In the plans above",
		   ">By Jacob's formula");
	for (i = 0; i < backing_index(problem); i++) {
		double bought = frontier_first_buys(&answer->frontier, i);
		double formula = answer->advice.crossovers[i];

		html(out, "<tr><td>%s</td>", problem->tiers[i].name);
		html_row_end(out,
			     isnan(bought) ? "never bought" :
					     as_money(out, bought).text,
			     isfinite(formula) ? as_money(out, formula).text :
						 NO_FIGURE);
	}
	html_table_end(out);
	html(out,
	     "<figcaption>The formula takes a smooth curve, devices of any size and"
	     " nothing owned.%s Where the two differ, go by the plans.</figcaption>\n"
	     "</figure>\n",
	     power_law_fits_badly(&problem->law) ?
		     " It fits this workload poorly." :
		     "");
}

static void write_frontier(struct printer *out,
			   const struct plan_answer *answer)
{
	if (answer->frontier.count == 1) {
		html(out, "<p>No other budget gives a faster plan.</p>\n");
		return;
	}
	html(out, "<div class=\"frontier\">\n");
	write_slider(out, answer);
	write_size_chart(out, answer);
	write_time_chart(out, answer);
	write_plans(out, answer);
	write_crossovers(out, answer);
	html(out, "</div>\n");
}

void write_budgets(struct printer *out, const struct page *page)
{
	bool any = false;
	size_t i;

	for (i = 0; i < page->nr_answers; i++) {
		if (page->answers[i].obstacle)
			continue;
		if (!any)
			html(out,
			     "<section id=\"budgets\">\n<h2>What other budgets would buy</h2>\n");
		any = true;
		write_subject_heading(out, page, &page->answers[i]);
		if (page->answers[i].sweep)
			write_sweep(out, &page->answers[i]);
		write_frontier(out, &page->answers[i]);
	}
	if (any)
		html(out, "</section>\n");
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "plan/formula.h"
#include "report/plan.h"
#include "report/printer.h"
#include "report/windows.h"
#include "report/wording.h"
#include "util/alloc.h"
#include "util/units.h"

#define HALF_A_CENT 0.005

void say_purchases(struct printer *out, const struct problem *problem,
		   const struct plan *plan,
		   void (*say_item)(struct printer *out,
				    const struct tier *tier, double pieces))
{
	size_t i, left = 0;

	for (i = 0; i < problem->nr_tiers; i++)
		left += plan->levels[i].pieces > 0;
	if (!left)
		say(out, "nothing");
	for (i = 0; i < problem->nr_tiers; i++) {
		if (!plan->levels[i].pieces)
			continue;
		say_item(out, &problem->tiers[i], plan->levels[i].pieces);
		if (--left)
			say(out, left > 1 ? ", " : " and ");
	}
}

void say_unspent(struct printer *out, const struct advice *advice)
{
	double unspent = advice->budget - advice->plan.cost;

	if (unspent >= HALF_A_CENT)
		say(out, " Leave %s unspent: %s.", as_money(out, unspent).text,
		    advice->at_best ? "more would not help" :
				      "it buys nothing that helps");
}

void say_if_slower(struct printer *out, const struct advice *advice)
{
	if (advice->plan.access_s > advice->today.access_s * (1 + NOTICEABLE))
		say(out,
		    " That is slower than today: this plan does not count the memory that the workload has now as owned.");
}

static void say_bytes(struct printer *out, const struct tier *tier,
		      double pieces)
{
	say(out, "%s of %s", format_size(pieces * tier->piece_bytes).text,
	    tier->name);
}

static void say_pieces(struct printer *out, const struct tier *tier,
		       double pieces)
{
	say(out, "%s x %s of %s", format_count(pieces).text,
	    format_size(tier->piece_bytes).text, tier->name);
}

static void say_purchase(struct printer *out, const struct advice *advice,
			 const struct plan *plan)
{
	say_purchases(out, advice->problem, plan,
		      advice->method == &formula_method ? say_bytes :
							  say_pieces);
}

static void print_heading(struct printer *out, const struct advice *advice)
{
	autofree char *title = subject_title(advice->baseline->subject);

	if (isnan(advice->budget))
		say(out, "Plan for %s, to reach %s", title,
		    format_time(advice->target_s).text);
	else
		say(out, "Plan for %s, within a budget of %s", title,
		    format_money(advice->budget).text);
	end_paragraph(out, 1);
}

static void print_order(struct printer *out, const struct advice *advice)
{
	const struct plan *plan = &advice->plan;

	if (!advice->found)
		say(out,
		    "The target is out of reach. The best possible is %s. ",
		    format_time(plan->access_s).text);
	say(out, "Buy ");
	say_purchase(out, advice, plan);
	say(out, ".");
	if (plan->cost)
		say(out, " It costs %s.", format_money(plan->cost).text);
	say_unspent(out, advice);
	if (advice_limit_bytes(advice))
		say(out, " Raise the memory limit from %s to %s.",
		    format_size((double)advice->baseline->subject
					->memory[MEMORY_LIMIT])
			    .text,
		    format_size(advice_limit_bytes(advice)).text);
	end_paragraph(out, 0);
}

static void print_gain(struct printer *out, const struct advice *advice)
{
	double before_s = advice->today.access_s,
	       after_s = advice->plan.access_s;
	double error_s = advice->plan.error_s;

	if (fabs(before_s - after_s) < NOTICEABLE * before_s)
		say(out, "Mean access time stays at %s",
		    format_time(after_s).text);
	else
		say(out, "Mean access time goes from %s to %s",
		    format_time(before_s).text, format_time(after_s).text);
	if (error_s >= after_s)
		say(out, " (or at worst %s)",
		    format_time(after_s + error_s).text);
	else if (error_s > NOTICEABLE * after_s)
		say(out, " (+/- %s)", format_time(error_s).text);
	say(out, ".");
	say_if_slower(out, advice);
	end_paragraph(out, 0);
}

static void print_alternative(struct printer *out, const struct advice *advice,
			      const char *opening, const struct plan *plan)
{
	say(out, "%s %s for a total of %s: buy ", opening,
	    format_time(plan->access_s).text, format_money(plan->cost).text);
	say_purchase(out, advice, plan);
	say_last(out, ".");
}

static void print_alternatives(struct printer *out, const struct advice *advice)
{
	if (advice->has_cheaper)
		print_alternative(out, advice, "Nearly as fast is",
				  &advice->cheaper);
	if (advice->has_step_up) {
		print_alternative(out, advice, "The next step up is",
				  &advice->step_up);
		return;
	}
	say_last(
		out,
		"There is no next step up: nothing in the catalogue is %.0f%% faster.",
		100 * STEP_UP_GAIN);
}

static void print_peak(struct printer *out, const struct peak_advice *peak)
{
	const struct advice *advice = &peak->advice;
	autofree char *title = window_title(peak->window);
	double access_s = peak->mean_plan.access_s;
	bool will_do = isnan(advice->budget) ?
			       access_s <= advice->target_s :
			       access_s <=
				       advice->plan.access_s * (1 + NOTICEABLE);

	say(out, "At the peak (%s) this plan gives %s", title,
	    format_time(access_s).text);
	if (will_do) {
		say_last(out, isnan(advice->budget) ?
				      ", which meets the target too." :
				      ", and no other does better.");
	} else {
		print_alternative(out, advice,
				  advice->found ?
					  ". A plan for the peak gives" :
					  ". The best possible then is",
				  &advice->plan);
	}
}

static void add_size(struct table *table, double bytes)
{
	table_add(table, bytes ? format_size(bytes).text : "-");
}

static void print_levels(struct printer *out, const struct advice *advice)
{
	const struct problem *problem = advice->problem;
	struct table table = { .columns = "lrrrrr" };
	size_t i;

	table_add(&table, "Level", "Buy", "Total", "Cost", "Serves",
		  "Crossover");
	for (i = 0; i < problem->nr_tiers; i++) {
		const struct level *level = &advice->plan.levels[i];
		double crossover = advice->crossovers[i];

		table_add(&table, problem->tiers[i].name);
		add_size(&table, level->pieces * problem->tiers[i].piece_bytes);
		add_size(&table, level->bytes);
		table_add(&table,
			  level->cost ? format_money(level->cost).text : "-");
		table_add(&table,
			  level->used  ? format_percent(level->serves).text :
			  level->bytes ? "bypass" :
					 "-",
			  i < backing_index(problem) && isfinite(crossover) ?
				  format_money(crossover).text :
				  "-");
	}
	print(out, "\n");
	table_print(out, &table);
	print(out, "\n");
}

static void print_memory(struct printer *out, const struct advice *advice)
{
	const struct baseline *baseline = advice->baseline;
	const u64 *memory = baseline->subject->memory;
	double useful =
		tier_useful_bytes(advice->problem, advice->problem->tiers);

	say(out,
	    "%s: %s is page cache. The workload also needs %s of anonymous, %s of shared and %s of kernel memory",
	    advice->problem->tiers[0].name,
	    format_size(advice_cache_bytes(advice)).text,
	    format_size((double)memory[MEMORY_ANONYMOUS]).text,
	    format_size((double)memory[MEMORY_SHMEM]).text,
	    format_size((double)memory[MEMORY_KERNEL]).text);
	if (baseline->neighbours_bytes >= MIB)
		say(out, ", and the rest of the host uses %s",
		    format_size(baseline->neighbours_bytes).text);
	if (baseline->blind)
		say(out,
		    ". Much of the workload was invisible, so the plan keeps at least today's %s of page cache.",
		    format_size((double)memory[MEMORY_CACHE]).text);
	else if (curve_floor(advice->problem->curve)->misses >= 1)
		say(out, ". No page was used twice, so no cache would help.");
	else
		say(out, ". %s %s, so %s.",
		    advice->problem->tiers->curve ?
			    "Under this policy, its last reuse hits from" :
			    "Its longest reuse spans",
		    format_size(useful).text,
		    advice_cache_bytes(advice) >= useful ?
			    "more page cache than that gains nothing" :
			    "prices and slots set this size, not the data");
	end_paragraph(out, 0);
}

static void print_data(struct printer *out, const struct advice *advice)
{
	const struct baseline *baseline = advice->baseline;
	const struct subject *subject = baseline->subject;
	const char *joint = ", the space in use on";
	size_t i;

	say(out, "%s: ",
	    advice->problem->tiers[backing_index(advice->problem)].name);
	if (!baseline->data_bytes) {
		say_last(
			out,
			"the backing store is outside the budget; --data includes it.");
		return;
	}
	say(out, "holds %s of data", format_size(baseline->data_bytes).text);
	for (i = 0; baseline->data_guessed && i < subject->nr_filesystems;
	     i++) {
		if (filesystem_matters(subject, &subject->filesystems[i])) {
			say(out, "%s %s", joint, subject->filesystems[i].path);
			joint = ",";
		}
	}
	say_last(out, ".");
}

static void print_policies(struct printer *out, const struct problem *problem)
{
	size_t i;

	for (i = 0; i < backing_index(problem); i++) {
		autofree char *title = policy_title(&problem->tiers[i].policy);

		say(out, "%s %s in %s", i ? "," : "Replacement:", title,
		    problem->tiers[i].name);
	}
	say_last(
		out,
		". A model predicts the misses of all but plain LRU, as if each level saw every reference.");
}

static void print_premises(struct printer *out, const struct advice *advice)
{
	const struct power_law *law = &advice->problem->law;

	print_data(out, advice);
	if (problem_is_modelled(advice->problem))
		print_policies(out, advice->problem);
	if (!isnan(law->alpha)) {
		say(out, "Power law: alpha %.3g, beta %s", law->alpha,
		    format_size(law->beta_bytes).text);
		if (!isnan(law->rms_error))
			say(out,
			    "; it fits to %.1f points (RMS), %.1f at worst",
			    100 * law->rms_error, 100 * law->max_error);
		say_last(
			out,
			power_law_fits_badly(law) ?
				". That is a poor fit, so its crossover budgets mean little." :
				". By that law, a level is worth buying from its crossover budget on.");
	}
	if (advice->baseline->built_in) {
		say_last(
			out,
			"Prices and speeds are illustrative. Give your own with --devices.");
	}
}

void plan_report_premises(struct printer *out, const struct advice *advice)
{
	if (advice->baseline->subject && advice->problem->has_ram)
		print_memory(out, advice);
	print_premises(out, advice);
}

void plan_report_text(struct printer *out, const struct advice *advice)
{
	print_heading(out, advice);
	print_order(out, advice);
	print_gain(out, advice);
	if (advice->found)
		print_alternatives(out, advice);
	if (advice->peak)
		print_peak(out, advice->peak);
	print_levels(out, advice);
	plan_report_premises(out, advice);
}

static bool any_in_doubt(const struct advice *advices, size_t count)
{
	while (count--) {
		const struct plan *plan = &advices[count].plan;

		if (plan->error_s > NOTICEABLE * plan->access_s)
			return true;
	}
	return false;
}

static void add_error(struct table *table, double error_s)
{
	table_add(table,
		  error_s ?
			  figure_of("+/- %s", format_time(error_s).text).text :
			  "");
}

void sweep_text(struct printer *out, const struct plan_answer *answer)
{
	const struct advice *advices = answer->sweep;
	const struct problem *problem = advices->problem;
	size_t count = answer->nr_sweep;
	bool errors = any_in_doubt(advices, count);
	char columns[MAX_TIERS + 5] = {};
	struct table table = { .columns = columns };
	const struct advice *advice;
	size_t i;

	table_add(&table, "Budget");
	for (i = 0; i < problem->nr_tiers; i++)
		table_add(&table, problem->tiers[i].name);
	table_add(&table, "Cost", "Access time");
	if (errors)
		table_add(&table, "Error");
	memset(columns, 'r', table.nr_cells);

	for (advice = advices; advice < advices + count; advice++) {
		const struct plan *plan = &advice->plan;

		table_add(&table, format_money(advice->budget).text);
		for (i = 0; i < problem->nr_tiers; i++)
			add_size(&table, plan->levels[i].bytes);
		table_add(&table,
			  advice->found ? format_money(plan->cost).text : "-");
		table_add(&table, advice->found ?
					  format_time(plan->access_s).text :
					  "too little");
		if (errors)
			add_error(&table, plan->error_s);
	}
	table_print(out, &table);
	print(out, "\n");
	print_premises(out, advices);
}

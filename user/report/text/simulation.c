// SPDX-License-Identifier: GPL-2.0-or-later
#include "report/printer.h"
#include "report/simulation.h"
#include "report/wording.h"
#include "util/units.h"

/* Ages up to this have a row each; then each doubling has one. */
#define SINGLE_AGES 8

static struct figure format_in(const struct simulation *simulation,
			       double units)
{
	return format_units(units,
			    (double)trace_facts(simulation->trace)->unit_bytes);
}

static void print_summary(struct printer *out,
			  const struct simulation_report *report)
{
	const struct simulation *simulation = report->simulation;
	const struct trace_facts *facts = trace_facts(simulation->trace);

	say(out, "%s: %s references to %s%s%s.", facts->name,
	    format_count(simulation->references).text,
	    simulation->distinct_estimated ? "about " : "",
	    format_in(simulation, simulation->distinct).text,
	    facts->unit_bytes ? "" : " objects");
	say(out, " Each cache starts empty");
	if (simulation->nr_sets > 1)
		say(out, ", and has %s sets",
		    format_count(simulation->nr_sets).text);
	say(out, ".");
	if (simulation->rate < 1)
		say(out,
		    " Estimated from %.3g%% of the keys; errors are 95%% intervals.",
		    100 * simulation->rate);
	if (report->expected)
		say(out,
		    " Misses are expected values by Zhou's algorithm, whose cache may evict a line while others are free.");
	end_paragraph(out, 1);
}

static void print_points(struct printer *out,
			 const struct simulation *simulation)
{
	struct table table = { .columns = "lrrrrl" };
	size_t i;

	table_add(&table, "Policy", "Cache size", "Miss ratio",
		  simulation->rate < 1 ? "Error" : "", "Misses", "");
	for (i = 0; i < simulation->nr_points; i++) {
		const struct sim_point *point = &simulation->points[i];
		double references = simulation->references;

		table_add(&table, sim_policy_label(point->policy).text,
			  format_in(simulation, point->size).text,
			  format_percent(point->misses / references).text,
			  point->error ?
				  figure_of("+/- %.1f",
					    100 * point->error / references)
					  .text :
				  "",
			  format_count(point->misses).text,
			  point->protect ? figure_of("protects up to age %llu",
						     point->protect)
						   .text :
					   "");
	}
	table_print(out, &table);
}

static void print_hierarchy(struct printer *out,
			    const struct simulation_report *report)
{
	const struct sim_point *point = report->simulation->points;
	const struct hierarchy *hierarchy = report->hierarchy;
	const struct plan *plan = &hierarchy->plan;
	struct table table = { .columns = "lrlrr" };
	size_t i;

	table_add(&table, "Level", "Size", "Policy", "Serves", "Cost");
	for (i = 0; i < hierarchy->problem.nr_tiers; i++) {
		const struct level *level = &plan->levels[i];

		table_add(&table, hierarchy->problem.tiers[i].name,
			  level->bytes ? format_size(level->bytes).text : "-",
			  hierarchy->caches[i] ?
				  sim_policy_label(point++->policy).text :
				  "",
			  format_percent(level->serves).text,
			  format_money(level->cost).text);
	}
	table_print(out, &table);
	print(out, "\nMean access time: %s", format_time(plan->access_s).text);
	if (plan->error_s)
		print(out, " +/- %s", format_time(plan->error_s).text);
	print(out, ", for %s\n", format_money(plan->cost).text);
}

static void add_ages(struct table *table, struct age_row shares)
{
	table_add(table,
		  figure_of(shares.first == shares.last ? "%s" : "%s to %s",
			    format_count(shares.first).text,
			    format_count(shares.last).text)
			  .text,
		  format_percent(shares.hits).text,
		  format_percent(shares.evictions).text,
		  format_percent(shares.ages).text);
}

static void print_lifetimes(struct printer *out,
			    const struct simulation *simulation,
			    const struct sim_point *point)
{
	unsigned int count = lifetimes_nr_buckets(point->lifetimes), from, to;
	struct table table = { .columns = "rrrr" };

	print(out, "\n%s at %s\n", sim_policy_label(point->policy).text,
	      format_in(simulation, point->size).text);
	table_add(&table, "Age", "Hits", "Evictions", "Lines");
	for (from = 0; from < count; from = to) {
		to = from + 1;
		if (from >= SINGLE_AGES)
			to = from < CACHEFIT_BAND_BUCKETS ?
				     2 * from :
				     from + CACHEFIT_BAND_BUCKETS;
		add_ages(&table, lifetimes_shares(point->lifetimes, from, to));
	}
	table_print(out, &table);
}

void simulation_report_text(struct printer *out,
			    const struct simulation_report *report)
{
	const struct simulation *simulation = report->simulation;
	size_t i;

	print_summary(out, report);
	if (report->hierarchy)
		print_hierarchy(out, report);
	else
		print_points(out, simulation);
	for (i = 0; simulation->wants_lifetimes && i < simulation->nr_points;
	     i++)
		print_lifetimes(out, simulation, &simulation->points[i]);
}

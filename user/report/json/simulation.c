// SPDX-License-Identifier: GPL-2.0-or-later
#include "report/simulation.h"
#include "util/json.h"

static void add_ages(json_t *rows, const struct lifetimes *lifetimes)
{
	unsigned int count = lifetimes_nr_buckets(lifetimes), bucket;

	for (bucket = 0; bucket < count; bucket++) {
		struct age_row shares =
			lifetimes_shares(lifetimes, bucket, bucket + 1);
		json_t *row = add_object(rows);

		put_rounded(row, "from", shares.first);
		put_rounded(row, "to", shares.last);
		put_figure(row, "hits", shares.hits);
		put_figure(row, "evictions", shares.evictions);
		put_figure(row, "ages", shares.ages);
	}
}

/* Objects have no size. */
static json_t *bytes_json(const struct simulation *simulation, double units)
{
	double unit_bytes = (double)trace_facts(simulation->trace)->unit_bytes;

	return unit_bytes ? json_rounded(units * unit_bytes) : json_null();
}

static void put_point(json_t *result, const struct simulation *simulation,
		      const struct sim_point *point)
{
	double references = simulation->references;

	put_text(result, "policy", sim_policy_label(point->policy).text);
	put_rounded(result, "size", point->size);
	json_put(result, "bytes", bytes_json(simulation, point->size));
	put_figure(result, "miss_ratio", point->misses / references);
	put_rounded(result, "misses", point->misses);
	put_figure(result, "error", point->error / references);
	if (point->protect)
		put_count(result, "protect", point->protect);
	if (point->lifetimes)
		add_ages(put_list(result, "distributions"), point->lifetimes);
}

static void put_points(json_t *object, const struct simulation_report *report,
		       size_t policy)
{
	const struct simulation *simulation = report->simulation;
	size_t count = simulation->nr_points / report->nr_policies, i;
	json_t *points = put_list(object, "points");

	for (i = policy * count; i < (policy + 1) * count; i++)
		put_point(add_object(points), simulation,
			  &simulation->points[i]);
}

static void put_policies(json_t *result, const struct simulation_report *report)
{
	const struct sim_point *points = report->simulation->points;
	size_t count = report->simulation->nr_points / report->nr_policies, i;
	json_t *policies;

	put_text(result, "policy", sim_policy_label(points->policy).text);
	if (report->nr_policies == 1)
		return;
	policies = put_list(result, "policies");
	for (i = 0; i < report->nr_policies; i++) {
		json_t *entry = add_object(policies);

		put_text(entry, "policy",
			 sim_policy_label(points[i * count].policy).text);
		put_points(entry, report, i);
	}
}

static void put_hierarchy(json_t *result, const struct hierarchy *hierarchy)
{
	const struct plan *plan = &hierarchy->plan;
	json_t *levels = put_list(result, "levels");
	size_t i;

	for (i = 0; i < hierarchy->problem.nr_tiers; i++) {
		const struct level *level = &plan->levels[i];
		json_t *entry = add_object(levels);

		put_text(entry, "name", hierarchy->problem.tiers[i].name);
		put_rounded(entry, "bytes", level->bytes);
		put_rounded(entry, "pieces", level->pieces);
		put_figure(entry, "cost", level->cost);
		put_figure(entry, "serves", level->serves);
	}
	put_figure(result, "cost", plan->cost);
	put_figure(result, "access_time_s", plan->access_s);
	put_figure(result, "access_time_error_s", plan->error_s);
}

json_t *simulation_report_json(const struct simulation_report *report)
{
	const struct simulation *simulation = report->simulation;
	const struct trace_facts *facts = trace_facts(simulation->trace);
	json_t *result = json_object();

	put_text(result, "trace", facts->name);
	put_text(result, "format", facts->format);
	json_put(result, "unit_bytes", bytes_json(simulation, 1));
	put_text(result, "method", report->expected ? "expected" : "replay");
	if (report->expected)
		put_figure(result, "epsilon", report->epsilon);
	put_rounded(result, "sets", simulation->nr_sets);
	put_rounded(result, "references", simulation->references);
	put_rounded(result, "distinct", simulation->distinct);
	put_flag(result, "distinct_estimated", simulation->distinct_estimated);
	put_flag(result, "sampled", simulation->rate < 1);
	put_figure(result, "rate", simulation->rate);
	if (report->hierarchy)
		put_hierarchy(result, report->hierarchy);
	else
		put_policies(result, report);
	put_points(result, report, 0);
	return result;
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include "report/simulation.h"
#include "util/json.h"

static json_t *lifetimes_json(const struct lifetimes *lifetimes)
{
	unsigned int count = lifetimes_nr_buckets(lifetimes), bucket;
	json_t *rows = json_array();

	for (bucket = 0; bucket < count; bucket++) {
		struct age_shares shares =
			lifetimes_shares(lifetimes, bucket, bucket + 1);
		json_t *row = json_object();

		put_count(row, "from", shares.youngest);
		put_count(row, "to", shares.oldest);
		put_figure(row, "hits", shares.hits);
		put_figure(row, "evictions", shares.evictions);
		put_figure(row, "ages", shares.lines);
		json_add(rows, row);
	}
	return rows;
}

/* Objects have no size. */
static json_t *bytes_json(const struct simulation *simulation, double units)
{
	double unit_bytes = (double)trace_facts(simulation->trace)->unit_bytes;

	return unit_bytes ? json_rounded(units * unit_bytes) : json_null();
}

static json_t *point_json(const struct simulation *simulation,
			  const struct sim_point *point)
{
	double references = simulation->references;
	json_t *result = json_object();

	put_text(result, "policy", sim_policy_label(point->policy).text);
	put_rounded(result, "size", point->size);
	json_put(result, "bytes", bytes_json(simulation, point->size));
	put_figure(result, "miss_ratio", point->misses / references);
	put_rounded(result, "misses", point->misses);
	put_figure(result, "error", point->error / references);
	if (point->protect)
		put_count(result, "protect", point->protect);
	if (point->lifetimes)
		json_put(result, "distributions",
			 lifetimes_json(point->lifetimes));
	return result;
}

static json_t *points_json(const struct simulation_report *report,
			   size_t policy)
{
	const struct simulation *simulation = report->simulation;
	size_t count = simulation->nr_points / report->nr_policies, i;
	json_t *points = json_array();

	for (i = policy * count; i < (policy + 1) * count; i++)
		json_add(points,
			 point_json(simulation, &simulation->points[i]));
	return points;
}

static void put_policies(json_t *result, const struct simulation_report *report)
{
	json_t *policies = json_array();
	size_t i;

	for (i = 0; i < report->nr_policies; i++) {
		json_t *points = points_json(report, i);
		json_t *name =
			json_object_get(json_array_get(points, 0), "policy");

		if (!i)
			json_object_set(result, "policy", name);
		json_add(policies, json_pack("{s:O, s:o}", "policy", name,
					     "points", points));
	}
	if (report->nr_policies > 1)
		json_object_set(result, "policies", policies);
	json_decref(policies);
}

static void put_hierarchy(json_t *result, const struct hierarchy *hierarchy)
{
	const struct plan *plan = &hierarchy->plan;
	json_t *levels = json_array();
	size_t i;

	for (i = 0; i < hierarchy->problem.nr_tiers; i++) {
		const struct level *level = &plan->levels[i];
		json_t *entry = json_object();

		put_text(entry, "name", hierarchy->problem.tiers[i].name);
		put_rounded(entry, "bytes", level->bytes);
		put_rounded(entry, "pieces", level->pieces);
		put_figure(entry, "cost", level->cost);
		put_figure(entry, "serves", level->serves);
		json_add(levels, entry);
	}
	json_put(result, "levels", levels);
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
	json_put(result, "points", points_json(report, 0));
	return result;
}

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

		json_put(row, "from", json_rounded((double)shares.youngest));
		json_put(row, "to", json_rounded((double)shares.oldest));
		json_put(row, "hits", json_figure(shares.hits));
		json_put(row, "evictions", json_figure(shares.evictions));
		json_put(row, "ages", json_figure(shares.lines));
		json_array_append_new(rows, row);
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

	json_put(result, "policy",
		 json_text(sim_policy_label(point->policy).text));
	json_put(result, "size", json_rounded(point->size));
	json_put(result, "bytes", bytes_json(simulation, point->size));
	json_put(result, "miss_ratio", json_figure(point->misses / references));
	json_put(result, "misses", json_rounded(point->misses));
	json_put(result, "error", json_figure(point->error / references));
	if (point->protect)
		json_put(result, "protect",
			 json_rounded((double)point->protect));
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
		json_array_append_new(
			points, point_json(simulation, &simulation->points[i]));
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
		json_array_append_new(policies,
				      json_pack("{s:O, s:o}", "policy", name,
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

		json_put(entry, "name",
			 json_text(hierarchy->problem.tiers[i].name));
		json_put(entry, "bytes", json_rounded(level->bytes));
		json_put(entry, "pieces", json_rounded(level->pieces));
		json_put(entry, "cost", json_figure(level->cost));
		json_put(entry, "serves", json_figure(level->serves));
		json_array_append_new(levels, entry);
	}
	json_put(result, "levels", levels);
	json_put(result, "cost", json_figure(plan->cost));
	json_put(result, "access_time_s", json_figure(plan->access_s));
	json_put(result, "access_time_error_s", json_figure(plan->error_s));
}

json_t *simulation_report_json(const struct simulation_report *report)
{
	const struct simulation *simulation = report->simulation;
	const struct trace_facts *facts = trace_facts(simulation->trace);
	json_t *result = json_object();

	json_put(result, "trace", json_text(facts->name));
	json_put(result, "format", json_text(facts->format));
	json_put(result, "unit_bytes", bytes_json(simulation, 1));
	json_put(result, "method",
		 json_text(report->expected ? "expected" : "replay"));
	if (report->expected)
		json_put(result, "epsilon", json_figure(report->epsilon));
	json_put(result, "sets", json_rounded(simulation->nr_sets));
	json_put(result, "references", json_rounded(simulation->references));
	json_put(result, "distinct", json_rounded(simulation->distinct));
	json_put(result, "distinct_estimated",
		 json_boolean(simulation->distinct_estimated));
	json_put(result, "sampled", json_boolean(simulation->rate < 1));
	json_put(result, "rate", json_figure(simulation->rate));
	if (report->hierarchy)
		put_hierarchy(result, report->hierarchy);
	else
		put_policies(result, report);
	json_put(result, "points", points_json(report, 0));
	return result;
}

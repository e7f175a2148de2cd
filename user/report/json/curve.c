// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "model/distributions.h"
#include "model/shape.h"
#include "profile/streams.h"
#include "report/curve.h"
#include "util/alloc.h"
#include "util/json.h"

/* null for objects. */
static json_t *bytes_json(const struct curve_report *report, double units)
{
	return json_rounded(units * (curve_report_unit(report) ?: NAN));
}

static json_t *distributions_json(struct predictor *predictor, double size)
{
	json_t *list = json_array();
	size_t count, i;
	autofree struct age_row *rows =
		age_distributions(predictor, size, &count);

	for (i = 0; i < count; i++) {
		json_t *row = json_object();

		json_put(row, "from", json_rounded(rows[i].first));
		json_put(row, "to", json_rounded(rows[i].last));
		json_put(row, "ages", json_figure(rows[i].ages));
		json_put(row, "hits", json_figure(rows[i].hits));
		json_put(row, "evictions", json_figure(rows[i].evictions));
		json_array_append_new(list, row);
	}
	return list;
}

static json_t *point_json(const struct curve_report *report,
			  struct predictor *predictor, double size)
{
	struct prediction at = predict(predictor, size);
	double references = report->reuses->lru->references;
	json_t *point = json_object();

	json_put(point, "size", json_rounded(size));
	json_put(point, "bytes", bytes_json(report, size));
	json_put(point, "miss_ratio", json_figure(at.point.misses));
	json_put(point, "misses", json_rounded(at.point.misses * references));
	if (report->profile->source == SOURCE_PAGE_CACHE)
		json_put(point, "device_reads",
			 json_rounded(at.point.fetches * references));
	json_put(point, "error", json_figure(at.point.error));
	if (!policy_is_exact_lru(&predictor->policy))
		json_put(point, "converged", json_boolean(at.converged));
	if (predictor->policy.kind == POLICY_PDP)
		json_put(point, "protect",
			 json_rounded((double)at.protect ?: NAN));
	return point;
}

static json_t *today_json(const struct curve_report *report,
			  struct predictor *predictor)
{
	double size = curve_report_today(report);
	json_t *today;

	if (isnan(size))
		return json_null();
	today = point_json(report, predictor, size);
	json_put(today, "measured_miss_ratio",
		 json_figure(subject_measured_miss_ratio(report->subject)));
	return today;
}

static json_t *policy_json(const struct curve_report *report,
			   struct predictor *predictor)
{
	const struct policy *policy = &predictor->policy;
	json_t *object = json_object(), *points = json_array();
	size_t i;

	json_put(object, "policy", json_text(policy_names[policy->kind]));
	json_put(object, "ways", json_rounded((double)policy->ways ?: NAN));
	json_put(object, "model",
		 policy_is_exact_lru(policy) ?
			 json_null() :
			 json_text(method_names[predictor->method]));
	json_put(object, "today", today_json(report, predictor));
	for (i = 0; i < report->nr_sizes; i++) {
		json_t *point = point_json(report, predictor, report->sizes[i]);

		if (report->distributions)
			json_put(point, "distributions",
				 distributions_json(predictor,
						    report->sizes[i]));
		json_array_append_new(points, point);
	}
	json_put(object, "points", points);
	return object;
}

static json_t *shape_json(const struct curve_report *report)
{
	struct shape shape = shape_of(report->reuses);
	json_t *object, *arrays;
	size_t i;

	if (shape.kind == SHAPE_NONE)
		return json_null();
	object = json_object();
	arrays = json_array();
	for (i = 0; i < shape.nr_arrays; i++) {
		const struct shape_array *array = &shape.arrays[i];
		json_t *entry = json_object();

		json_put(entry, "size", json_rounded(array->size));
		json_put(entry, "bytes", bytes_json(report, array->size));
		json_put(entry, "share", json_figure(array->share));
		json_put(entry, "cliff_size", json_rounded(array->cliff));
		json_put(entry, "cliff_height", json_figure(array->height));
		json_array_append_new(arrays, entry);
	}
	json_put(object, "name", json_text(shape_names[shape.kind]));
	json_put(object, "misfit", json_figure(shape.misfit));
	json_put(object, "arrays", arrays);
	return object;
}

static void put_module_counts(json_t *result, const struct subject *subject)
{
	int i;

	for (i = 0; i <= CACHEFIT_SLOTLESS; i++)
		json_put(result, cachefit_counter_name(i),
			 json_rounded(subject_count(subject, i)));
	json_put(
		result, "thinned",
		json_rounded(measured_value(subject, &subject->reuse.thinned)));
	json_put(result, "lost",
		 json_rounded(measured_value(subject, &subject->reuse.lost)));
}

static json_t *input_json(const struct curve_report *report)
{
	const struct subject *subject = report->subject;
	const struct curve *lru = report->reuses->lru;
	json_t *result = json_object();

	json_put(result, "subject", json_text(subject->name));
	json_put(result, "source",
		 json_text(source_names[report->profile->source]));
	json_put(result, "method",
		 subject->method ? json_text(subject->method) : json_null());
	json_put(result, "unit_bytes", bytes_json(report, 1));
	json_put(result, "seconds", json_figure(subject->seconds));
	json_put(result, "references", json_rounded(lru->references));
	json_put(result, "distinct", json_rounded(lru->distinct));
	json_put(result, "first_touches",
		 json_rounded(curve_floor(lru)->misses * lru->references));
	if (report->profile->source == SOURCE_PAGE_CACHE)
		put_module_counts(result, subject);
	json_put(result, "sampled", json_boolean(lru->sampled));
	json_put(
		result, "samples",
		json_rounded(measured_value(subject, &subject->reuse.samples)));
	json_put(result, "rate", json_figure(curve_report_rate(report)));
	json_put(result, "pattern", shape_json(report));
	return result;
}

json_t *curve_report_json(const struct curve_report *report)
{
	json_t *result = input_json(report), *policies = json_array();
	size_t i;

	for (i = 0; i < report->nr_predictors; i++)
		json_array_append_new(
			policies, policy_json(report, &report->predictors[i]));
	json_object_update(result, json_array_get(policies, 0));
	if (report->nr_predictors > 1)
		json_object_set(result, "policies", policies);
	json_decref(policies);
	return result;
}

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

static void add_ages(json_t *list, struct predictor *predictor, double size)
{
	size_t count, i;
	autofree struct age_row *rows =
		age_distributions(predictor, size, &count);

	for (i = 0; i < count; i++) {
		json_t *row = add_object(list);

		put_rounded(row, "from", rows[i].first);
		put_rounded(row, "to", rows[i].last);
		put_figure(row, "ages", rows[i].ages);
		put_figure(row, "hits", rows[i].hits);
		put_figure(row, "evictions", rows[i].evictions);
	}
}

static void put_point(json_t *point, const struct curve_report *report,
		      struct predictor *predictor, double size)
{
	struct prediction at = predict(predictor, size);
	double references = report->reuses->lru->references;

	put_rounded(point, "size", size);
	json_put(point, "bytes", bytes_json(report, size));
	put_figure(point, "miss_ratio", at.point.misses);
	put_rounded(point, "misses", at.point.misses * references);
	if (report->profile->source == SOURCE_PAGE_CACHE)
		put_rounded(point, "device_reads",
			    at.point.fetches * references);
	put_figure(point, "error", at.point.error);
	if (!policy_is_exact_lru(&predictor->policy))
		put_flag(point, "converged", at.converged);
	if (predictor->policy.kind == POLICY_PDP)
		put_rounded(point, "protect", (double)at.protect ?: NAN);
}

static void put_policy(json_t *object, const struct curve_report *report,
		       struct predictor *predictor)
{
	const struct policy *policy = &predictor->policy;
	double today_size = curve_report_today(report);
	json_t *point, *points;
	size_t i;

	put_text(object, "policy", policy_names[policy->kind]);
	put_rounded(object, "ways", (double)policy->ways ?: NAN);
	put_text(object, "model",
		 policy_is_exact_lru(policy) ? NULL :
					       method_names[predictor->method]);
	json_put(object, "today", json_null());
	if (!isnan(today_size)) {
		point = put_object(object, "today");
		put_point(point, report, predictor, today_size);
		put_figure(point, "measured_miss_ratio",
			   subject_measured_miss_ratio(report->subject));
	}
	points = put_list(object, "points");
	for (i = 0; i < report->nr_sizes; i++) {
		point = add_object(points);
		put_point(point, report, predictor, report->sizes[i]);
		if (report->distributions)
			add_ages(put_list(point, "distributions"), predictor,
				 report->sizes[i]);
	}
}

static json_t *shape_json(const struct curve_report *report)
{
	struct shape shape = shape_of(report->reuses);
	json_t *object, *arrays;
	size_t i;

	if (shape.kind == SHAPE_NONE)
		return json_null();
	object = json_object();
	put_text(object, "name", shape_names[shape.kind]);
	put_figure(object, "misfit", shape.misfit);
	arrays = put_list(object, "arrays");
	for (i = 0; i < shape.nr_arrays; i++) {
		const struct shape_array *array = &shape.arrays[i];
		json_t *entry = add_object(arrays);

		put_rounded(entry, "size", array->size);
		json_put(entry, "bytes", bytes_json(report, array->size));
		put_figure(entry, "share", array->share);
		put_rounded(entry, "cliff_size", array->cliff);
		put_figure(entry, "cliff_height", array->height);
	}
	return object;
}

static void put_module_counts(json_t *result, const struct subject *subject)
{
	int i;

	for (i = 0; i <= CACHEFIT_SLOTLESS; i++)
		put_rounded(result, cachefit_counter_name(i),
			    subject_count(subject, i));
	put_rounded(result, "thinned",
		    measured_value(subject, &subject->reuse.thinned));
	put_rounded(result, "lost",
		    measured_value(subject, &subject->reuse.lost));
}

static json_t *input_json(const struct curve_report *report)
{
	const struct subject *subject = report->subject;
	const struct curve *lru = report->reuses->lru;
	json_t *result = json_object();

	put_text(result, "subject", subject->name);
	put_text(result, "source", source_names[report->profile->source]);
	put_text(result, "method", subject->method);
	json_put(result, "unit_bytes", bytes_json(report, 1));
	put_figure(result, "seconds", subject->seconds);
	put_rounded(result, "references", lru->references);
	put_rounded(result, "distinct", lru->distinct);
	put_rounded(result, "first_touches",
		    curve_floor(lru)->misses * lru->references);
	if (report->profile->source == SOURCE_PAGE_CACHE)
		put_module_counts(result, subject);
	put_flag(result, "sampled", lru->sampled);
	put_rounded(result, "samples",
		    measured_value(subject, &subject->reuse.samples));
	put_figure(result, "rate", curve_report_rate(report));
	json_put(result, "pattern", shape_json(report));
	return result;
}

json_t *curve_report_json(const struct curve_report *report)
{
	json_t *result = input_json(report), *policies = json_array();
	size_t i;

	for (i = 0; i < report->nr_predictors; i++)
		put_policy(add_object(policies), report,
			   &report->predictors[i]);
	json_object_update(result, json_array_get(policies, 0));
	if (report->nr_predictors > 1)
		json_object_set(result, "policies", policies);
	json_decref(policies);
	return result;
}

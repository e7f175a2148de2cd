// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "model/distributions.h"
#include "model/shape.h"
#include "profile/streams.h"
#include "report/curve.h"
#include "report/printer.h"
#include "report/wording.h"
#include "util/alloc.h"

/* The plot spans at least this factor of sizes. */
#define MIN_PLOT_SPAN 16
/* The size and the remark; and the ratio, error and pdp's distance of each. */
#define MAX_COLUMNS (3 + 3 * CURVE_MAX_POLICIES)

static bool is_page_cache(const struct curve_report *report)
{
	return report->profile->source == SOURCE_PAGE_CACHE;
}

double curve_report_today(const struct curve_report *report)
{
	const u64 *memory = report->subject->memory;

	if (!is_page_cache(report) || !memory[MEMORY_HOST_TOTAL])
		return NAN;
	return floor((double)memory[MEMORY_CACHE] /
		     (double)report->profile->unit_bytes);
}

double curve_report_rate(const struct curve_report *report)
{
	const struct cachefit_reuse *reuse = &report->subject->reuse;

	return reuse->sampled ?
		       (double)reuse->samples / (double)reuse->sampled :
		       NAN;
}

static struct figure format_in(const struct curve_report *report, double units)
{
	return format_units(units, curve_report_unit(report));
}

static void print_title(struct printer *out, const struct curve_report *report)
{
	static const char *const caches[NR_SOURCES] = {
		[SOURCE_PAGE_CACHE] = "Page cache of",
		[SOURCE_TRACE] = "Cache for",
		[SOURCE_CPU] = "CPU cache for",
		[SOURCE_LOOPS] = "CPU cache for",
	};
	autofree char *title = subject_title(report->subject);
	autofree char *policy = policy_title(&report->predictors->policy);

	print(out, "%s %s", caches[report->profile->source], title);
	if (is_page_cache(report) || report->subject->seconds)
		print(out, " over %s",
		      format_time(report->subject->seconds).text);
	if (report->nr_predictors > 1)
		print(out, ", under %zu policies\n", report->nr_predictors);
	else
		print(out, ", under %s\n", policy);
}

static struct figure format_counter(const struct subject *subject, int counter)
{
	double count = subject_count(subject, counter);

	return isnan(count) ? figure_of("?") : format_count(count);
}

static void print_references(struct printer *out,
			     const struct curve_report *report)
{
	const struct curve *lru = report->reuses->lru;
	const struct subject *subject = report->subject;

	print(out, "%s%s references",
	      report->profile->source == SOURCE_CPU ? "About " : "",
	      format_count(lru->references).text);
	if (is_page_cache(report))
		print(out, " (%s read, %s written, %s mapped)",
		      format_counter(subject, CACHEFIT_READS).text,
		      format_counter(subject, CACHEFIT_WRITES).text,
		      format_counter(subject, CACHEFIT_FAULTS).text);
	print(out, " to %s%s", lru->sampled ? "about " : "",
	      format_in(report, lru->distinct).text);
	if (report->profile->objects)
		print(out, " objects");
	else if (!is_page_cache(report))
		print(out, ", in units of %s", format_in(report, 1).text);
	print(out, "\n");
}

static void print_sampling(struct printer *out,
			   const struct curve_report *report)
{
	const struct subject *subject = report->subject;
	const struct cachefit_reuse *reuse = &subject->reuse;

	if (subject->method) {
		say_last(out, "%s: %s",
			 report->profile->source == SOURCE_TRACE ? "Format" :
								   "Method",
			 subject->method);
	}
	if (report->reuses->lru->sampled && !reuse->sampled)
		print(out, "Errors are 95%% intervals\n");
	else if (report->reuses->lru->sampled)
		print(out,
		      "Estimated from %s samples (%s); errors are 95%% intervals\n",
		      format_count((double)reuse->samples).text,
		      format_percent(curve_report_rate(report)).text);
	if (is_page_cache(report) && reuse->thinned)
		print(out,
		      "The module dropped %s pages of history to keep its memory bound\n",
		      format_count((double)reuse->thinned).text);
}

static void print_model(struct printer *out, const struct curve_report *report)
{
	const struct predictor *predictor = report->predictors;
	const struct predictor *end = predictor + report->nr_predictors;

	while (predictor < end && policy_is_exact_lru(&predictor->policy))
		predictor++;
	if (predictor == end)
		return;
	if (predictor->method == METHOD_ODE)
		say(out,
		    "Predicted by the differential equations of cache calculus");
	else
		say(out, "Predicted by the %s age model",
		    method_names[predictor->method]);
	say_last(out, "; the error includes a margin for the model");
}

static void say_array(struct printer *out, const struct curve_report *report,
		      double size)
{
	say(out, "%s%s", format_in(report, size).text,
	    report->profile->objects ? " objects" : "");
}

static void say_scans(struct printer *out, const struct curve_report *report,
		      const struct shape *shape)
{
	size_t i;

	say(out, shape->kind == SHAPE_SCANS ?
			 "Pattern: scans of several arrays." :
			 "Pattern: partly scans.");
	for (i = 0; i < shape->nr_arrays; i++) {
		say(out, " An array of about ");
		say_array(out, report, shape->arrays[i].size);
		say(out, " gives LRU a cliff of %.3g points at %s.",
		    100 * shape->arrays[i].height,
		    format_in(report, shape->arrays[i].cliff).text);
	}
	if (shape->kind == SHAPE_PARTLY_SCANS)
		say(out,
		    " If a scan runs only part of the time, its array is larger, up to the size at its cliff.");
}

static void print_shape(struct printer *out, const struct curve_report *report)
{
	static const char *const phrases[NR_SHAPE_KINDS][2] = {
		[SHAPE_SCAN] = { "a scan of",
				 "LRU evicts each unit before its turn comes again, so it has a cliff at that size" },
		[SHAPE_RANDOM] = { "random access to",
				   "Every policy gains in proportion to the size" },
		[SHAPE_STACK] = { "a stack, back and forth over",
				  "LRU gains in proportion to the size" },
	};
	struct shape shape = shape_of(report->reuses);

	if (shape.kind == SHAPE_NONE)
		return;
	if (phrases[shape.kind][0]) {
		say(out, "Pattern: %s about ", phrases[shape.kind][0]);
		say_array(out, report, shape.arrays->size);
		say(out, ". %s.", phrases[shape.kind][1]);
	} else {
		say_scans(out, report, &shape);
	}
	end_paragraph(out, 0);
}

static bool chooses_protect(const struct predictor *predictor)
{
	return predictor->policy.kind == POLICY_PDP &&
	       !predictor->policy.protect;
}

static bool lru_has_errors(const struct curve_report *report)
{
	const struct curve *lru = report->reuses->lru;
	size_t i;

	for (i = 0; i < report->nr_sizes; i++) {
		if (curve_at(lru, report->sizes[i]).error)
			return true;
	}
	return is_page_cache(report);
}

static void add_error(struct table *table, const struct prediction *at)
{
	double points = 100 * at->point.error;

	if (!at->converged)
		table_add(table, "no solution");
	else
		table_add(table,
			  points ? figure_of("+/- %.*f", points < 0.095 ? 2 : 1,
					     points)
					   .text :
				   "");
}

static void add_titles(struct table *table, const struct curve_report *report,
		       bool lru_errors)
{
	bool alone = report->nr_predictors == 1;
	size_t i;

	table_add(table, report->profile->objects ? "Objects" : "Cache size");
	for (i = 0; i < report->nr_predictors; i++) {
		const struct predictor *predictor = &report->predictors[i];

		table_add(table, alone ? "Miss ratio" :
					 policy_label(&predictor->policy).text);
		if (lru_errors || !policy_is_exact_lru(&predictor->policy))
			table_add(table, alone ? "Error" : "");
		if (alone)
			table_add(table, "Misses");
		if (chooses_protect(predictor))
			table_add(table, "Protect");
	}
	table_add(table, "");
}

static void add_row(struct table *table, const struct curve_report *report,
		    bool lru_errors, double size, const char *remark)
{
	size_t i;

	table_add(table, format_in(report, size).text);
	for (i = 0; i < report->nr_predictors; i++) {
		struct prediction at = predict(&report->predictors[i], size);
		double misses =
			at.point.misses * report->reuses->lru->references;

		table_add(table, format_percent(at.point.misses).text);
		if (lru_errors ||
		    !policy_is_exact_lru(&report->predictors[i].policy))
			add_error(table, &at);
		if (report->nr_predictors == 1)
			table_add(table, format_count(misses).text);
		if (chooses_protect(&report->predictors[i]))
			table_add(
				table,
				at.protect ?
					format_count((double)at.protect).text :
					"");
	}
	table_add(table, remark);
}

static void print_table(struct printer *out, const struct curve_report *report)
{
	double measured = subject_measured_miss_ratio(report->subject);
	autofree char *remark =
		isnan(measured) ? xstrdup("<- today") :
				  xasprintf("<- today; measured %s",
					    format_percent(measured).text);
	char columns[MAX_COLUMNS + 1] = {};
	struct table table = { .columns = columns };
	double today = curve_report_today(report);
	bool lru_errors = lru_has_errors(report);
	size_t i;

	add_titles(&table, report, lru_errors);
	memset(columns, 'r', table.nr_cells);
	columns[table.nr_cells - 1] = 'l';
	for (i = 0; i <= report->nr_sizes; i++) {
		double size = i < report->nr_sizes ? report->sizes[i] :
						     INFINITY;
		bool shown = size == today;

		if (today <= size) {
			add_row(&table, report, lru_errors, today, remark);
			today = NAN;
		}
		if (!shown && isfinite(size))
			add_row(&table, report, lru_errors, size, "");
	}
	table_print(out, &table);
}

static void frame_plot(struct plot *plot, const struct curve_report *report)
{
	size_t i;

	*plot = (struct plot){
		.nr_series = report->nr_predictors,
		.show_error =
			report->nr_predictors == 1 &&
			(report->reuses->lru->sampled ||
			 !policy_is_exact_lru(&report->predictors->policy)),
		.unit_bytes = curve_report_unit(report),
		.from = INFINITY,
		.today = curve_report_today(report),
		.measured = subject_measured_miss_ratio(report->subject),
	};
	for (i = 0; i < report->nr_sizes; i++) {
		plot->from = fmin(plot->from, report->sizes[i]);
		plot->to = fmax(plot->to, report->sizes[i]);
	}
	if (plot->today > 0) {
		plot->from = fmin(plot->from, plot->today);
		plot->to = fmax(plot->to, plot->today);
	}
	plot->to = fmax(plot->to, MIN_PLOT_SPAN);
	plot->from = fmax(fmin(plot->from, plot->to / MIN_PLOT_SPAN), 1);
}

static void print_plot(struct printer *out, const struct curve_report *report)
{
	struct figure labels[CURVE_MAX_POLICIES];
	struct curve curves[CURVE_MAX_POLICIES] = {};
	struct plot plot;
	size_t i;

	frame_plot(&plot, report);
	for (i = 0; i < plot.nr_series; i++) {
		struct predictor *predictor = &report->predictors[i];

		labels[i] = policy_label(&predictor->policy);
		plot.series[i].name = plot.nr_series > 1 ? labels[i].text :
							   "miss ratio";
		plot.series[i].curve = report->reuses->lru;
		if (policy_is_exact_lru(&predictor->policy))
			continue;
		predictor_curve(predictor, &curves[i]);
		plot.series[i].curve = &curves[i];
	}
	plot_print(out, &plot);
	for (i = 0; i < plot.nr_series; i++)
		curve_free(&curves[i]);
}

static void print_distributions(struct printer *out,
				const struct curve_report *report,
				struct predictor *predictor, double size)
{
	autofree char *policy = policy_title(&predictor->policy);
	struct table table = { .columns = "rrrrr" };
	size_t count, i;
	autofree struct age_row *rows =
		age_distributions(predictor, size, &count);

	print(out, "\nAges in a cache of %s%s under %s, by the age model\n",
	      format_in(report, size).text,
	      report->profile->objects ? " objects" : "", policy);
	table_add(&table, "From age", "To age", "Lines", "Hits", "Evictions");
	for (i = 0; i < count; i++) {
		table_add(&table, format_count(rows[i].first).text,
			  format_count(rows[i].last).text,
			  format_percent(rows[i].ages).text,
			  format_percent(rows[i].hits).text,
			  format_percent(rows[i].evictions).text);
	}
	table_print(out, &table);
}

void curve_report_text(struct printer *out, const struct curve_report *report)
{
	size_t i, j;

	print_title(out, report);
	print_references(out, report);
	print_sampling(out, report);
	print_model(out, report);
	print_shape(out, report);
	print(out, "\n");
	print_table(out, report);
	print(out, "\n");
	print_plot(out, report);
	for (i = 0; report->distributions && i < report->nr_predictors; i++) {
		for (j = 0; j < report->nr_sizes; j++)
			print_distributions(out, report, &report->predictors[i],
					    report->sizes[j]);
	}
}

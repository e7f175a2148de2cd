// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "report/curve_report.h"
#include "report/plot.h"
#include "util/alloc.h"
#include "util/json.h"
#include "util/table.h"
#include "util/text.h"
#include "util/units.h"

/* The plot spans at least this factor of sizes. */
#define MIN_PLOT_SPAN 16

char *subject_title(const struct subject *subject)
{
	autofree char *name = text_printable(subject->name);

	if (subject->kind == SUBJECT_HOST)
		return xstrdup("the host");
	return xasprintf(subject->kind == SUBJECT_CGROUP ? "the cgroup %s" :
							   "the command '%s'",
			 name);
}

/* In units; NaN if it was not measured. */
static double today_size(const struct curve_report *report)
{
	const u64 *memory = report->subject->memory;

	if (!memory[MEMORY_HOST_TOTAL])
		return NAN;
	return floor((double)memory[MEMORY_CACHE] / report->unit_bytes);
}

static double sampled_share(const struct subject *subject)
{
	return (double)subject->reuse.samples / (double)subject->reuse.sampled;
}

static void print_summary(const struct curve_report *report)
{
	const struct subject *subject = report->subject;
	const struct curve *curve = report->curve;
	autofree char *title = subject_title(subject);

	printf("Page cache of %s over %s, under LRU\n", title,
	       format_time(subject->seconds).text);
	printf("%s references (%s read, %s written, %s mapped) to %s%s\n",
	       format_count(curve->references).text,
	       format_count((double)subject->counts[CACHEFIT_READS]).text,
	       format_count((double)subject->counts[CACHEFIT_WRITES]).text,
	       format_count((double)subject->counts[CACHEFIT_FAULTS]).text,
	       curve->sampled ? "about " : "",
	       format_size(curve->distinct * report->unit_bytes).text);
	if (curve->sampled)
		printf("Estimated from %s samples (%s); errors are 95%% intervals\n",
		       format_count((double)subject->reuse.samples).text,
		       format_percent(sampled_share(subject)).text);
	if (subject->reuse.thinned)
		printf("The module dropped %s pages of history to keep its memory bound\n",
		       format_count((double)subject->reuse.thinned).text);
}

static void add_row(struct table *table, const struct curve_report *report,
		    double size, const char *remark)
{
	struct knot knot = curve_at(report->curve, size);
	autofree char *error = xasprintf("+/- %.1f", 100 * knot.error);

	table_add(table, format_size(size * report->unit_bytes).text);
	table_add(table, format_percent(knot.misses).text);
	table_add(table, knot.error ? error : "");
	table_add(table,
		  format_count(knot.misses * report->curve->references).text);
	table_add(table, remark);
}

static void print_table(const struct curve_report *report)
{
	double measured = subject_measured_miss_ratio(report->subject);
	autofree char *remark =
		isnan(measured) ? xstrdup("<- today") :
				  xasprintf("<- today; measured %s",
					    format_percent(measured).text);
	struct table table = { .columns = "rrrrl" };
	double today = today_size(report);
	size_t i;

	table_add(&table, "Cache size");
	table_add(&table, "Miss ratio");
	table_add(&table, "Error");
	table_add(&table, "Misses");
	table_add(&table, "");
	for (i = 0; i <= report->nr_sizes; i++) {
		double size = i < report->nr_sizes ? report->sizes[i] :
						     INFINITY;
		bool shown = size == today;

		if (today <= size) {
			add_row(&table, report, today, remark);
			today = NAN;
		}
		if (!shown && isfinite(size))
			add_row(&table, report, size, "");
	}
	table_print(&table);
}

static void print_plot(const struct curve_report *report)
{
	struct plot plot = {
		.curve = report->curve,
		.unit_bytes = report->unit_bytes,
		.from = INFINITY,
		.today = today_size(report),
		.measured = subject_measured_miss_ratio(report->subject),
	};
	size_t i;

	for (i = 0; i < report->nr_sizes; i++) {
		plot.from = fmin(plot.from, report->sizes[i]);
		plot.to = fmax(plot.to, report->sizes[i]);
	}
	if (plot.today > 0) {
		plot.from = fmin(plot.from, plot.today);
		plot.to = fmax(plot.to, plot.today);
	}
	plot.to = fmax(plot.to, MIN_PLOT_SPAN);
	plot.from = fmax(fmin(plot.from, plot.to / MIN_PLOT_SPAN), 1);
	plot_print(&plot);
}

void curve_report_text(const struct curve_report *report)
{
	print_summary(report);
	putchar('\n');
	print_table(report);
	putchar('\n');
	print_plot(report);
}

static json_t *point_json(const struct curve_report *report, double size)
{
	struct knot knot = curve_at(report->curve, size);
	double references = report->curve->references;
	json_t *point = json_object();

	json_put(point, "size", json_rounded(size));
	json_put(point, "bytes", json_rounded(size * report->unit_bytes));
	json_put(point, "miss_ratio", json_figure(knot.misses));
	json_put(point, "misses", json_rounded(knot.misses * references));
	json_put(point, "device_reads",
		 json_rounded(knot.fetches * references));
	json_put(point, "error", json_figure(knot.error));
	return point;
}

static json_t *today_json(const struct curve_report *report)
{
	json_t *today;

	if (isnan(today_size(report)))
		return json_null();
	today = point_json(report, today_size(report));
	json_put(today, "measured_miss_ratio",
		 json_figure(subject_measured_miss_ratio(report->subject)));
	return today;
}

void curve_report_json(const struct curve_report *report)
{
	const struct subject *subject = report->subject;
	const struct curve *curve = report->curve;
	json_t *result = json_object(), *points = json_array();
	size_t i;

	json_put(result, "subject", json_text(subject->name));
	json_put(result, "policy", json_text("lru"));
	json_put(result, "unit_bytes", json_rounded(report->unit_bytes));
	json_put(result, "seconds", json_figure(subject->seconds));
	json_put(result, "references", json_rounded(curve->references));
	json_put(result, "distinct", json_rounded(curve->distinct));
	json_put(result, "first_touches",
		 json_rounded(curve_floor(curve)->misses * curve->references));
	for (i = 0; i <= CACHEFIT_SLOTLESS; i++)
		json_put(result, cachefit_counter_name(i),
			 json_rounded((double)subject->counts[i]));
	json_put(result, "sampled", json_boolean(curve->sampled));
	json_put(result, "samples",
		 json_rounded((double)subject->reuse.samples));
	json_put(result, "thinned",
		 json_rounded((double)subject->reuse.thinned));
	json_put(result, "lost", json_rounded((double)subject->reuse.lost));
	json_put(result, "rate", json_figure(sampled_share(subject)));
	json_put(result, "today", today_json(report));
	for (i = 0; i < report->nr_sizes; i++)
		json_array_append_new(points,
				      point_json(report, report->sizes[i]));
	json_put(result, "points", points);
	json_print_result(result);
}

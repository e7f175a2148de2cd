// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>
#include <strings.h>
#include <time.h>

#include "model/lru.h"
#include "profile/blind.h"
#include "report/top.h"
#include "util/alloc.h"
#include "util/calendar.h"
#include "util/json.h"
#include "util/text.h"

/* With fewer, a sampled curve is mostly chance. */
#define LEAST_SAMPLES 30

static struct figure format_points(double share)
{
	return figure_of("%.1f", 100 * share);
}

static const struct column {
	const char *title;
	const char *key;
	struct figure (*format)(double value);
} columns[NR_TOP_COLUMNS] = {
	[TOP_REFERENCES] = { "Refs/s", "references_per_s", format_count },
	[TOP_CACHE] = { "Cache", "cache_bytes", format_size },
	[TOP_MEASURED] = { "Missed", "measured_miss_ratio", format_percent },
	[TOP_NOW] = { "Now", "miss_ratio", format_percent },
	[TOP_HALF] = { "Half", "half_miss_ratio", format_percent },
	[TOP_DOUBLE] = { "Double", "double_miss_ratio", format_percent },
	[TOP_ERROR] = { "Error", "error", format_points },
	[TOP_KNEE] = { "Knee", "knee_bytes", format_size },
	[TOP_NAME] = { .title = "Cgroup", .key = "name" },
};

static void read_curve(double *figures, const struct curve *curve,
		       double unit_bytes)
{
	static const double factors[] = {
		[TOP_NOW] = 1, [TOP_HALF] = 0.5, [TOP_DOUBLE] = 2
	};
	double size = figures[TOP_CACHE] / unit_bytes;
	int column;

	figures[TOP_KNEE] = curve_knee(curve) * unit_bytes;
	for (column = TOP_NOW; !isnan(size) && column <= TOP_DOUBLE; column++) {
		struct curve_point at = curve_at(curve, size * factors[column]);

		figures[column] = at.misses;
		figures[TOP_ERROR] = fmax(figures[TOP_ERROR], at.error);
	}
}

static void add_row(const struct activity *activity, void *data)
{
	const struct subject *subject = &activity->subject;
	struct top *top = data;
	struct top_row *row = append(top->rows, top->nr_rows);
	double *figures = row->figures;
	struct curve curve;
	int column;

	row->name = text_printable(subject->name);
	row->blindness = subject_blindness(&activity->profile, subject);
	for (column = 0; column < TOP_NAME; column++)
		figures[column] = NAN;
	figures[TOP_REFERENCES] = activity->rate;
	if (subject->memory[MEMORY_HOST_TOTAL])
		figures[TOP_CACHE] = (double)subject->memory[MEMORY_CACHE];
	if (!lru_curve(&curve, subject) &&
	    (!curve.sampled || subject->reuse.samples >= LEAST_SAMPLES)) {
		figures[TOP_MEASURED] = subject_measured_miss_ratio(subject);
		read_curve(figures, &curve,
			   (double)activity->profile.unit_bytes);
	}
	curve_free(&curve);
}

static int compare_rows(const void *left, const void *right, void *data)
{
	const struct top_row *a = left, *b = right;
	int by_name = strcmp(a->name, b->name);
	const struct top *top = data;
	double x, y;

	if (top->sort == TOP_NAME)
		return top->reverse ? -by_name : by_name;
	x = a->figures[top->sort];
	y = b->figures[top->sort];
	if (isnan(x) || isnan(y))
		return !isnan(y) - !isnan(x) ?: by_name;
	if (x == y)
		return by_name;
	return (x < y) != top->reverse ? 1 : -1;
}

void top_sort(struct top *top)
{
	if (top->nr_rows)
		qsort_r(top->rows, top->nr_rows, sizeof(*top->rows),
			compare_rows, top);
}

void top_free(struct top *top)
{
	while (top->nr_rows)
		free(top->rows[--top->nr_rows].name);
	free(top->rows);
	top->rows = NULL;
}

int top_update(struct top *top, struct monitor *monitor)
{
	top_free(top);
	if (monitor_read(monitor) ||
	    monitor_walk(monitor, top->cgroup, add_row, top))
		return -1;
	top->at = (time_t)clock_date_s(&monitor->collector.clock);
	top->span_s = monitor_span_s(monitor);
	top_sort(top);
	return 0;
}

bool top_find_column(const char *title, enum top_column *column)
{
	for (*column = 0; *column < NR_TOP_COLUMNS; ++*column) {
		const char *own = columns[*column].title;
		size_t length = strcspn(own, "/");

		if (!strcasecmp(title, own) ||
		    (!strncasecmp(title, own, length) && !title[length]))
			return true;
	}
	return false;
}

const char *top_title(enum top_column column)
{
	return columns[column].title;
}

struct figure top_cell(const struct top_row *row, enum top_column column)
{
	if (isnan(row->figures[column]))
		return (struct figure){ "-" };
	return columns[column].format(row->figures[column]);
}

char *top_heading(const struct top *top)
{
	char clock[sizeof("00:00:00")];

	if (!top->span_s)
		return xstrdup("Waiting for the first interval to end");
	strftime(clock, sizeof(clock), "%T", localtime(&top->at));
	return xasprintf("%s  Miss ratios of the page cache over the last %s",
			 clock, format_time(top->span_s).text);
}

void top_print_text(struct printer *out, const struct top *top)
{
	struct table table = { .columns = "rrrrrrrrl" };
	autofree char *heading = top_heading(top);
	bool any_blind = false;
	int column;
	size_t i;

	for (column = 0; column < NR_TOP_COLUMNS; column++)
		table_add(&table, top_title(column));
	for (i = 0; i < top->nr_rows; i++) {
		const struct top_row *row = &top->rows[i];
		autofree char *name =
			xasprintf("%s%s", row->blindness ? TOP_BLIND_MARK : "",
				  row->name);

		for (column = 0; column < TOP_NAME; column++)
			table_add(&table, top_cell(row, column).text);
		table_add(&table, name);
		any_blind |= row->blindness;
	}
	print(out, "%s\n", heading);
	table_print(out, &table);
	if (any_blind)
		print(out, "%s\n", TOP_BLIND_NOTE);
}

static void put_row(json_t *object, const struct top_row *row)
{
	int column;

	put_text(object, columns[TOP_NAME].key, row->name);
	for (column = 0; column < TOP_NAME; column++)
		json_put(object, columns[column].key,
			 columns[column].format == format_size ?
				 json_rounded(row->figures[column]) :
				 json_figure(row->figures[column]));
	put_flag(object, "blind", row->blindness);
}

json_t *top_json(const struct top *top)
{
	json_t *result = json_object(), *rows;
	size_t i;

	put_text(result, "time", format_utc((double)top->at).text);
	put_figure(result, "span_s", top->span_s);
	rows = put_list(result, "cgroups");
	for (i = 0; i < top->nr_rows; i++)
		put_row(add_object(rows), &top->rows[i]);
	return result;
}

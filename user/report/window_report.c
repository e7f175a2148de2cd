// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "report/window_report.h"
#include "util/alloc.h"
#include "util/calendar.h"
#include "util/json.h"
#include "util/message.h"
#include "util/table.h"

static struct figure format_length(const struct window *window)
{
	double seconds = window->end_s - window->start_s;

	return format_time(seconds < 1 ? seconds : round(seconds));
}

char *window_title(const struct window *window)
{
	return xasprintf("the %s from %s", format_length(window).text,
			 format_moment(window->start_s).text);
}

/* From the first window to the last, with the most hosts that any had. */
static struct window extent(const struct window_choice *choice,
			    bool only_chosen)
{
	struct window all = { .start_s = INFINITY };
	size_t i;

	for (i = 0; i < choice->nr_rows; i++) {
		const struct window *window = &choice->rows[i].window;

		if (only_chosen && !choice->rows[i].chosen)
			continue;
		all.start_s = fmin(all.start_s, window->start_s);
		all.end_s = fmax(all.end_s, window->end_s);
		all.hosts = fmax(all.hosts, window->hosts);
	}
	return all;
}

void window_report_summary(const struct window_choice *choice)
{
	autofree char *peak = window_title(&choice->rows[choice->peak].window);
	struct figure count = format_count((double)choice->nr_rows);
	struct window all = extent(choice, false);
	autofree char *hosts = all.hosts > 1 ?
				       xasprintf(" of up to %s hosts",
						 format_count(all.hosts).text) :
				       xstrdup("");

	inform("%s: %s window%s%s, from %s to %s.", choice->name, count.text,
	       choice->nr_rows > 1 ? "s" : "", hosts,
	       format_moment(all.start_s).text, format_moment(all.end_s).text);
	if (choice->nr_chosen < choice->nr_rows && choice->nr_chosen == 1)
		warn("this covers only one of %s windows (%s): %s", count.text,
		     choice->period.when, peak);
	else if (choice->nr_chosen < choice->nr_rows)
		warn("this covers only %s of %s windows (%s)",
		     format_count((double)choice->nr_chosen).text, count.text,
		     choice->period.when);
	if (choice->nr_chosen > 1)
		inform("The peak is %s. --windows lists them, and --when chooses.",
		       peak);
}

static void add_row(struct table *table, const struct window_figures *row,
		    bool peak)
{
	bool known = !isnan(row->needed_bytes);

	table_add(table, format_moment(row->window.start_s).text);
	table_add(table, format_length(&row->window).text);
	table_add(table, format_count(row->window.hosts).text);
	table_add(table, format_count(window_rate(row, row->references)).text);
	table_add(table,
		  known ? format_count(window_rate(row, row->reuses)).text :
			  "-");
	table_add(table, known ? format_size(row->needed_bytes).text : "-");
	table_add(table, isnan(row->miss_ratio) ?
				 "-" :
				 format_percent(row->miss_ratio).text);
	table_add(table, peak ? "peak" : row->chosen ? "yes" : "");
}

void window_report_table(const struct window_choice *choice)
{
	static const char *const titles[] = { "Window", "Length",   "Hosts",
					      "Refs/s", "Reuses/s", "Needs",
					      "Misses", "Used" };
	struct table table = { .columns = "lrrrrrrl" };
	size_t i;

	table_add_row(&table, titles);
	for (i = 0; i < choice->nr_rows; i++)
		add_row(&table, &choice->rows[i], i == choice->peak);
	table_print(&table);
	putchar('\n');
}

static json_t *window_json(const struct window *window)
{
	json_t *object = json_object();

	json_put(object, "start", json_text(format_utc(window->start_s).text));
	json_put(object, "end", json_text(format_utc(window->end_s).text));
	json_put(object, "hosts", json_rounded(window->hosts));
	return object;
}

static json_t *row_json(const struct window_figures *row)
{
	json_t *object = window_json(&row->window);

	json_put(object, "references", json_rounded(row->references));
	json_put(object, "references_per_s",
		 json_figure(window_rate(row, row->references)));
	json_put(object, "reuses_per_s",
		 json_figure(window_rate(row, row->reuses)));
	json_put(object, "needed_bytes", json_rounded(row->needed_bytes));
	json_put(object, "miss_ratio", json_figure(row->miss_ratio));
	json_put(object, "chosen", json_boolean(row->chosen));
	return object;
}

json_t *window_report_json(const struct window_choice *choice, bool each)
{
	struct window chosen = extent(choice, true);
	json_t *object = window_json(&chosen);
	json_auto_t *rows = json_array();
	size_t i;

	json_put(object, "input", json_text(choice->name));
	json_put(object, "when", json_text(choice->period.when ?: "all"));
	json_put(object, "count", json_rounded((double)choice->nr_rows));
	json_put(object, "chosen", json_rounded((double)choice->nr_chosen));
	json_put(object, "peak", row_json(&choice->rows[choice->peak]));
	for (i = 0; each && i < choice->nr_rows; i++)
		json_array_append_new(rows, row_json(&choice->rows[i]));
	if (each)
		json_object_set(object, "windows", rows);
	return object;
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "report/printer.h"
#include "report/windows.h"
#include "util/alloc.h"
#include "util/calendar.h"
#include "util/diag.h"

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

void window_report_summary(const struct window_choice *choice)
{
	autofree char *peak = window_title(&choice->rows[choice->peak].window);
	struct figure count = format_count((double)choice->nr_rows);
	struct window all = window_extent(choice, false);
	autofree char *hosts = all.hosts > 1 ?
				       xasprintf(" of up to %s hosts",
						 format_count(all.hosts).text) :
				       xstrdup("");

	inform(choice->sink.diag, "%s: %s window%s%s, from %s to %s.",
	       choice->name, count.text, choice->nr_rows > 1 ? "s" : "", hosts,
	       format_moment(all.start_s).text, format_moment(all.end_s).text);
	if (choice->nr_chosen < choice->nr_rows && choice->nr_chosen == 1)
		warn(choice->sink.diag, SEV_WARNING, "some-windows",
		     "this covers only one of %s windows (%s): %s", count.text,
		     choice->period.when, peak);
	else if (choice->nr_chosen < choice->nr_rows)
		warn(choice->sink.diag, SEV_WARNING, "some-windows",
		     "this covers only %s of %s windows (%s)",
		     format_count((double)choice->nr_chosen).text, count.text,
		     choice->period.when);
	if (choice->nr_chosen > 1)
		inform(choice->sink.diag,
		       "The peak is %s. --windows lists them, and --when chooses.",
		       peak);
}

static void add_row(struct table *table, const struct window_figures *row,
		    bool peak)
{
	bool known = !isnan(row->needed_bytes);

	table_add(table, format_moment(row->window.start_s).text,
		  format_length(&row->window).text,
		  format_count(row->window.hosts).text,
		  format_count(window_rate(row, row->references)).text,
		  known ? format_count(window_rate(row, row->reuses)).text :
			  "-",
		  known ? format_size(row->needed_bytes).text : "-",
		  isnan(row->miss_ratio) ? "-" :
					   format_percent(row->miss_ratio).text,
		  peak	      ? "peak" :
		  row->chosen ? "yes" :
				"");
}

void window_report_table(struct printer *out,
			 const struct window_choice *choice)
{
	struct table table = { .columns = "lrrrrrrl" };
	size_t i;

	table_add(&table, "Window", "Length", "Hosts", "Refs/s", "Reuses/s",
		  "Needs", "Misses", "Used");
	for (i = 0; i < choice->nr_rows; i++)
		add_row(&table, &choice->rows[i], i == choice->peak);
	table_print(out, &table);
	print(out, "\n");
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include "report/windows.h"
#include "util/calendar.h"
#include "util/json.h"

static void put_window(json_t *object, const struct window *window)
{
	put_text(object, "start", format_utc(window->start_s).text);
	put_text(object, "end", format_utc(window->end_s).text);
	put_rounded(object, "hosts", window->hosts);
}

static void put_row(json_t *object, const struct window_figures *row)
{
	put_window(object, &row->window);
	put_rounded(object, "references", row->references);
	put_figure(object, "references_per_s",
		   window_rate(row, row->references));
	put_figure(object, "reuses_per_s", window_rate(row, row->reuses));
	put_rounded(object, "needed_bytes", row->needed_bytes);
	put_figure(object, "miss_ratio", row->miss_ratio);
	put_flag(object, "chosen", row->chosen);
}

json_t *window_report_json(const struct window_choice *choice, bool each)
{
	struct window chosen = window_extent(choice, true);
	json_t *object = json_object(), *rows;
	size_t i;

	put_window(object, &chosen);
	put_text(object, "input", choice->name);
	put_text(object, "when", choice->period.when ?: "all");
	put_count(object, "count", choice->nr_rows);
	put_count(object, "chosen", choice->nr_chosen);
	put_row(put_object(object, "peak"), &choice->rows[choice->peak]);
	rows = each ? put_list(object, "windows") : NULL;
	for (i = 0; rows && i < choice->nr_rows; i++)
		put_row(add_object(rows), &choice->rows[i]);
	return object;
}

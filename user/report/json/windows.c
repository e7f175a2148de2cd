// SPDX-License-Identifier: GPL-2.0-or-later
#include "report/windows.h"
#include "util/calendar.h"
#include "util/json.h"

static json_t *window_json(const struct window *window)
{
	json_t *object = json_object();

	put_text(object, "start", format_utc(window->start_s).text);
	put_text(object, "end", format_utc(window->end_s).text);
	put_rounded(object, "hosts", window->hosts);
	return object;
}

static json_t *row_json(const struct window_figures *row)
{
	json_t *object = window_json(&row->window);

	put_rounded(object, "references", row->references);
	put_figure(object, "references_per_s",
		   window_rate(row, row->references));
	put_figure(object, "reuses_per_s", window_rate(row, row->reuses));
	put_rounded(object, "needed_bytes", row->needed_bytes);
	put_figure(object, "miss_ratio", row->miss_ratio);
	put_flag(object, "chosen", row->chosen);
	return object;
}

json_t *window_report_json(const struct window_choice *choice, bool each)
{
	struct window chosen = window_extent(choice, true);
	json_t *object = window_json(&chosen);
	json_auto_t *rows = json_array();
	size_t i;

	put_text(object, "input", choice->name);
	put_text(object, "when", choice->period.when ?: "all");
	put_count(object, "count", choice->nr_rows);
	put_count(object, "chosen", choice->nr_chosen);
	json_put(object, "peak", row_json(&choice->rows[choice->peak]));
	for (i = 0; each && i < choice->nr_rows; i++)
		json_add(rows, row_json(&choice->rows[i]));
	if (each)
		json_object_set(object, "windows", rows);
	return object;
}

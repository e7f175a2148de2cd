// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include "report/printer.h"
#include "report/windows.h"
#include "util/alloc.h"
#include "util/calendar.h"
#include "util/diag.h"
#include "util/json.h"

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
	struct window chosen = window_extent(choice, true);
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

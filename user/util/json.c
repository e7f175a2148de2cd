// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "util/alloc.h"
#include "util/json.h"
#include "util/message.h"
#include "util/text.h"

static const struct csv_table *csv_tables;
static json_t *appended;

json_t *json_text(const char *text)
{
	autofree char *printable = text_printable(text);

	return json_string(printable);
}

json_t *json_figure(double value)
{
	return isfinite(value) ? json_real(value) : json_null();
}

json_t *json_rounded(double value)
{
	if (fabs(value) < 0x1p63)
		return json_integer(llround(value));
	return json_figure(value);
}

void json_results_as_csv(const struct csv_table *tables)
{
	csv_tables = tables;
}

void json_append_to_result(const char *key, json_t *value)
{
	if (!appended)
		appended = json_object();
	if (!json_object_get(appended, key))
		json_put(appended, key, json_array());
	json_array_append_new(json_object_get(appended, key), value);
}

void json_print_result(json_t *result)
{
	static bool printed;

	if (appended)
		json_object_update(result, appended);
	if (csv_tables) {
		csv_write_result(result, csv_tables, !printed);
	} else {
		json_put(result, "warnings", warnings_json());
		json_dumpf(result, stdout,
			   JSON_INDENT(2) | JSON_REAL_PRECISION(15));
		putchar('\n');
	}
	printed = true;
	json_decref(result);
}

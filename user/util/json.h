/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_UTIL_JSON_H
#define CACHEFIT_UTIL_JSON_H

/* JSON values that can always be written. */

#include "util/csv_write.h"

/* Made printable, so that any bytes give a valid string. */
json_t *json_text(const char *text);
/* null where the value is unknown (NaN) or infinite. */
json_t *json_figure(double value);
json_t *json_rounded(double value);

#define json_put json_object_set_new

/* For what all commands share: adds @value to an array in the result to come. */
void json_append_to_result(const char *key, json_t *value);
/* Prints a command's result, with the warnings so far, and frees it. */
void json_print_result(json_t *result);
/* From now on that prints CSV, with one header however often it is called. */
void json_results_as_csv(const struct csv_table *tables);

#endif

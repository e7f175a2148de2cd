/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_UTIL_JSON_H
#define CACHEFIT_UTIL_JSON_H

/* JSON values that can always be written. */

#include <jansson.h>

/* Made printable, so that any bytes give a valid string. */
json_t *json_text(const char *text);
/* null where the value is unknown (NaN) or infinite. */
json_t *json_figure(double value);
json_t *json_rounded(double value);

#define json_put json_object_set_new

#endif

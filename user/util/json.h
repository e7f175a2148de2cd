/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_UTIL_JSON_H
#define CACHEFIT_UTIL_JSON_H

/* JSON values that can always be written. */

#include <jansson.h>

#include <cachefit/portable.h>

/* Made printable, so that any bytes give a valid string. null for NULL. */
json_t *json_text(const char *text);
/* null where the value is unknown (NaN) or infinite. */
json_t *json_figure(double value);
json_t *json_rounded(double value);
/* An integer only if it is whole. */
json_t *json_amount(double value);
json_t *json_count(u64 count);

#define json_put json_object_set_new
#define json_add json_array_append_new
#define put_text(object, key, value) json_put(object, key, json_text(value))
#define put_figure(object, key, value) json_put(object, key, json_figure(value))
#define put_rounded(object, key, value) \
	json_put(object, key, json_rounded(value))
#define put_count(object, key, value) json_put(object, key, json_count(value))
#define put_flag(object, key, value) json_put(object, key, json_boolean(value))

/* These add an empty one to their argument, and give it to be filled. */
json_t *put_list(json_t *object, const char *key);
json_t *put_object(json_t *object, const char *key);
json_t *add_object(json_t *list);

#endif

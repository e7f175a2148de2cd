// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "util/alloc.h"
#include "util/json.h"
#include "util/text.h"

json_t *json_text(const char *text)
{
	autofree char *printable = text ? text_printable(text) : NULL;

	return text ? json_string(printable) : json_null();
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

json_t *json_count(u64 count)
{
	return count > INT64_MAX ? json_real((double)count) :
				   json_integer((json_int_t)count);
}

json_t *json_amount(double value)
{
	return value == floor(value) ? json_rounded(value) : json_figure(value);
}

json_t *put_list(json_t *object, const char *key)
{
	json_put(object, key, json_array());
	return json_object_get(object, key);
}

json_t *put_object(json_t *object, const char *key)
{
	json_put(object, key, json_object());
	return json_object_get(object, key);
}

json_t *add_object(json_t *list)
{
	json_add(list, json_object());
	return json_array_get(list, json_array_size(list) - 1);
}

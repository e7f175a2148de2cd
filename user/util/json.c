// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "util/alloc.h"
#include "util/diag.h"
#include "util/json.h"
#include "util/text.h"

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

// SPDX-License-Identifier: GPL-2.0-or-later
/* Sizes, times and the other values of options. */
#include "fuzz/fuzz.h"

#include "model/policy.h"
#include "profile/period.h"
#include "prometheus/fleet.h"
#include "prometheus/http_server.h"
#include "trace/trace.h"
#include "util/calendar.h"
#include "util/units.h"

static void read_quantities(const char *text)
{
	double value, again;
	u64 count;

	if (!parse_size(text, 4096, &value)) {
		holds(value >= 0 && value <= MAX_BYTES);
		/* What is printed can be typed, and is rounded a little. */
		if (value >= KIB && value < MAX_BYTES / 2)
			holds(!parse_size(format_size(value).text, 0, &again) &&
			      fabs(again / value - 1) < 0.05);
	}
	if (!parse_time(text, 1, &value))
		holds(isfinite(value) && value >= 0 &&
		      *format_time(value).text);
	if (!parse_number(text, &value))
		holds(isfinite(value) && value >= 0 &&
		      *format_money(value).text);
	if (!parse_share(text, &value))
		holds(value >= 0 && value <= 1);
	if (!parse_count(text, &count))
		holds(*format_count((double)count).text);
}

static void read_choice_of_windows(const char *text)
{
	autofree char *matchers = NULL, *again = NULL;
	struct period period = {};
	double moment_s;

	if (!period_parse_when(&period, text))
		holds(period.days < 1 << 7 && period.length_s >= 0 &&
		      period.length_s <= 86400);
	if (!parse_moment(text, &moment_s))
		holds(moment_s >= 0 && moment_s <= MAX_MOMENT_S);
	if (!selector_parse(text, &matchers))
		holds(!selector_parse(matchers, &again) &&
		      !strcmp(again, matchers));
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
	autofree char *text = as_text(bytes, length);
	struct policy policy = {}, again = {};

	read_quantities(text);
	if (!policy_parse(&policy, text))
		holds(!policy_parse(&again, policy_label(&policy).text) &&
		      again.kind == policy.kind &&
		      again.protect == policy.protect);
	read_choice_of_windows(text);
	trace_check_columns(text);
	http_parse_address(text, &(struct http_address){});
	free(cgroup_canonical_name(text, "/sys/fs/cgroup"));
	return 0;
}

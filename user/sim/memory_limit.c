// SPDX-License-Identifier: GPL-2.0-or-later
#include "sim/memory_limit.h"
#include "util/diag.h"
#include "util/units.h"

int check_memory_limit(const struct trace *trace, double needed, double limit,
		       const char *advice, struct diag *diag)
{
	const struct trace_facts *facts = trace_facts(trace);

	if (needed <= limit)
		return 0;
	return fail(
		diag,
		"%s: after %s references, the simulation needs more than the %s of memory that can be spared: %s",
		facts->name, format_count((double)facts->references).text,
		format_size(limit).text, advice);
}

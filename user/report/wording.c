// SPDX-License-Identifier: GPL-2.0-or-later
#include "report/wording.h"
#include "util/alloc.h"

struct figure format_units(double units, double unit_bytes)
{
	return unit_bytes ? format_size(units * unit_bytes) :
			    format_count(units);
}

char *policy_title(const struct policy *policy)
{
	static const char *const titles[NR_POLICY_KINDS] = {
		[POLICY_LRU] = "LRU",
		[POLICY_MRU] = "MRU",
		[POLICY_RANDOM] = "random replacement",
		[POLICY_PDP] = "PDP",
		[POLICY_IRGD] = "IRGD",
		[POLICY_PRP] = "PRP",
		[POLICY_TABLE] = "your ranking",
	};

	if (!policy->ways || policy->kind == POLICY_RANDOM)
		return xstrdup(titles[policy->kind]);
	return xasprintf("%s with %llu candidate%s", titles[policy->kind],
			 policy->ways, policy->ways > 1 ? "s" : "");
}

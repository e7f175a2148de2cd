// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <strings.h>

#include <cachefit/buckets.h>

#include "model/policy.h"
#include "util/alloc.h"

const char *const policy_names[NR_POLICY_KINDS] = {
	[POLICY_LRU] = "lru",	    [POLICY_MRU] = "mru",
	[POLICY_RANDOM] = "random", [POLICY_PDP] = "pdp",
	[POLICY_IRGD] = "irgd",	    [POLICY_PRP] = "prp",
	[POLICY_TABLE] = "table",
};

const char *policy_parse_ways(const char *text, u64 *ways)
{
	*ways = 0;
	if (!strcasecmp(text, "all"))
		return NULL;
	if (parse_count(text, ways) || !*ways || *ways > POLICY_MAX_WAYS)
		return "expected 1 to 1073741824 candidates, or all";
	return NULL;
}

const char *policy_parse_protect(const char *text, u64 *protect)
{
	if (parse_count(text, protect) || !*protect ||
	    *protect > CACHEFIT_MAX_VALUE)
		return "expected a whole number of references, from 1 to 2^44";
	return NULL;
}

const char *policy_parse(struct policy *policy, const char *text)
{
	autofree char *name = xstrdup(text);
	char *ways = strchr(name, ':');
	enum policy_kind kind;

	if (ways)
		*ways++ = '\0';
	for (kind = 0; kind < NR_POLICY_KINDS; kind++) {
		if (strcasecmp(name, policy_names[kind]) != 0)
			continue;
		policy->kind = kind;
		return ways ? policy_parse_ways(ways, &policy->ways) : NULL;
	}
	return "expected lru, mru, random, pdp, irgd, prp or table; 'cachefit simulate' has others";
}

struct figure policy_label(const struct policy *policy)
{
	return figure_of(policy->ways ? "%s:%llu" : "%s",
			 policy_names[policy->kind], policy->ways);
}

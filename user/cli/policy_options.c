// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/policy_options.h"
#include "util/file.h"

const char *take_policy(const char *name, void *data)
{
	struct policy_options *options = data;

	if (options->nr_policies == MAX_POLICIES)
		return "there are too many policies";
	options->own_ways[options->nr_policies] = strchr(name, ':');
	return policy_parse(&options->policies[options->nr_policies++], name);
}

const char *take_policies(const char *list, void *options)
{
	return parse_list(list, take_policy, options);
}

static const char *take_ways(const char *text, void *ways)
{
	return policy_parse_ways(text, ways);
}

static const char *take_protect(const char *text, void *protect)
{
	return policy_parse_protect(text, protect);
}

#define REQUEST struct policy_options
const struct option_row ranking_rows[] = {
	{ "ways", "W", CUSTOM(ways, take_ways),
	  .help = "evict one of W lines drawn at random (default: of all)" },
	{ "protect", "AGE", CUSTOM(protect, take_protect),
	  .help = "pdp's protecting distance (default: the best)" },
	{ "ranks", "FILE", TEXT(ranks_path),
	  .help = "the policy 'table': CSV rows of age and rank" },
	{},
};

static int load_table(struct policy_options *options)
{
	const char *path = options->ranks_path;
	autofree char *text = file_read_text(path, "table of ranks",
					     RANK_TABLE_MAX_BYTES, &console);

	return text ? rank_table_parse(&options->table, file_display_name(path),
				       text, &console) :
		      -1;
}

int policy_options_finish(struct policy_options *options, size_t most)
{
	bool used[NR_POLICY_KINDS] = {};
	size_t i;

	if (options->nr_policies > most)
		return usage_error("--policy takes at most %zu here", most);
	if (!options->nr_policies)
		options->policies[options->nr_policies++].kind =
			options->ranks_path ? POLICY_TABLE : POLICY_LRU;

	for (i = 0; i < options->nr_policies; i++) {
		struct policy *policy = &options->policies[i];

		used[policy->kind] = true;
		if (!options->own_ways[i])
			policy->ways = options->ways;
		if (policy->kind == POLICY_PDP)
			policy->protect = options->protect;
		if (policy->kind == POLICY_TABLE)
			policy->table = &options->table;
	}
	if (options->protect && !used[POLICY_PDP])
		return usage_error("--protect goes with --policy pdp");
	if (!options->ranks_path != !used[POLICY_TABLE])
		return usage_error(
			"--policy table and --ranks FILE go together");
	return options->ranks_path ? load_table(options) : 0;
}

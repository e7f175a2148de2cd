// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/cli.h"
#include "cli/policy_options.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/text.h"

static const char *take_names(struct policy_options *options, const char *list)
{
	autofree char *copy = xstrdup(list);
	const char *why = NULL;
	char *rest = copy;

	while (rest && !why) {
		const char *name = text_trim(strsep(&rest, ","));
		size_t at = options->nr_policies;

		if (at == MAX_POLICIES)
			return "there are too many policies";
		options->nr_policies++;
		options->own_ways[at] = strchr(name, ':');
		why = policy_parse(&options->policies[at], name);
	}
	return why;
}

const char *take_policy_option(struct policy_options *options, int option,
			       const char *value)
{
	switch (option) {
	case OPTION_POLICY:
		return take_names(options, value);
	case OPTION_WAYS:
		return policy_parse_ways(value, &options->ways);
	case OPTION_PROTECT:
		return policy_parse_protect(value, &options->protect);
	default:
		options->ranks_path = value;
		return NULL;
	}
}

static int load_table(struct policy_options *options)
{
	const char *path = options->ranks_path;
	autofree char *text = file_read_text(path, "table of ranks",
					     RANK_TABLE_MAX_BYTES, &console);

	if (!text || rank_table_parse(&options->table, file_display_name(path),
				      text, &console))
		return EXIT_FAILED;
	return EXIT_DONE;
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
	return options->ranks_path ? load_table(options) : EXIT_DONE;
}

void policy_options_free(struct policy_options *options)
{
	rank_table_free(&options->table);
}

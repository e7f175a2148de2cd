// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "cli/share_options.h"
#include "share/ways.h"

#define REQUEST struct share_request
const struct option_row share_rows[] = {
	{ "objective", "misses|fair", CHOICE(fair),
	  .help = "make the total least (default), or the worst slow-down" },
	{ "weight", "WHO=X", TEXTS(weights),
	  .help = "how much its misses count (default: 1)" },
	{ "references", "WHO=N", TEXTS(rates),
	  .help = "its references a second (default: as recorded)" },
	{ "cgroup", "PATH", TEXTS(set.cgroups),
	  .help = "take only these recorded cgroups" },
	{ "apply", FLAG(apply), .help = "change the machine's settings" },
	{ "revert", FLAG(revert), .help = "take back all that --apply did" },
	{},
};

int share_check_usage(const struct share_request *request, size_t nr_paths)
{
	if (request->apply && request->revert)
		return usage_error("give one of --apply and --revert");
	if (request->revert && nr_paths)
		inform(&console,
		       "--revert needs no input: it takes back every --apply.");
	return 0;
}

const char *parse_ways(const char *text, double *ways)
{
	u64 count = 0;

	if (parse_count(text, &count) || !count || count > MAX_WAYS)
		return "expected a whole number from 1 to 64";
	*ways = (double)count;
	return NULL;
}

static const char *parse_floor(const char *text, double *bytes)
{
	return parse_size(text, 0, bytes);
}

static const char *parse_factor(const char *text, double *value)
{
	return parse_number(text, value) ?:
		       *value < 1e-6 || *value > 1e15 ?
		       "expected 1e-6 to 1e15" :
		       NULL;
}

/* Sets the member at @offset in the workload that each text names, or in all. */
static int set_each(struct workload_set *set, const char *option,
		    const struct texts *texts,
		    const char *(*parse)(const char *text, double *value),
		    size_t offset)
{
	const char **text;

	for_each_text(text, texts) {
		const char *rest = *text;
		size_t first = 0, end = set->count;
		double value = 0;

		if (strchr(*text, '=')) {
			if (workload_set_find(set, option, *text, &first,
					      &rest))
				return -1;
			end = first + 1;
		}
		if (refuse_value(option, *text, parse(rest, &value)))
			return -1;
		for (; first < end; first++)
			*(double *)((char *)&set->workloads[first] + offset) =
				value;
	}
	return 0;
}

int share_read(struct share_request *request, char *const *paths,
	       size_t nr_paths, enum shared_cache cache)
{
	struct workload_set *set = &request->set;
	bool ways = cache == SHARE_WAYS;

	request->input.every_cgroup = true;
	request->inputs = xcalloc(nr_paths, sizeof(*request->inputs));
	set->inputs = request->inputs;
	set->diag = &console;
	do {
		if (input_read(&request->inputs[set->nr_inputs++], *paths++,
			       &request->input))
			return -1;
	} while (set->nr_inputs < nr_paths);
	if (workload_set_choose(set, cache) ||
	    set_each(set, "weight", &request->weights, parse_factor,
		     offsetof(struct workload, weight)) ||
	    set_each(set, "references", &request->rates, parse_factor,
		     offsetof(struct workload, rate)) ||
	    set_each(set, ways ? "min-ways" : "floor", &request->leasts,
		     ways ? parse_ways : parse_floor,
		     offsetof(struct workload, least)))
		return -1;
	set->rates = workloads_set_rates(set->workloads, set->count);
	return 0;
}

int share_revert(struct undo_log *log)
{
	json_int_t count = (json_int_t)log->nr_changes;

	if (undo_log_revert(log))
		return -1;
	if (cli.json)
		print_result(
			json_pack("{s:[], s:I}", "shares", "reverted", count));
	else
		puts(count ? "What --apply did is taken back." :
			     "There is nothing to take back.");
	return 0;
}

void share_request_free(struct share_request *request)
{
	workload_set_free(&request->set);
	while (request->set.nr_inputs)
		input_free(&request->inputs[--request->set.nr_inputs]);
	free(request->inputs);
	free(request->weights.items);
	free(request->rates.items);
	free(request->leasts.items);
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <unistd.h>

#include "cli/simulate_options.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/units.h"

static const char *take_name(const char *name, void *data)
{
	struct simulate_request *request = data;
	autofree char *bare = xstrdup(name);
	const struct simulator *simulator;
	struct policy ranked = {};

	if (request->nr_policies == MAX_POLICIES)
		return "there are too many policies";
	*strchrnul(bare, ':') = '\0';
	if (!policy_parse(&ranked, bare)) {
		request->nr_policies++;
		return take_policy(name, &request->ranking);
	}
	simulator = simulator_find(bare);
	if (!simulator)
		return "expected lru, fifo, clock, random, belady, arc, s3-fifo, linux, mru, pdp, irgd, prp or table";
	request->policies[request->nr_policies++].simulator = simulator;
	return strchr(name, ':') ? "only a ranked policy draws candidates" :
				   NULL;
}

static const char *take_names(const char *list, void *request)
{
	return parse_list(list, take_name, request);
}

const struct option_row simulate_rows[] = {
	{ "sizes", "LIST", TEXT(sizes), .check = check_sizes,
	  .help = "sizes such as 512M,2G; a bare number counts units" },
	{ "policy", "LIST", WHOLE(take_names),
	  .choices = RANKED_POLICIES "|fifo|clock|belady|arc|s3-fifo|linux",
	  .help = "lru (default), fifo, clock, random, belady, arc, s3-fifo, linux (its two lists), mru, pdp, irgd, prp or table" },
	{ "sets", "N", COUNT(nr_sets),
	  WITHIN(1, 1 << 30, "expected 1 to 1073741824"),
	  .help = "make each cache set-associative, with N sets" },
	{ "devices", "FILE", TEXT(devices),
	  .help = "replay a hierarchy of this catalogue's devices; --sizes then has one size for each cache, fastest first" },
	{ "distributions", FLAG(distributions),
	  .help = "also print hits, evictions and lines by age" },
	{ "seed", "N", COUNT(seed), .help = "for random choices (default: 1)" },
	{},
};

const struct option_row expected_rows[] = {
	{ "method", "replay|expected", CHOICE(expected),
	  .help = "one random run (default), or each reference's chance to hit" },
	{ "epsilon", "E", NUMBER(zhou.epsilon, parse_share),
	  WITHIN(DBL_TRUE_MIN, 1 - DBL_EPSILON / 2,
		 "expected a share above 0 and below 1"),
	  .help = "neglect chances below E, which bounds the memory" },
	{ "per-reference", "FILE", TEXT(zhou.per_reference),
	  .check = check_output,
	  .help = "write each reference's chance to hit, as CSV" },
	{ "per-key", "FILE", TEXT(zhou.per_key), .check = check_output,
	  .help = "write each key's expected hits, as CSV" },
	{},
};

static int finish_policies(struct simulate_request *request)
{
	struct policy_options *ranking = &request->ranking;
	const struct policy *ranked = ranking->policies;
	size_t i;
	int err;

	if (request->nr_policies && !ranking->nr_policies && ranking->ways)
		return usage_error(
			"%s draws no candidates, so --ways does not apply; --sets makes it set-associative",
			request->policies->simulator->name);
	err = policy_options_finish(ranking, MAX_POLICIES);
	request->nr_policies = request->nr_policies ?: 1;
	for (i = 0; i < request->nr_policies; i++) {
		if (!request->policies[i].simulator)
			request->policies[i].ranked = *ranked++;
	}
	return err;
}

static int check_sampling(const struct simulate_request *request)
{
	const struct trace_options *trace = &request->trace;
	const char *other = NULL;
	size_t i;

	if (!trace->max_keys && (!trace->rate || trace->rate == 1))
		return 0;
	for (i = 0; i < request->nr_policies; i++) {
		if (sim_policy_counts_ages(&request->policies[i]))
			other = "a policy that ranks by the number of references";
	}
	if (request->nr_sets > 1)
		other = "--sets";
	if (request->distributions)
		other = "--distributions";
	if (request->expected)
		other = "--method expected, whose memory --epsilon bounds";
	return other ? usage_error("--sample and --max-keys do not go with %s",
				   other) :
		       0;
}

static bool would_replace(const char *output, const char *path)
{
	if (!output || !path)
		return false;
	/* Two outputs may both be new. */
	if (access(output, F_OK))
		return !strcmp(output, path);
	return file_among(output, (char *[]){ (char *)path, NULL });
}

static int check_method(const struct simulate_request *request)
{
	const struct expected_options *zhou = &request->zhou;

	if (!request->expected) {
		if (zhou->epsilon || zhou->per_reference || zhou->per_key)
			return usage_error(
				"--epsilon, --per-reference and --per-key go with --method expected");
		return 0;
	}
	if (request->nr_policies > 1 ||
	    request->policies->ranked.kind != POLICY_RANDOM)
		return usage_error(
			"--method expected goes with --policy random");
	if (request->devices || request->distributions)
		return usage_error(
			"--devices and --distributions go with --method replay");
	if (would_replace(zhou->per_reference, zhou->per_key) ||
	    would_replace(zhou->per_reference, request->path) ||
	    would_replace(zhou->per_key, request->path))
		return usage_error(
			"the trace, --per-reference and --per-key must be different files");
	return 0;
}

int simulate_parse(struct simulate_request *request, int argc, char **argv)
{
	*request = (struct simulate_request){ .nr_sets = 1, .seed = 1 };
	if (parse_options(argc, argv, request))
		return -1;
	request->path = argv[optind];
	if (!request->path)
		return usage_error("name a trace, or - for standard input");

	if (!request->sizes)
		return usage_error("give --sizes LIST");
	if (request->devices &&
	    (request->nr_sets > 1 || request->distributions))
		return usage_error(
			"--devices does not go with --sets or --distributions");
	return finish_policies(request) || check_sampling(request) ||
	       check_method(request);
}

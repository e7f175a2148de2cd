// SPDX-License-Identifier: GPL-2.0-or-later
#include <unistd.h>

#include "cli/cli.h"
#include "cli/simulate_options.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/text.h"
#include "util/units.h"

#define MAX_SETS (1U << 30)

static const char *take_policy(struct simulate_request *request,
			       const char *name)
{
	autofree char *bare = xstrdup(name);
	const struct simulator *simulator;
	struct policy ranked = {};

	if (request->nr_policies == MAX_POLICIES)
		return "there are too many policies";
	*strchrnul(bare, ':') = '\0';
	if (!policy_parse(&ranked, bare)) {
		request->nr_policies++;
		return take_policy_option(&request->ranking, OPTION_POLICY,
					  name);
	}
	simulator = simulator_find(bare);
	if (!simulator)
		return "expected lru, fifo, clock, random, belady, arc, s3-fifo, linux, mru, pdp, irgd, prp or table";
	request->policies[request->nr_policies++].simulator = simulator;
	return strchr(name, ':') ? "only a ranked policy draws candidates" :
				   NULL;
}

static const char *take_policies(struct simulate_request *request,
				 const char *list)
{
	autofree char *copy = xstrdup(list);
	const char *why = NULL;
	char *rest = copy;

	while (rest && !why)
		why = take_policy(request, text_trim(strsep(&rest, ",")));
	return why;
}

static const char *take_zhou_option(struct simulate_request *request,
				    int option, const char *value)
{
	struct expected_options *zhou = &request->zhou;

	switch (option) {
	case 'm':
		request->expected = !strcmp(value, "expected");
		return request->expected || !strcmp(value, "replay") ?
			       NULL :
			       "expected 'replay' or 'expected'";
	case 'e':
		if (parse_share(value, &zhou->epsilon) || !zhou->epsilon ||
		    zhou->epsilon == 1)
			return "expected a share above 0 and below 1";
		return NULL;
	case 'r':
		zhou->per_reference = value;
		break;
	default:
		zhou->per_key = value;
		break;
	}
	return strcmp(value, "-") ? NULL : "expected the name of a file";
}

static const char *take_option(int option, const char *value, void *data)
{
	struct simulate_request *request = data;
	autofree double *sizes = NULL;
	size_t count = 0;

	if (is_trace_option(option))
		return take_trace_option(&request->trace, option, value);
	if (option == OPTION_POLICY)
		return take_policies(request, value);
	if (is_policy_option(option))
		return take_policy_option(&request->ranking, option, value);
	switch (option) {
	case 's':
		request->sizes = value;
		return parse_sizes(value, 1, &sizes, &count);
	case 'S':
		if (parse_count(value, &request->nr_sets) ||
		    !request->nr_sets || request->nr_sets > MAX_SETS)
			return "expected 1 to 1073741824";
		return NULL;
	case 'R':
		return parse_count(value, &request->seed);
	case 'd':
		request->devices = value;
		return NULL;
	case 'D':
		request->distributions = true;
		return NULL;
	case 'j':
		request->json = true;
		return NULL;
	default:
		return take_zhou_option(request, option, value);
	}
}

static int finish_policies(struct simulate_request *request)
{
	struct policy_options *ranking = &request->ranking;
	const struct policy *ranked = ranking->policies;
	size_t i;
	int status;

	if (request->nr_policies && !ranking->nr_policies && ranking->ways)
		return usage_error(
			"%s draws no candidates, so --ways does not apply; --sets makes it set-associative",
			request->policies->simulator->name);
	status = policy_options_finish(ranking, MAX_POLICIES);
	request->nr_policies = request->nr_policies ?: 1;
	for (i = 0; i < request->nr_policies; i++) {
		if (!request->policies[i].simulator)
			request->policies[i].ranked = *ranked++;
	}
	return status;
}

static int check_sampling(const struct simulate_request *request)
{
	const struct trace_options *trace = &request->trace;
	const char *other = NULL;
	size_t i;

	if (!trace->max_keys && (!trace->rate || trace->rate == 1))
		return EXIT_DONE;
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
		       EXIT_DONE;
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
		return EXIT_DONE;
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
	return EXIT_DONE;
}

int simulate_parse(struct simulate_request *request, int argc, char **argv)
{
	static const struct option options[] = {
		HELP_OPTION,
		TRACE_OPTIONS,
		POLICY_OPTIONS,
		{ "sizes", required_argument, NULL, 's' },
		{ "sets", required_argument, NULL, 'S' },
		{ "seed", required_argument, NULL, 'R' },
		{ "devices", required_argument, NULL, 'd' },
		{ "distributions", no_argument, NULL, 'D' },
		{ "method", required_argument, NULL, 'm' },
		{ "epsilon", required_argument, NULL, 'e' },
		{ "per-reference", required_argument, NULL, 'r' },
		{ "per-key", required_argument, NULL, 'k' },
		{ "json", no_argument, NULL, 'j' },
		{},
	};

	*request = (struct simulate_request){ .nr_sets = 1, .seed = 1 };
	if (parse_options(argc, argv, ":h", options, take_option, request))
		return EXIT_USAGE;
	request->path = argv[optind];
	if (!request->path)
		return usage_error("name a trace, or - for standard input");
	if (check_operands(argc, argv, 1))
		return EXIT_USAGE;
	if (!request->sizes)
		return usage_error("give --sizes LIST");
	if (request->devices &&
	    (request->nr_sets > 1 || request->distributions))
		return usage_error(
			"--devices does not go with --sets or --distributions");
	return finish_policies(request)	       ?:
		       check_sampling(request) ?:
						 check_method(request);
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "cli/cli.h"
#include "cli/simulate_options.h"
#include "report/simulation.h"
#include "sys/spare_memory.h"
#include "util/alloc.h"
#include "util/units.h"

#define MAX_DISTRIBUTIONS 100

static void add_point(struct simulation *simulation,
		      const struct sim_policy *policy, double size)
{
	*append(simulation->points, simulation->nr_points) =
		(struct sim_point){ .policy = policy, .size = size };
}

static int check_sets(const struct simulate_request *request, double size)
{
	if (request->nr_sets == 1)
		return 0;
	if (fmod(size, (double)request->nr_sets))
		return usage_error(
			"a cache of %s units does not divide into %llu sets",
			format_count(size).text, request->nr_sets);
	if (size > CACHE_MAX_LINES)
		return usage_error("with --sets, a cache has at most %s units",
				   format_count(CACHE_MAX_LINES).text);
	return 0;
}

static int choose_points(const struct simulate_request *request,
			 struct simulation *simulation)
{
	u64 unit_bytes = trace_facts(simulation->trace)->unit_bytes ?: 1;
	size_t most = request->distributions ? MAX_DISTRIBUTIONS :
					       MAX_LIST_ITEMS;
	autofree double *sizes = NULL;
	size_t count = 0, i;
	const char *why =
		parse_sizes(request->sizes, (double)unit_bytes, &sizes, &count);

	if (why)
		return refuse_value("sizes", request->sizes, why);
	if (count * request->nr_policies > most)
		return usage_error(
			"policies times sizes may be at most %zu here", most);
	if (!trace_facts(simulation->trace)->unit_bytes &&
	    sizes_are_in_bytes(request->sizes))
		warn(&console, SEV_WARNING, "objects-without-size",
		     "the objects of this trace have no size, so each counts as one byte: give --unit SIZE");
	for (i = 0; i < count * request->nr_policies; i++) {
		if (check_sets(request, sizes[i % count]))
			return -1;
		add_point(simulation, &request->policies[i / count],
			  sizes[i % count]);
	}
	return 0;
}

static int refuse_count(const struct problem *problem, const char *option)
{
	size_t i;

	diag_send(&console, MESSAGE_MISUSE,
		  "%s needs one entry for each of these caches, in this order:",
		  option);
	for (i = 0; i < backing_index(problem); i++)
		inform(&console, "  %s", problem->tiers[i].name);

	return -1;
}

static void warn_of_level(const struct hierarchy *hierarchy, size_t i)
{
	const struct level *level = &hierarchy->plan.levels[i];
	const struct tier *tier = &hierarchy->problem.tiers[i];

	if (level->pieces > tier->free_slots)
		warn(&console, SEV_WARNING, "no-room-for-level",
		     "the catalogue's 'max' leaves no room for %s of %s",
		     format_size(level->bytes).text, tier->name);
	if (level->used && !hierarchy->caches[i] &&
	    i < backing_index(&hierarchy->problem))
		warn(&console, SEV_INFO, "useless-level",
		     "%s holds nothing that the levels above it do not, and only adds its latency",
		     tier->name);
}

static int choose_levels(const struct simulate_request *request,
			 struct simulation *simulation,
			 struct hierarchy *hierarchy)
{
	const struct problem *problem = &hierarchy->problem;
	size_t nr_caches = backing_index(problem), count = 0, i;
	bool one_policy = request->nr_policies == 1;
	autofree double *bytes = NULL;
	const char *why = parse_size_list(request->sizes, problem->unit_bytes,
					  &bytes, &count);

	if (why)
		return refuse_value("sizes", request->sizes, why);
	if (count != nr_caches && count != problem->nr_tiers)
		return refuse_count(problem, "--sizes");
	if (!one_policy && request->nr_policies != nr_caches)
		return refuse_count(problem, "a list for --policy");
	hierarchy_size(hierarchy, bytes, count);
	for (i = 0; i < count; i++) {
		warn_of_level(hierarchy, i);
		if (hierarchy->caches[i])
			add_point(simulation,
				  &request->policies[one_policy ? 0 : i],
				  floor(bytes[i] / problem->unit_bytes));
	}
	if (!simulation->nr_points)
		add_point(simulation, request->policies, 0);
	return 0;
}

static void add_up(struct hierarchy *hierarchy,
		   const struct simulation *simulation)
{
	const struct sim_point *point = simulation->points;
	struct curve_point passes[MAX_TIERS] = {};
	size_t i;

	for (i = 0; i < backing_index(&hierarchy->problem); i++) {
		passes[i].fetches = INFINITY;
		if (!hierarchy->caches[i])
			continue;
		passes[i].fetches = point->misses / simulation->references;
		passes[i].error = point++->error / simulation->references;
	}
	plan_add_up(&hierarchy->problem, passes, &hierarchy->plan);
}

static int answer(const struct simulate_request *request,
		  struct simulation *simulation, struct hierarchy *hierarchy)
{
	const char *caveat;
	struct simulation_report report = {
		.simulation = simulation,
		.nr_policies = hierarchy ? 1 : request->nr_policies,
		.hierarchy = hierarchy,
		.expected = request->expected,
		.epsilon = request->zhou.epsilon,
	};

	if (request->expected ? simulation_expect(simulation, &request->zhou) :
				simulation_replay(simulation))
		return -1;
	if (hierarchy)
		add_up(hierarchy, simulation);

	caveat = trace_facts(simulation->trace)->caveat;
	if (caveat)
		warn(&console, SEV_WARNING, "input-note", "%s", caveat);
	if (cli.json)
		print_result(simulation_report_json(&report));
	else
		simulation_report_text(&std_out, &report);
	return 0;
}

static int simulate(const struct simulate_request *request,
		    const struct catalogue *catalogue,
		    struct simulation *simulation)
{
	const struct trace_facts *facts = trace_facts(simulation->trace);
	struct hierarchy hierarchy;

	if (!request->devices)
		return choose_points(request, simulation) ?:
			       answer(request, simulation, NULL);
	if (!facts->unit_bytes)
		return failure(
			"%s: objects have no size, so they cannot fill a device: give --unit SIZE",
			facts->name);
	hierarchy_init(&hierarchy, catalogue, facts->unit_bytes);
	return choose_levels(request, simulation, &hierarchy) ?:
		       answer(request, simulation, &hierarchy);
}

static int run(int argc, char **argv)
{
	struct simulate_request request;
	int err = simulate_parse(&request, argc, argv);
	struct simulation simulation = {
		.options = &request.trace,
		.diag = &console,
		.hierarchy = request.devices,
		.nr_sets = request.nr_sets,
		.seed = request.seed,
		.wants_lifetimes = request.distributions,
		.memory_bytes = spare_memory_bytes(),
	};
	struct catalogue catalogue = {};

	if (!err && request.devices &&
	    catalogue_load(&catalogue, request.devices, &console))
		err = -1;
	if (!err) {
		simulation.trace =
			trace_open(request.path, &request.trace, &console);
		err = simulation.trace ?
			      simulate(&request, &catalogue, &simulation) :
			      -1;
	}
	simulation_free(&simulation);
	catalogue_free(&catalogue);
	rank_table_free(&request.ranking.table);
	return err;
}

const struct command simulate_command = {
	.name = "simulate",
	.summary = "replay a trace through any policy or hierarchy",
	.usage =
		"TRACE --sizes LIST [OPTION]...\n"
		"Replays a trace through caches that start empty, and counts their misses.\n"
		"TRACE may be - for standard input.\n",
	.options = GROUPS(
		{ "Options", simulate_rows, 0 },
		{ "For the ranked policies (lru, mru, random, pdp, irgd, prp, table)",
		  ranking_rows, offsetof(REQUEST, ranking) },
		{ "For --policy random", expected_rows, 0 },
		TRACE_OPTIONS(trace)),
	.examples =
		"  cachefit simulate disk.csv --policy lru,arc,belady --sizes 1G,2G,4G\n"
		"  cachefit simulate disk.csv --devices quote.csv --sizes 32G,1TB\n"
		"  cachefit simulate app.lackey --policy pdp --sets 1024 --sizes 1M\n"
		"  cachefit simulate keys.txt --policy random --method expected --sizes 5000\n",
	.most_operands = 1,
	.run = run,
	.csv = simulate_csv,
};

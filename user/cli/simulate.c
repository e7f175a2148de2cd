// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "cli/cli.h"
#include "cli/simulate_options.h"
#include "report/simulation.h"
#include "sys/spare_memory.h"
#include "util/alloc.h"
#include "util/units.h"

#define MAX_DISTRIBUTIONS 100

static const char help[] =
	"Usage: cachefit simulate TRACE --sizes LIST [OPTION]...\n"
	"Replays a trace through caches that start empty, and counts their misses.\n"
	"TRACE may be - for standard input.\n"
	"\n"
	"  --sizes LIST         sizes such as 512M,2G; a bare number counts units\n"
	"  --policy LIST        lru (default), fifo, clock, random, belady, arc, s3-fifo,\n"
	"                       linux (its two lists), mru, pdp, irgd, prp or table\n"
	"  --sets N             make each cache set-associative, with N sets\n"
	"  --devices FILE       replay a hierarchy of this catalogue's devices; --sizes\n"
	"                       then has one size for each cache, fastest first\n"
	"  --distributions      also print hits, evictions and lines by age\n"
	"  --seed N             for random choices (default: 1)\n"
	"  --json, --csv        print JSON, or CSV\n"
	"\n"
	"For the ranked policies (lru, mru, random, pdp, irgd, prp, table):\n" RANKING_HELP
	"\n"
	"For --policy random:\n"
	"  --method expected    work out each reference's chance to hit, in place of\n"
	"                       one random run (default: replay)\n"
	"  --epsilon E          neglect chances below E, which bounds the memory\n"
	"  --per-reference FILE write each reference's chance to hit, as CSV\n"
	"  --per-key FILE       write each key's expected hits, as CSV\n"
	"\n" TRACE_HELP "\n"
	"Examples:\n"
	"  cachefit simulate disk.csv --policy lru,arc,belady --sizes 1G,2G,4G\n"
	"  cachefit simulate disk.csv --devices quote.csv --sizes 32G,1TB\n"
	"  cachefit simulate app.lackey --policy pdp --sets 1024 --sizes 1M\n"
	"  cachefit simulate keys.txt --policy random --method expected --sizes 5000\n";

static void add_point(struct simulation *simulation,
		      const struct sim_policy *policy, double size)
{
	*append(simulation->points, simulation->nr_points) =
		(struct sim_point){ .policy = policy, .size = size };
}

static int check_sets(const struct simulate_request *request, double size)
{
	if (request->nr_sets == 1)
		return EXIT_DONE;
	if (fmod(size, (double)request->nr_sets))
		return usage_error(
			"a cache of %s units does not divide into %llu sets",
			format_count(size).text, request->nr_sets);
	if (size > CACHE_MAX_LINES)
		return usage_error("with --sets, a cache has at most %s units",
				   format_count(CACHE_MAX_LINES).text);
	return EXIT_DONE;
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
		return usage_error("--sizes '%s': %s", request->sizes, why);
	if (count * request->nr_policies > most)
		return usage_error(
			"policies times sizes may be at most %zu here", most);
	if (!trace_facts(simulation->trace)->unit_bytes &&
	    sizes_are_in_bytes(request->sizes))
		warn(&console, SEV_WARNING, "objects-without-size",
		     "the objects of this trace have no size, so each counts as one byte: give --unit SIZE");
	for (i = 0; i < count * request->nr_policies; i++) {
		if (check_sets(request, sizes[i % count]))
			return EXIT_USAGE;
		add_point(simulation, &request->policies[i / count],
			  sizes[i % count]);
	}
	return EXIT_DONE;
}

static const char *parse_bytes(const char *item, double *bytes,
			       const void *unit_bytes)
{
	return parse_size(item, *(const double *)unit_bytes, bytes);
}

static int refuse_count(const struct problem *problem, const char *option)
{
	size_t i;

	diag_send(&console, MESSAGE_MISUSE,
		  "%s needs one entry for each of these caches, in this order:",
		  option);
	for (i = 0; i < backing_index(problem); i++)
		inform(&console, "  %s", problem->tiers[i].name);

	return EXIT_USAGE;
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
	const char *why = parse_list(request->sizes, parse_bytes,
				     &problem->unit_bytes, &bytes, &count);

	if (why)
		return usage_error("--sizes '%s': %s", request->sizes, why);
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
	return EXIT_DONE;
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
	struct curve_point passes[MAX_TIERS] = {};
	size_t i;

	if (request->expected ? simulation_expect(simulation, &request->zhou) :
				simulation_replay(simulation))
		return EXIT_FAILED;
	for (i = 0; hierarchy && i < simulation->nr_points; i++) {
		const struct sim_point *point = &simulation->points[i];

		passes[i].misses = point->misses / simulation->references;
		passes[i].error = point->error / simulation->references;
	}
	if (hierarchy)
		hierarchy_evaluate(hierarchy, passes);

	caveat = trace_facts(simulation->trace)->caveat;
	if (caveat)
		warn(&console, SEV_WARNING, "input-note", "%s", caveat);
	if (request->json)
		print_result(simulation_report_json(&report));
	else
		simulation_report_text(&std_out, &report);
	return EXIT_DONE;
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
	if (!facts->unit_bytes) {
		report_error(
			&console,
			"%s: objects have no size, so they cannot fill a device: give --unit SIZE",
			facts->name);
		return EXIT_FAILED;
	}
	hierarchy_init(&hierarchy, catalogue, facts->unit_bytes);
	return choose_levels(request, simulation, &hierarchy) ?:
		       answer(request, simulation, &hierarchy);
}

static int run(int argc, char **argv)
{
	struct simulate_request request;
	int status = simulate_parse(&request, argc, argv);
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

	if (!status && request.devices &&
	    catalogue_load(&catalogue, request.devices, &console))
		status = EXIT_FAILED;
	if (!status) {
		simulation.trace =
			trace_open(request.path, &request.trace, &console);
		status = simulation.trace ?
				 simulate(&request, &catalogue, &simulation) :
				 EXIT_FAILED;
	}
	simulation_free(&simulation);
	catalogue_free(&catalogue);
	policy_options_free(&request.ranking);
	return status;
}

const struct command simulate_command = {
	.name = "simulate",
	.summary = "replay a trace through any policy or hierarchy",
	.help = help,
	.run = run,
	.csv = simulate_csv,
};

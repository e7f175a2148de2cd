// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/llc.h"
#include "model/policy_caveats.h"
#include "share/caveats.h"
#include "sys/cgroup.h"
#include "sys/mounts.h"
#include "util/alloc.h"
#include "util/units.h"

#define MOST_LINE_BYTES 512
#define MOST_MISS_COST 1e6
#define GROUP_NAME_LETTERS 32

static const char help[] =
	"Usage: cachefit llc INPUT... [OPTION]...\n"
	"       cachefit llc --revert [--resctrl DIR]\n"
	"Divides the ways of the last-level cache among workloads. An INPUT is a CPU\n"
	"profile, a memory trace or a profile of loops. It changes nothing without\n"
	"--apply, which has not yet run on real hardware.\n"
	"\n"
	"  --cache SIZE             the whole cache (default: this machine's)\n"
	"  --ways N                 its ways (default: this machine's)\n"
	"  --private SIZE           the private cache in front of it\n"
	"  --victim                 it holds only what the private cache does not\n"
	"  --conflicts              plan for conflicts in its sets; for lru only\n"
	"  --clusters N             sub-NUMA nodes that share it\n"
	"  --miss-cost X            a miss takes as long as X hits (default: 100)\n"
	"  --policy NAME            lru (default), mru, random, pdp, irgd, prp or table;\n"
	"                           NAME:W evicts one of W lines drawn at random\n"
	"  --protect AGE            pdp's protecting distance (default: the best)\n"
	"  --ranks FILE             the policy 'table': CSV rows of age and rank\n"
	"  --min-ways [WHO=]N       at least N ways, for one workload or for each\n"
	"  --rest N                 confine all other programs to N ways of their own\n"
	"  --resctrl DIR            the resctrl mount, or a directory that looks like one\n"
	"  --move WHO=PID|CGROUP    with --apply, put these threads in its group\n" WORKLOAD_HELP
	"\n" TRACE_HELP "\n"
	"Examples:\n"
	"  cachefit llc db.json batch.json\n"
	"  cachefit llc a.lackey b.lackey --cache 30M --ways 20 --objective fair\n"
	"  sudo cachefit llc db.json batch.json --rest 2 --apply \\\n"
	"      --move 1=4242 --move 2=/batch.slice\n"
	"  sudo cachefit llc --revert\n";

const char *parse_ways(const char *text, double *ways)
{
	u64 count = 0;

	if (parse_count(text, &count) || !count || count > MAX_WAYS)
		return "expected a whole number from 1 to 64";
	*ways = (double)count;
	return NULL;
}

static const char *take_option(int option, const char *value, void *data)
{
	struct llc_request *request = data;
	const char *why;

	if (is_policy_option(option))
		return take_policy_option(&request->policy, option, value);
	switch (option) {
	case 'c':
		return parse_capacity(value, &request->cache_bytes);
	case 'w':
		return parse_ways(value, &request->ways);
	case 'p':
		return parse_size(value, !strcmp(value, "0"),
				  &request->private_bytes);
	case 'v':
		request->victim = true;
		return NULL;
	case 's':
		request->conflicts = true;
		return NULL;
	case 'n':
		return parse_ways(value, &request->clusters);
	case 'x':
		why = parse_number(value, &request->miss_cost);
		if (request->miss_cost < 1 ||
		    request->miss_cost > MOST_MISS_COST)
			return why ?: "expected 1 to 1e6";
		return why;
	case 'r':
		return parse_ways(value, &request->rest);
	case 'd':
		request->resctrl = value;
		return NULL;
	case 'm':
		*append(request->moves, request->nr_moves) = value;
		return NULL;
	default:
		return take_workload_option(&request->set, option, value);
	}
}

int llc_check_sources(const struct workload_set *set)
{
	size_t i;

	for (i = 0; i < set->nr_profiles; i++) {
		const struct profile *profile = &set->profiles[i];

		if (profile->unit_bytes > MOST_LINE_BYTES)
			return fail(
				&console,
				"%s: its units are %s, not cache lines: give a profile from 'record --cpu' or 'loops', or a memory trace",
				workload_set_source(set, profile),
				format_size((double)profile->unit_bytes).text);
	}
	return 0;
}

/* Only letters that are safe in a path and in a shell. */
static char *group_name(size_t class, const char *workload)
{
	const char *last = strrchr(workload, '/');
	char *name = xasprintf("cachefit-%zu-%.*s", class + 1,
			       GROUP_NAME_LETTERS, last ? last + 1 : workload);
	char *at;

	for (at = name; *at; at++) {
		if (!isascii(*at) || (!isalnum(*at) && !strchr("-.", *at)))
			*at = '_';
	}
	return name;
}

int llc_divide(struct llc_report *report)
{
	const struct way_problem *problem = &report->problem;
	size_t i;

	for (i = 0; i < problem->nr_workloads; i++) {
		if (problem->way_bytes < problem->workloads[i].unit_bytes)
			return fail(&console,
				    "a way of %s would not hold one line",
				    format_size(problem->way_bytes).text);
	}
	if (ways_divide(problem, &report->plan))
		return fail(
			&console,
			"--min-ways cannot be met with %u usable ways and %zu classes: a workload with a minimum needs a class of its own",
			hweight64(problem->usable), problem->most_classes);
	for (i = 0; i < problem->nr_workloads; i++) {
		size_t class = report->plan.shares[i].class;

		if (!report->groups[class])
			report->groups[class] =
				group_name(class, problem->workloads[i].name);
	}
	return 0;
}

void llc_warn(const struct llc_report *report)
{
	resctrl_warn(report->resctrl, report->problem.usable, &console);
	ways_warn(&report->problem, &report->plan, report->policy, &console);
}

static int find_threads(const char *target, struct resctrl_move *move)
{
	autofree char *mount = NULL;
	autofree char *name = NULL;
	u64 number;

	if (!parse_count(target, &number)) {
		name = xasprintf("/proc/%llu/task", number);
		move->pid = (pid_t)number;
		return access(name, F_OK) ?
			       fail(&console, "there is no process %llu",
				    number) :
			       0;
	}
	mount = mount_point_of("cgroup2");
	if (!mount)
		return fail(&console,
			    "cgroup2 is not mounted, so there is no cgroup %s",
			    target);
	name = cgroup_canonical_name(target, mount);
	if (!name[1])
		return fail(
			&console,
			"--move takes a process or a cgroup, not the whole host");
	move->cgroup = xasprintf("%s%s", mount, name);
	return cgroup_id_of(mount, name, &number, &console);
}

static int apply(const struct llc_request *request, struct resctrl *resctrl,
		 struct llc_report *report)
{
	autofree struct resctrl_move *moves =
		xcalloc(request->nr_moves + 1, sizeof(*moves));
	const struct resctrl_setting setting = {
		.names = report->groups,
		.masks = report->plan.masks,
		.nr_groups = report->plan.nr_classes,
		.default_mask = report->default_mask,
		.moves = moves,
		.nr_moves = request->nr_moves,
	};
	int status = EXIT_DONE;
	const char *target = "";
	size_t index = 0, i;

	for (i = 0; !status && i < request->nr_moves; i++) {
		status = workload_set_find(&request->set, "move",
					   request->moves[i], &index, &target);
		moves[i].group = report->plan.shares[index].class;
		if (!status && find_threads(target, &moves[i]))
			status = EXIT_FAILED;
	}
	if (!status && resctrl_apply(resctrl, &setting))
		status = EXIT_FAILED;
	report->applied = !status;
	report->moved = request->nr_moves;
	while (i--)
		free(moves[i].cgroup);
	return status;
}

static int advise(struct llc_request *request)
{
	struct workload_set *set = &request->set;
	struct llc_report report = {
		.problem.workloads = set->workloads,
		.problem.nr_workloads = set->count,
		.problem.fair = set->fair,
		.problem.lru = request->policy.policies->kind == POLICY_LRU,
		.problem.conflicts = request->conflicts,
		.policy = request->policy.policies,
		.rates = set->rates,
	};
	struct resctrl resctrl = {};
	int status = EXIT_DONE;
	size_t i;

	if (llc_describe_cache(request, &resctrl, &report) ||
	    llc_divide(&report))
		status = EXIT_FAILED;
	else if (set->apply)
		status = apply(request, &resctrl, &report);
	/* A slow reader of the output must not keep others out. */
	undo_log_close(&resctrl.log);
	if (!status) {
		if (!set->json)
			llc_report_text(&std_out, &report);
		workload_set_warn(set);
		llc_warn(&report);
		if (set->json)
			print_result(llc_report_json(&report));
	}
	resctrl_close(&resctrl);
	for (i = 0; i < report.plan.nr_classes; i++)
		free(report.groups[i]);
	return status;
}

static void predict_curve(struct curve *curve, const struct policy *policy,
			  const struct workload *workload)
{
	struct reuses reuses;
	struct predictor predictor = { .reuses = &reuses, .policy = *policy };

	reuses_init(&reuses, workload->subject, workload->curve);
	predictor_curve(&predictor, curve);
	predictors_warn(&predictor, 1, &console);
	reuses_free(&reuses);
}

static int advise_under_policy(struct llc_request *request)
{
	const struct policy *policy = request->policy.policies;
	struct curve curves[MAX_WAY_WORKLOADS] = {};
	struct workload_set *set = &request->set;
	int status;
	size_t i;

	for (i = 0; !policy_is_exact_lru(policy) && i < set->count; i++) {
		struct workload *workload = &set->workloads[i];

		console.subject = workload->name;
		predict_curve(&curves[i], policy, workload);
		workload->curve = &curves[i];
	}
	console.subject = NULL;
	status = advise(request);
	while (i--) {
		set->workloads[i].curve = &set->curves[i];
		curve_free(&curves[i]);
	}
	return status;
}

static int revert(const struct llc_request *request)
{
	autofree char *mount = mount_point_of("resctrl");
	const char *root = request->resctrl ?: mount;
	struct undo_log log = {};
	int status = EXIT_FAILED;

	/* Unmounting resctrl leaves nothing to take back. */
	if (!root || !undo_log_open(&log, &resctrl_tree, root, true, &console))
		status = workload_set_revert(&request->set, &log);
	undo_log_close(&log);
	return status;
}

static int serve(struct llc_request *request, char **paths, size_t nr_paths)
{
	struct workload_set *set = &request->set;
	int status = workload_set_check_usage(set, nr_paths);

	if (status || set->revert)
		return status ?: revert(request);
	if (!nr_paths || nr_paths > MAX_WAY_WORKLOADS)
		return usage_error("give from 1 to %d inputs",
				   MAX_WAY_WORKLOADS);
	if (request->nr_moves && !set->apply)
		return usage_error("--move goes with --apply");
	status = policy_options_finish(&request->policy, 1);
	if (!status && request->conflicts &&
	    !policy_is_exact_lru(request->policy.policies))
		return usage_error("--conflicts goes with the policy lru only");
	status = status ?: workload_set_read(set, paths, nr_paths);
	if (status || llc_check_sources(set))
		return status ?: EXIT_FAILED;
	return workload_set_enlist(set, MAX_WAY_WORKLOADS, LLC_OBJECT_BYTES) ?:
		       advise_under_policy(request);
}

static int run(int argc, char **argv)
{
	static const struct option options[] = {
		HELP_OPTION,
		WORKLOAD_OPTIONS,
		{ "cache", required_argument, NULL, 'c' },
		{ "ways", required_argument, NULL, 'w' },
		{ "private", required_argument, NULL, 'p' },
		{ "victim", no_argument, NULL, 'v' },
		{ "conflicts", no_argument, NULL, 's' },
		{ "clusters", required_argument, NULL, 'n' },
		{ "miss-cost", required_argument, NULL, 'x' },
		{ "policy", required_argument, NULL, OPTION_POLICY },
		{ "protect", required_argument, NULL, OPTION_PROTECT },
		{ "ranks", required_argument, NULL, OPTION_RANKS },
		{ "min-ways", required_argument, NULL, OPTION_LEAST },
		{ "rest", required_argument, NULL, 'r' },
		{ "resctrl", required_argument, NULL, 'd' },
		{ "move", required_argument, NULL, 'm' },
		{},
	};
	struct llc_request request = {
		.set.least_option = "min-ways",
		.set.parse_least = parse_ways,
		.private_bytes = NAN,
		.miss_cost = DEFAULT_MISS_COST,
	};
	int status =
		parse_options(argc, argv, ":h", options, take_option, &request) ?:
			serve(&request, argv + optind, argc - optind);

	workload_set_free(&request.set);
	policy_options_free(&request.policy);
	free(request.moves);
	return status;
}

const struct command llc_command = {
	.name = "llc",
	.summary = "divide the last-level cache among workloads",
	.help = help,
	.run = run,
	.csv = llc_csv,
};

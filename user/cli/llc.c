// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/llc.h"
#include "model/policy_caveats.h"
#include "sys/cgroup.h"
#include "sys/mounts.h"
#include "util/alloc.h"
#include "util/units.h"

static const char *parse_private(const char *text, double *bytes)
{
	return parse_size(text, !strcmp(text, "0"), bytes);
}

#define REQUEST struct llc_request
static const struct option_row options[] = {
	{ "cache", "SIZE", NUMBER(cache_bytes, parse_capacity),
	  .help = "the whole cache (default: this machine's)" },
	{ "ways", "N", NUMBER(ways, parse_ways),
	  .help = "its ways (default: this machine's)" },
	{ "private", "SIZE", NUMBER(private_bytes, parse_private),
	  .help = "the private cache in front of it" },
	{ "victim", FLAG(victim),
	  .help = "it holds only what the private cache does not" },
	{ "conflicts", FLAG(conflicts),
	  .help = "plan for conflicts in its sets; for lru only" },
	{ "clusters", "N", NUMBER(clusters, parse_ways),
	  .help = "sub-NUMA nodes that share it" },
	{ "miss-cost", "X", NUMBER(miss_cost, parse_number),
	  WITHIN(1, 1e6, "expected 1 to 1e6"),
	  .help = "a miss takes as long as X hits (default: 100)" },
	{ "min-ways", "[WHO=]N", TEXTS(share.leasts),
	  .help = "at least N ways, for one workload or for each" },
	{ "rest", "N", NUMBER(rest, parse_ways),
	  .help = "confine all other programs to N ways of their own" },
	{ "resctrl", "DIR", TEXT(resctrl),
	  .help = "the resctrl mount, or a directory that looks like one" },
	{ "move", "WHO=PID|CGROUP", TEXTS(moves), .choices = "",
	  .help = "with --apply, put these threads in its group" },
	{ "policy", "NAME", CUSTOM(policy, take_policies),
	  .choices = RANKED_POLICIES,
	  .help = "lru (default), mru, random, pdp, irgd, prp or table; NAME:W evicts one of W lines drawn at random" },
	{},
};

static int find_threads(const char *target, struct resctrl_move *move)
{
	autofree char *mount = NULL;
	autofree char *name = NULL;
	u64 number;

	if (!parse_count(target, &number)) {
		name = xasprintf("/proc/%llu/task", number);
		move->pid = (pid_t)number;
		return access(name, F_OK) ?
			       failure("there is no process %llu", number) :
			       0;
	}
	mount = mount_point_of("cgroup2");
	if (!mount)
		return failure(
			"cgroup2 is not mounted, so there is no cgroup %s",
			target);
	name = cgroup_canonical_name(target, mount);
	if (!name[1])
		return failure(
			"--move takes a process or a cgroup, not the whole host");
	move->cgroup = xasprintf("%s%s", mount, name);
	return cgroup_id_of(mount, name, &number, &console);
}

static int apply(const struct llc_request *request, struct resctrl *resctrl,
		 struct llc_report *report)
{
	autofree struct resctrl_move *moves =
		xcalloc(request->moves.count + 1, sizeof(*moves));
	const struct resctrl_setting setting = {
		.names = report->groups,
		.masks = report->plan.masks,
		.nr_groups = report->plan.nr_classes,
		.default_mask = report->default_mask,
		.moves = moves,
		.nr_moves = request->moves.count,
	};
	int err = 0;
	const char *target = "";
	size_t index = 0, i;

	for (i = 0; !err && i < request->moves.count; i++) {
		err = workload_set_find(&request->share.set, "move",
					request->moves.items[i], &index,
					&target);
		moves[i].group = report->plan.shares[index].class;
		if (!err && find_threads(target, &moves[i]))
			err = -1;
	}
	if (!err && resctrl_apply(resctrl, &setting))
		err = -1;
	report->applied = !err;
	report->moved = request->moves.count;
	while (i--)
		free(moves[i].cgroup);
	return err;
}

static int advise(struct llc_request *request)
{
	struct llc_report report = {};
	struct resctrl resctrl = {};
	int err = llc_divide(request, &resctrl, &report);

	if (!err && request->share.apply)
		err = apply(request, &resctrl, &report);
	/* A slow reader of the output must not keep others out. */
	undo_log_close(&resctrl.log);
	if (!err) {
		if (!cli.json)
			llc_report_text(&std_out, &report);
		workload_set_warn(&request->share.set);
		llc_warn(&report);
		if (cli.json)
			print_result(llc_report_json(&report));
	}
	llc_free(&resctrl, &report);

	return err;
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
	struct workload_set *set = &request->share.set;
	int err;
	size_t i;

	for (i = 0; !policy_is_exact_lru(policy) && i < set->count; i++) {
		struct workload *workload = &set->workloads[i];

		console.subject = workload->name;
		predict_curve(&curves[i], policy, workload);
		workload->curve = &curves[i];
	}
	console.subject = NULL;
	err = advise(request);
	while (i--) {
		set->workloads[i].curve = &set->curves[i];
		curve_free(&curves[i]);
	}
	return err;
}

static int revert(const struct llc_request *request)
{
	autofree char *mount = mount_point_of("resctrl");
	const char *root = request->resctrl ?: mount;
	struct undo_log log = {};
	int err = 0;

	/* Unmounting resctrl leaves nothing to take back. */
	if (root)
		err = undo_log_open(&log, &resctrl_tree, root, true, &console);
	err = err ?: share_revert(&log);
	undo_log_close(&log);
	return err;
}

static int serve(struct llc_request *request, char **paths, size_t nr_paths)
{
	struct share_request *share = &request->share;

	if (share_check_usage(share, nr_paths))
		return -1;
	if (share->revert)
		return revert(request);
	if (!nr_paths || nr_paths > MAX_WAY_WORKLOADS)
		return usage_error("give from 1 to %d inputs",
				   MAX_WAY_WORKLOADS);
	if (request->moves.count && !share->apply)
		return usage_error("--move goes with --apply");
	if (policy_options_finish(&request->policy, 1))
		return -1;
	if (request->conflicts &&
	    !policy_is_exact_lru(request->policy.policies))
		return usage_error("--conflicts goes with the policy lru only");
	return share_read(share, paths, nr_paths, SHARE_WAYS) ?:
		       advise_under_policy(request);
}

static int run(int argc, char **argv)
{
	struct llc_request request = { .private_bytes = NAN,
				       .miss_cost = DEFAULT_MISS_COST };
	int err = parse_options(argc, argv, &request) ||
		  serve(&request, argv + optind, argc - optind);

	share_request_free(&request.share);
	rank_table_free(&request.policy.table);
	free(request.moves.items);
	return err;
}

const struct command llc_command = {
	.name = "llc",
	.summary = "divide the last-level cache among workloads",
	.usage =
		"INPUT... [OPTION]...\n"
		"       cachefit llc --revert [--resctrl DIR]\n"
		"Divides the ways of the last-level cache among workloads. An INPUT is a CPU\n"
		"profile, a memory trace or a profile of loops. It changes nothing without\n"
		"--apply, which has not yet run on real hardware.\n" WHO_HELP,
	.options = GROUPS({ "Options", options, 0 },
			  { NULL, ranking_rows + 1, offsetof(REQUEST, policy) },
			  { NULL, share_rows, offsetof(REQUEST, share) },
			  TRACE_OPTIONS(share.input.trace)),
	.examples =
		"  cachefit llc db.json batch.json\n"
		"  cachefit llc a.lackey b.lackey --cache 30M --ways 20 --objective fair\n"
		"  sudo cachefit llc db.json batch.json --rest 2 --apply \\\n"
		"      --move 1=4242 --move 2=/batch.slice\n"
		"  sudo cachefit llc --revert\n",
	.most_operands = ANY_NUMBER,
	.run = run,
	.csv = llc_csv,
};

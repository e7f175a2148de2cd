// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "cli/plan_options.h"
#include "plan/discrete.h"
#include "plan/formula.h"

#define SWEEP_STEPS 12

static const char *take_budget(const char *text, void *data)
{
	struct plan_question *question = data;

	return parse_number(text, append(question->sweep, question->nr_sweep));
}

static const char *take_sweep(const char *value, void *data)
{
	struct plan_question *question = data;
	autofree char *first = xstrdup(value);
	char *last = strchr(first, ':');
	double from, to;
	const char *why;
	int i;

	if (question->nr_sweep >= MAX_LIST_ITEMS)
		return "a list holds at most 10,000 values";
	if (!last)
		return parse_list(value, take_budget, question);
	*last++ = '\0';
	why = parse_number(first, &from) ?: parse_number(last, &to);
	if (why || from >= to)
		return why ?: "the range must rise";
	for (i = 0; i <= SWEEP_STEPS; i++)
		*append(question->sweep, question->nr_sweep) =
			from + (to - from) * i / SWEEP_STEPS;
	return NULL;
}

static const char *take_hit(const char *value, void *data)
{
	struct plan_request *request = data;
	autofree char *ratio = xstrdup(value);
	char *size = strchr(ratio, ':');
	struct hit_point *hit;

	if (request->nr_hits == ARRAY_SIZE(request->hits))
		return "two points are enough";
	if (!size)
		return "expected a hit ratio and a size, such as 95%:400G";
	*size++ = '\0';
	hit = &request->hits[request->nr_hits++];
	return parse_share(ratio, &hit->hit_ratio) ?:
		       parse_size(size, 0, &hit->bytes);
}

static const char *take_level_policy(const char *value, void *data)
{
	struct plan_request *request = data;
	const char *sign = strrchr(value, '=');
	size_t at = request->policy.nr_policies;
	const char *why =
		take_policies(sign ? sign + 1 : value, &request->policy);

	if (why || !sign)
		return why;
	if (request->policy.nr_policies > at + 1 || strchr(value, '=') != sign)
		return "give each LEVEL=NAME a --policy of its own";
	request->question.policies.levels[at] =
		xasprintf("%.*s", (int)(sign - value), value);
	return NULL;
}

static const char *parse_latency(const char *text, double *seconds)
{
	return parse_time(text, 0, seconds);
}

#define REQUEST struct plan_request
const struct option_row plan_rows[] = {
	{ "budget", "N", NUMBER(question.budget, parse_number),
	  .help = "a goal: the fastest plan that costs at most N" },
	{ "target-latency", "TIME", NUMBER(question.target_s, parse_latency),
	  .help = "a goal: the cheapest plan with this mean access time" },
	{ "sweep", "LIST", CUSTOM(question, take_sweep),
	  .help = "a goal: a plan for each budget, 500,1000,2000 or 500:8000" },
	{ "devices", "FILE", TEXT(question.devices),
	  .help = "your catalogue, as CSV with the columns name, price, capacity, latency, and if you like bandwidth, max, owned (default: illustrative prices)" },
	{ "data", "SIZE", NUMBER(question.data_bytes, parse_bytes),
	  .help = "what the backing store must hold (default: the space in use on the file systems recorded; 0 for nothing)" },
	{ "method", "curve|formula", CHOICE(by_formula),
	  .help = "whole pieces on the curve (default), or Jacob's closed form" },
	{ "cgroup", "PATH", TEXT(input.cgroup),
	  .help = "which recorded cgroup" },
	{ "alpha", "A", NUMBER(question.law.alpha, parse_number),
	  WITHIN(1 + DBL_EPSILON, 100, "it must be above 1, and at most 100"),
	  .help = "with --beta, a power law in place of an INPUT" },
	{ "beta", "SIZE", NUMBER(question.law.beta_bytes, parse_bytes), ABOVE_0,
	  .help = "that law's scale" },
	{ "hit", "RATIO:SIZE", WHOLE(take_hit),
	  .help = "twice: the power law through two guesses" },
	{ "policy", "[LEVEL=]NAME", WHOLE(take_level_policy),
	  .choices = RANKED_POLICIES,
	  .help = "lru (default), mru, random, pdp, irgd, prp or table: for every cache, for the level of that name, or in a list for each, fastest first. NAME:W has ways of its own" },
	{},
};

void plan_request_init(struct plan_request *request)
{
	request->question = (struct plan_question){
		.budget = NAN,
		.target_s = NAN,
		.data_bytes = NAN,
		.law = { NAN, NAN, NAN, NAN },
	};
}

static int count_goals(const struct plan_request *request)
{
	return !isnan(request->question.budget) +
	       !isnan(request->question.target_s) +
	       !!request->question.nr_sweep;
}

static int check_law(const struct plan_request *request, struct power_law *law)
{
	const char *why;

	if (!isnan(law->alpha) != !isnan(law->beta_bytes))
		return usage_error("--alpha and --beta go together");
	if (!request->nr_hits)
		return 0;
	if (request->nr_hits != 2 || !isnan(law->alpha))
		return usage_error(
			"give --hit twice, and without --alpha and --beta");
	why = power_law_through(law, request->hits[0], request->hits[1]);
	return why ? usage_error("no power law fits the two --hit points: %s",
				 why) :
		     0;
}

int plan_request_finish(struct plan_request *request, size_t nr_paths)
{
	struct plan_question *question = &request->question;

	if (input_options_finish(&request->input, nr_paths))
		return -1;
	if (count_goals(request) > 1 ||
	    (!count_goals(request) && !question->wants_frontier))
		return usage_error(
			"give one of --budget, --target-latency and --sweep");
	if (check_law(request, &question->law) ||
	    policy_options_finish(&request->policy, MAX_POLICIES))
		return -1;
	question->method = request->by_formula ? &formula_method :
						 &discrete_method;
	question->policies.policies = request->policy.policies;
	question->policies.count = request->policy.nr_policies;
	return catalogue_load(&question->catalogue, question->devices,
			      &console);
}

int plan_request_solve(const struct plan_request *request, const char *path,
		       struct input *input, struct plan_answer *answer)
{
	if ((path || request->input.cgroup || request->input.prometheus ||
	     isnan(request->question.law.alpha)) &&
	    input_load(input, path, &request->input))
		return -1;
	return plan_solve(&request->question, input, answer, &console);
}

void plan_request_free(struct plan_request *request)
{
	size_t i;

	for (i = 0; i < MAX_POLICIES; i++)
		free(request->question.policies.levels[i]);
	free(request->question.sweep);
	catalogue_free(&request->question.catalogue);
	rank_table_free(&request->policy.table);
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "report/plan.h"
#include "util/json.h"

static void put_plan(json_t *object, const struct problem *problem,
		     const struct plan *plan, const double *crossovers)
{
	json_t *levels = put_list(object, "levels");
	size_t i;

	for (i = 0; i < problem->nr_tiers; i++) {
		const struct level *level = &plan->levels[i];
		const struct tier *tier = &problem->tiers[i];
		json_t *entry = add_object(levels);

		put_text(entry, "name", tier->name);
		put_rounded(entry, "bytes", level->bytes);
		put_figure(entry, "cost", level->cost);
		if (crossovers)
			put_figure(entry, "crossover_budget", crossovers[i]);
		json_put(entry, "pieces_to_buy", json_amount(level->pieces));
		put_text(entry, "policy",
			 i < backing_index(problem) ?
				 policy_label(&tier->policy).text :
				 NULL);
		put_flag(entry, "used", level->used);
		put_figure(entry, "serves", level->serves);
	}
	put_figure(object, "cost", plan->cost);
	put_figure(object, "access_time_s", plan->access_s);
	put_figure(object, "access_time_error_s",
		   problem->curve ? plan->error_s : NAN);
}

static void put_memory(json_t *object, const struct advice *advice)
{
	const struct baseline *baseline = advice->baseline;
	int i;

	put_rounded(object, "page_cache_bytes", advice_cache_bytes(advice));
	put_rounded(object, "useful_cache_bytes",
		    baseline->blind ? NAN : advice_useful_cache_bytes(advice));
	for (i = MEMORY_ANONYMOUS; i <= MEMORY_KERNEL; i++)
		put_count(object, memory_figure_names[i],
			  baseline->subject->memory[i]);
	put_rounded(object, "rest_of_host_bytes", baseline->neighbours_bytes);
	put_rounded(object, "raise_limit_to_bytes",
		    advice_limit_bytes(advice) ?: NAN);
}

/* What does not depend on the budget. */
static void put_premises(json_t *result, const struct advice *advice)
{
	const struct power_law *law = &advice->problem->law;
	const struct baseline *baseline = advice->baseline;

	put_figure(result, "alpha", law->alpha);
	put_figure(result, "beta_bytes", law->beta_bytes);
	put_figure(result, "fit_rms_error", law->rms_error);
	put_figure(result, "fit_max_error", law->max_error);
	put_text(result, "method", advice->method->name);
	put_rounded(result, "data_bytes", baseline->data_bytes);
	put_flag(result, "illustrative_prices", baseline->built_in);
	put_flag(result, "blind", baseline->blind);
	put_figure(result, "today_access_time_s", advice->today.access_s);
}

static void put_peak(json_t *object, const struct peak_advice *peak)
{
	const struct advice *advice = &peak->advice;

	put_plan(object, advice->problem, &advice->plan, NULL);
	put_figure(object, "mean_plan_access_time_s", peak->mean_plan.access_s);
	if (isnan(advice->budget))
		put_flag(object, "target_met", advice->found);
}

json_t *advice_json(const struct advice *advice)
{
	const struct problem *problem = advice->problem;
	json_t *result = json_object();

	put_plan(result, problem, &advice->plan, advice->crossovers);
	if (isnan(advice->budget)) {
		put_figure(result, "target_s", advice->target_s);
		put_flag(result, "target_met", advice->found);
	} else {
		put_figure(result, "budget", advice->budget);
	}
	put_premises(result, advice);
	if (problem->has_ram)
		put_memory(put_object(result, "memory"), advice);
	else
		json_put(result, "memory", json_null());
	if (advice->peak)
		put_peak(put_object(result, "peak"), advice->peak);
	json_put(result, "next_step", json_null());
	json_put(result, "nearly_as_fast", json_null());
	if (advice->has_step_up)
		put_plan(put_object(result, "next_step"), problem,
			 &advice->step_up, NULL);
	if (advice->has_cheaper)
		put_plan(put_object(result, "nearly_as_fast"), problem,
			 &advice->cheaper, NULL);
	return result;
}

json_t *sweep_json(const struct plan_answer *answer)
{
	json_t *result = json_object(), *sweep = put_list(result, "sweep");
	const struct advice *advice;

	for (advice = answer->sweep; advice < answer->sweep + answer->nr_sweep;
	     advice++) {
		json_t *entry = add_object(sweep);

		if (advice->found)
			put_plan(entry, advice->problem, &advice->plan,
				 advice->crossovers);
		put_figure(entry, "budget", advice->budget);
		put_flag(entry, "affordable", advice->found);
	}
	put_premises(result, answer->sweep);
	return result;
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "report/plan.h"
#include "util/json.h"

static json_t *levels_json(const struct problem *problem,
			   const struct plan *plan, const double *crossovers)
{
	json_t *levels = json_array();
	size_t i;

	for (i = 0; i < problem->nr_tiers; i++) {
		const struct level *level = &plan->levels[i];
		json_t *entry = json_object();

		json_put(entry, "name", json_text(problem->tiers[i].name));
		json_put(entry, "bytes", json_rounded(level->bytes));
		json_put(entry, "cost", json_figure(level->cost));
		if (crossovers)
			json_put(entry, "crossover_budget",
				 json_figure(crossovers[i]));
		json_put(entry, "pieces_to_buy",
			 level->pieces == floor(level->pieces) ?
				 json_rounded(level->pieces) :
				 json_figure(level->pieces));
		json_put(entry, "policy",
			 i < backing_index(problem) ?
				 json_text(
					 policy_label(&problem->tiers[i].policy)
						 .text) :
				 json_null());
		json_put(entry, "used", json_boolean(level->used));
		json_put(entry, "serves", json_figure(level->serves));
		json_array_append_new(levels, entry);
	}
	return levels;
}

static json_t *plan_json(const struct problem *problem, const struct plan *plan,
			 const double *crossovers)
{
	json_t *object = json_object();

	json_put(object, "levels", levels_json(problem, plan, crossovers));
	json_put(object, "cost", json_figure(plan->cost));
	json_put(object, "access_time_s", json_figure(plan->access_s));
	json_put(object, "access_time_error_s",
		 json_figure(problem->curve ? plan->error_s : NAN));
	return object;
}

static json_t *memory_json(const struct advice *advice)
{
	const struct baseline *baseline = advice->baseline;
	json_t *object;
	int i;

	if (!advice->problem->has_ram)
		return json_null();
	object = json_object();
	json_put(object, "page_cache_bytes",
		 json_rounded(advice_cache_bytes(advice)));
	json_put(object, "useful_cache_bytes",
		 json_rounded(baseline->blind ?
				      NAN :
				      advice_useful_cache_bytes(advice)));
	for (i = MEMORY_ANONYMOUS; i <= MEMORY_KERNEL; i++)
		json_put(object, memory_figure_names[i],
			 json_rounded((double)baseline->subject->memory[i]));
	json_put(object, "rest_of_host_bytes",
		 json_rounded(baseline->neighbours_bytes));
	json_put(object, "raise_limit_to_bytes",
		 json_rounded(advice_limit_bytes(advice) ?: NAN));
	return object;
}

/* What does not depend on the budget. */
static void put_premises(json_t *result, const struct advice *advice)
{
	const struct power_law *law = &advice->problem->law;
	const struct baseline *baseline = advice->baseline;

	json_put(result, "alpha", json_figure(law->alpha));
	json_put(result, "beta_bytes", json_figure(law->beta_bytes));
	json_put(result, "fit_rms_error", json_figure(law->rms_error));
	json_put(result, "fit_max_error", json_figure(law->max_error));
	json_put(result, "method", json_text(advice->method->name));
	json_put(result, "data_bytes", json_rounded(baseline->data_bytes));
	json_put(result, "illustrative_prices",
		 json_boolean(baseline->built_in));
	json_put(result, "blind", json_boolean(baseline->blind));
	json_put(result, "today_access_time_s",
		 json_figure(advice->today.access_s));
}

static json_t *peak_json(const struct peak_advice *peak)
{
	const struct advice *advice = &peak->advice;
	json_t *object = plan_json(advice->problem, &advice->plan, NULL);

	json_put(object, "mean_plan_access_time_s",
		 json_figure(peak->mean_plan.access_s));
	if (isnan(advice->budget))
		json_put(object, "target_met", json_boolean(advice->found));
	return object;
}

json_t *advice_json(const struct advice *advice)
{
	const struct problem *problem = advice->problem;
	json_t *result = plan_json(problem, &advice->plan, advice->crossovers);

	if (isnan(advice->budget)) {
		json_put(result, "target_s", json_figure(advice->target_s));
		json_put(result, "target_met", json_boolean(advice->found));
	} else {
		json_put(result, "budget", json_figure(advice->budget));
	}
	put_premises(result, advice);
	json_put(result, "memory", memory_json(advice));
	if (advice->peak)
		json_put(result, "peak", peak_json(advice->peak));
	json_put(result, "next_step",
		 advice->has_step_up ?
			 plan_json(problem, &advice->step_up, NULL) :
			 json_null());
	json_put(result, "nearly_as_fast",
		 advice->has_cheaper ?
			 plan_json(problem, &advice->cheaper, NULL) :
			 json_null());
	return result;
}

json_t *sweep_json(const struct plan_answer *answer)
{
	json_t *result = json_object(), *sweep = json_array();
	const struct advice *advice;

	for (advice = answer->sweep; advice < answer->sweep + answer->nr_sweep;
	     advice++) {
		json_t *entry = advice->found ? plan_json(advice->problem,
							  &advice->plan,
							  advice->crossovers) :
						json_object();

		json_put(entry, "budget", json_figure(advice->budget));
		json_put(entry, "affordable", json_boolean(advice->found));
		json_array_append_new(sweep, entry);
	}
	json_put(result, "sweep", sweep);
	put_premises(result, answer->sweep);
	return result;
}

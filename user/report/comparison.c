// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "report/comparison.h"
#include "util/json.h"
#include "util/units.h"

#define NO_CHANGE 0.0005
#define NOTABLE_DOUBT 0.2

bool dividing_helps(const struct comparison *comparison)
{
	const struct outcomes *outcomes = comparison->outcomes;

	return outcome_is_better(&outcomes->advised, &outcomes->unmanaged,
				 comparison->fair);
}

static double gain_over(const struct comparison *comparison,
			const struct outcome *other)
{
	return outcome_gain(&comparison->outcomes->advised, other,
			    comparison->fair);
}

static void say_gain(struct printer *out, double gain, const char *other)
{
	if (fabs(gain) < NO_CHANGE)
		say(out, "the same as with %s", other);
	else if (isinf(gain))
		say(out, "higher than with %s", other);
	else
		say(out, "%s %s than with %s", format_percent(fabs(gain)).text,
		    gain > 0 ? "lower" : "higher", other);
}

void comparison_say_verdict(struct printer *out,
			    const struct comparison *comparison)
{
	const struct outcomes *outcomes = comparison->outcomes;
	double gain = gain_over(comparison, &outcomes->unmanaged);
	double doubt = outcomes->unmanaged.error / outcomes->unmanaged.misses;

	if (dividing_helps(comparison))
		say(out, "Partitioning should help. ");
	else if (gain < NO_CHANGE)
		say(out, "Partitioning would not help. ");
	else
		say(out,
		    "Partitioning would not help by more than the prediction's error. ");
	say(out, "With these shares the predicted %s%s is ",
	    comparison->weighted ? "weighted " : "",
	    comparison->fair ? "worst slow-down" : comparison->cost);
	say_gain(out, gain, comparison->unmanaged);
	say(out, ", and ");
	say_gain(out, gain_over(comparison, &outcomes->equal),
		 "an equal split");
	say(out, ".");
	if (!dividing_helps(comparison) && doubt > NOTABLE_DOUBT)
		say(out,
		    " But the error is large, so only a trial can settle it.");
}

static void add_outcome(struct table *table, const char *name,
			const struct outcome *outcome)
{
	table_add(table, name, format_count(outcome->misses).text,
		  format_count(outcome->error).text,
		  figure_of("%.2fx", outcome->score.worst).text);
}

void comparison_print_table(struct printer *out,
			    const struct comparison *comparison)
{
	struct table table = { .columns = "lrrr" };

	table_add(&table, "With",
		  figure_of("%s%s", comparison->misses,
			    comparison->rates == RATES_SAME_SPAN ? "" :
								   " a second")
			  .text,
		  "Error",
		  comparison->weighted ? "Weighted worst slow-down" :
					 "Worst slow-down");
	add_outcome(&table, "these shares", &comparison->outcomes->advised);
	add_outcome(&table, "an equal split", &comparison->outcomes->equal);
	add_outcome(&table, comparison->unmanaged,
		    &comparison->outcomes->unmanaged);
	table_print(out, &table);
}

void comparison_say_rates(struct printer *out,
			  const struct comparison *comparison)
{
	if (comparison->rates == RATES_SAME_SPAN)
		say(out,
		    " No input has a duration, so all are taken to span the same time; --references gives other rates.");
}

static json_t *outcome_json(const struct outcome *outcome)
{
	json_t *json = json_object();

	put_figure(json, "misses", outcome->misses);
	put_figure(json, "error", outcome->error);
	put_figure(json, "worst_slowdown", outcome->score.worst);
	return json;
}

void comparison_json(const struct comparison *comparison, json_t *result)
{
	static const char *const rates[] = {
		[RATES_KNOWN] = "known",
		[RATES_MIXED] = "mixed",
		[RATES_SAME_SPAN] = "same-span",
	};
	const struct outcomes *outcomes = comparison->outcomes;

	put_text(result, "objective", comparison->fair ? "fair" : "misses");
	put_text(result, "rates", rates[comparison->rates]);
	json_put(result, "advised", outcome_json(&outcomes->advised));
	json_put(result, "equal", outcome_json(&outcomes->equal));
	json_put(result, "unmanaged", outcome_json(&outcomes->unmanaged));
	put_figure(result, "gain_over_equal",
		   gain_over(comparison, &outcomes->equal));
	put_figure(result, "gain_over_unmanaged",
		   gain_over(comparison, &outcomes->unmanaged));
	put_flag(result, "helps", dividing_helps(comparison));
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Partial choices grow one group at a time. One is dropped when another is as
 * light and as good, or when it could not beat the best choice known even if
 * the remaining options could be taken in fractions.
 */
#include <math.h>
#include <stdlib.h>

#include "plan/knapsack.h"
#include "util/alloc.h"
#include "util/search.h"

#define MIN_UNPRUNED 65536
#define EXACT_STEPS 1e6
#define SLACK_AT_TWICE 1e-4
/* Keeping a choice, with its sorting, takes as long as this many steps. */
#define STEPS_TO_KEEP 16

/* The least value for each weight, with fractions allowed: a convex line. */
struct relaxation {
	struct knapsack_option *corners;
	size_t count;
};

struct search {
	const struct knapsack *knapsack;
	double capacity;
	/* For the groups from each index on. */
	struct relaxation rest[KNAPSACK_MAX_GROUPS + 1];
};

struct frontier {
	struct knapsack_choice *choices;
	size_t count;
};

static double slope(const struct knapsack_option *from,
		    const struct knapsack_option *to)
{
	return (to->value - from->value) / (to->weight - from->weight);
}

static size_t lower_hull(const struct knapsack_group *group,
			 struct knapsack_option *hull)
{
	size_t count = 0, i;

	for (i = 0; i < group->count; i++) {
		while (count > 1 &&
		       slope(&hull[count - 2], &hull[count - 1]) >=
			       slope(&hull[count - 1], &group->options[i]))
			count--;
		hull[count++] = group->options[i];
	}
	return count;
}

/* Weight goes first to the steepest descent, in either line. */
static struct relaxation relax(const struct knapsack_group *group,
			       const struct relaxation *rest)
{
	autofree struct knapsack_option *hull =
		xreallocarray(NULL, group->count, sizeof(*hull));
	const struct knapsack_option *a_end =
		hull + lower_hull(group, hull) - 1;
	const struct knapsack_option *b_end = rest->corners + rest->count - 1;
	const struct knapsack_option *a = hull, *b = rest->corners;
	struct relaxation sum = {
		.corners = xreallocarray(NULL, group->count + rest->count,
					 sizeof(*hull)),
	};

	for (;;) {
		sum.corners[sum.count].weight = a->weight + b->weight;
		sum.corners[sum.count++].value = a->value + b->value;
		if (a == a_end && b == b_end)
			return sum;
		if (b == b_end ||
		    (a < a_end && slope(a, a + 1) < slope(b, b + 1)))
			a++;
		else
			b++;
	}
}

/* How many of the options, which rise in weight, fit in @room. */
static size_t count_fitting(const struct knapsack_option *options, size_t count,
			    double room)
{
	if (!(options->weight <= room))
		return 0;
	return last_at_most(options, count, weight, room) - options + 1;
}

/* No completion of @choice by the groups from @next on has a lower value. */
static double bound(const struct search *search,
		    const struct knapsack_choice *choice, size_t next)
{
	const struct relaxation *rest = &search->rest[next];
	double room = search->capacity - choice->weight;
	size_t fitting = count_fitting(rest->corners, rest->count, room);
	const struct knapsack_option *corner;

	if (!fitting)
		return INFINITY;
	corner = &rest->corners[fitting - 1];
	if (fitting == rest->count)
		return choice->value + corner->value;
	return choice->value + corner->value +
	       (room - corner->weight) * slope(corner, corner + 1);
}

double knapsack_slack(const struct knapsack_best *best)
{
	double excess = best->steps / EXACT_STEPS - 1;

	return excess > 0 ? fmin(excess * excess * SLACK_AT_TWICE, 1) : 0;
}

bool knapsack_may_beat(double value, const struct knapsack_best *best)
{
	return isfinite(value) &&
	       value * (1 + knapsack_slack(best)) <=
		       best->choice.value * (1 + KNAPSACK_TIE);
}

static bool offer(const struct knapsack_choice *choice,
		  struct knapsack_choice *best)
{
	if (choice->value > best->value * (1 + KNAPSACK_TIE) ||
	    (choice->value >= best->value * (1 - KNAPSACK_TIE) &&
	     choice->weight >= best->weight))
		return false;
	*best = *choice;
	return true;
}

static struct knapsack_choice extend(const struct search *search,
				     struct knapsack_choice choice,
				     size_t group, size_t pick)
{
	const struct knapsack_option *option =
		&search->knapsack->groups[group].options[pick];

	choice.weight += option->weight;
	choice.value += option->value;
	choice.picks[group] = pick;
	return choice;
}

static bool dive(const struct search *search, struct knapsack_choice choice,
		 struct knapsack_choice *best)
{
	size_t group, pick;

	for (group = 0; group < search->knapsack->nr_groups; group++) {
		struct knapsack_choice from = choice;
		double lowest = INFINITY;

		for (pick = 0; pick < search->knapsack->groups[group].count;
		     pick++) {
			struct knapsack_choice next =
				extend(search, from, group, pick);
			double value = bound(search, &next, group + 1);

			if (value < lowest) {
				lowest = value;
				choice = next;
			}
		}
		if (isinf(lowest))
			return false;
	}
	return offer(&choice, best);
}

static int lighter_first(const void *left, const void *right)
{
	const struct knapsack_choice *a = left, *b = right;

	if (a->weight != b->weight)
		return a->weight < b->weight ? -1 : 1;
	return (a->value > b->value) - (a->value < b->value);
}

static void drop_dominated(struct frontier *frontier)
{
	struct knapsack_choice *choices = frontier->choices;
	size_t kept = 1, i;

	if (!frontier->count)
		return;
	qsort(choices, frontier->count, sizeof(*choices), lighter_first);
	for (i = 1; i < frontier->count; i++) {
		if (choices[i].value < choices[kept - 1].value)
			choices[kept++] = choices[i];
	}
	frontier->count = kept;
}

static struct frontier advance(const struct search *search,
			       const struct frontier *from, size_t number,
			       struct knapsack_best *best)
{
	const struct knapsack_group *group = &search->knapsack->groups[number];
	bool last = number + 1 == search->knapsack->nr_groups;
	size_t prune_at = MIN_UNPRUNED, i;
	struct frontier to = {};

	for (i = 0; i < from->count; i++) {
		const struct knapsack_choice *choice = &from->choices[i];
		size_t fitting =
			count_fitting(group->options, group->count,
				      search->capacity - choice->weight);
		/* With no group left, the heaviest that fits is the best. */
		size_t pick = last && fitting ? fitting - 1 : 0;

		/* The best may have improved, or the slack grown, since it was kept. */
		if (!knapsack_may_beat(bound(search, choice, number), best))
			continue;
		best->steps += (double)(fitting - pick);
		for (; pick < fitting; pick++) {
			struct knapsack_choice next =
				extend(search, *choice, number, pick);

			if (!knapsack_may_beat(bound(search, &next, number + 1),
					       best))
				continue;
			*append(to.choices, to.count) = next;
			best->steps += STEPS_TO_KEEP;
		}
		if (to.count > prune_at) {
			drop_dominated(&to);
			prune_at = 2 * to.count + MIN_UNPRUNED;
		}
	}
	drop_dominated(&to);
	return to;
}

static bool sweep(const struct search *search, struct knapsack_choice start,
		  struct knapsack_best *best)
{
	struct frontier frontier = {};
	bool improved = false;
	size_t i;

	*append(frontier.choices, frontier.count) = start;
	for (i = 0; i < search->knapsack->nr_groups; i++) {
		struct frontier next = advance(search, &frontier, i, best);

		free(frontier.choices);
		frontier = next;
	}
	for (i = 0; i < frontier.count; i++)
		improved |= offer(&frontier.choices[i], &best->choice);
	free(frontier.choices);
	return improved;
}

bool knapsack_solve(const struct knapsack *knapsack, struct knapsack_best *best)
{
	struct knapsack_choice start = { .weight = knapsack->fixed.weight,
					 .value = knapsack->fixed.value };
	struct search search = {
		.knapsack = knapsack,
		.capacity = knapsack->capacity * (1 + KNAPSACK_TIE),
	};
	struct knapsack_option nothing = {};
	size_t i = knapsack->nr_groups;
	bool improved = false;

	search.rest[i] = (struct relaxation){ &nothing, 1 };
	while (i--) {
		search.rest[i] =
			relax(&knapsack->groups[i], &search.rest[i + 1]);
		best->steps += (double)search.rest[i].count;
	}
	if (knapsack_may_beat(bound(&search, &start, 0), best)) {
		/* A good guess first lets the full search drop nearly all. */
		improved = dive(&search, start, &best->choice);
		improved |= sweep(&search, start, best);
	}
	for (i = 0; i < knapsack->nr_groups; i++)
		free(search.rest[i].corners);
	return improved;
}

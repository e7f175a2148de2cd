// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "share/sharing.h"
#include "share/ways.h"

#define NO_CLASS SIZE_MAX
#define MAX_REGROUPINGS 8

struct search {
	const struct way_problem *problem;
	struct fill fills[MAX_WAY_WORKLOADS];
	/* Each workload's miss ratio with all the ways. */
	double best[MAX_WAY_WORKLOADS];
	size_t class_of[MAX_WAY_WORKLOADS];
	struct partition table;
	/* Too slow to try every grouping with, so it is set only after that. */
	bool conflicts;
};

u64 lowest_ways(u64 mask, size_t count)
{
	u64 rest = mask;

	while (count--)
		rest &= rest - 1;
	return mask & ~rest;
}

static bool stays_alone(const struct way_problem *problem, size_t workload)
{
	return problem->workloads[workload].least > (double)problem->least_ways;
}

static size_t members_of(const struct search *search, size_t class,
			 size_t *members)
{
	size_t count = 0, i;

	for (i = 0; i < search->problem->nr_workloads; i++) {
		if (search->class_of[i] == class)
			members[count++] = i;
	}
	return count;
}

static struct score score_at(const struct search *search, size_t index,
			     double misses)
{
	const struct workload *workload = &search->problem->workloads[index];
	double slowdown =
		workload_slowdown(workload, misses, search->best[index]);

	return (struct score){
		.worst = 1 + workload->weight * (slowdown - 1),
		.cost = workload->weight * workload->rate * misses,
	};
}

/* Sets @at[m] for each of the @members, which share @ways. */
static void serve(const struct search *search, const size_t *members,
		  size_t count, size_t ways, bool conflicts,
		  struct curve_point *at)
{
	const struct way_problem *problem = search->problem;
	double held[MAX_WAY_WORKLOADS];
	size_t i;

	if (conflicts) {
		share_sets(problem->workloads, search->fills, members, count,
			   ways, problem->way_bytes, at);
		return;
	}
	share_freely(search->fills, members, count,
		     (double)ways * problem->way_bytes, held);
	for (i = 0; i < count; i++)
		at[members[i]] = workload_at(&problem->workloads[members[i]],
					     held[members[i]]);
}

static void find_bests(struct search *search)
{
	struct curve_point at[MAX_WAY_WORKLOADS];
	size_t i;

	for (i = 0; i < search->problem->nr_workloads; i++) {
		serve(search, &i, 1, search->table.steps, search->conflicts,
		      at);
		search->best[i] = at[i].misses;
	}
}

static void tabulate_class(struct search *search, size_t class)
{
	const struct way_problem *problem = search->problem;
	size_t members[MAX_WAY_WORKLOADS], ways, i;
	size_t count = members_of(search, class, members);
	double least = (double)problem->least_ways;
	struct curve_point at[MAX_WAY_WORKLOADS];

	for (i = 0; i < count; i++)
		least = fmax(least, problem->workloads[members[i]].least);
	for (ways = 0; ways <= search->table.steps; ways++) {
		struct score score = { 0, (double)ways < least ? INFINITY : 0 };

		serve(search, members, count, ways, search->conflicts, at);
		for (i = 0; i < count; i++)
			score_add(&score, score_at(search, members[i],
						   at[members[i]].misses));
		partition_set(&search->table, class, ways, score);
	}
}

static void move_to(struct search *search, size_t workload, size_t class)
{
	size_t from = search->class_of[workload];

	search->class_of[workload] = class;
	tabulate_class(search, from == NO_CLASS ? class : from);
}

/* How the best division would do if a workload that has no class joined one. */
static struct score try_in(struct search *search, size_t workload, size_t class)
{
	struct partition *table = &search->table;
	struct score row[MAX_WAYS + 1] = {}, score;
	size_t given[MAX_WAYS], ways;

	for (ways = 0; ways <= table->steps; ways++)
		row[ways] = partition_get(table, class, ways);
	move_to(search, workload, class);
	score = partition_solve(table, given);
	search->class_of[workload] = NO_CLASS;
	for (ways = 0; ways <= table->steps; ways++)
		partition_set(table, class, ways, row[ways]);
	return score;
}

/* Puts a workload in the best class from @first on. Says whether it moved. */
static bool place(struct search *search, size_t workload, size_t first)
{
	size_t from = search->class_of[workload], chosen = from, class;
	struct score best = { INFINITY, INFINITY };
	size_t given[MAX_WAYS];

	if (from != NO_CLASS) {
		best = partition_solve(&search->table, given);
		move_to(search, workload, NO_CLASS);
	}
	for (class = first; class < search->table.nr_claims; class ++) {
		struct score score =
			class == from ? best : try_in(search, workload, class);

		if (chosen == NO_CLASS || score_beats(score, best)) {
			best = score;
			chosen = class;
		}
	}
	move_to(search, workload, chosen);
	return chosen != from;
}

/* Of those with no class, the one that has most to lose. */
static size_t neediest(const struct search *search)
{
	const struct way_problem *problem = search->problem;
	double most = -INFINITY;
	size_t found = 0, i;

	for (i = 0; i < problem->nr_workloads; i++) {
		const struct workload *workload = &problem->workloads[i];
		double need =
			workload->weight * workload->rate *
			(workload_at(workload, problem->way_bytes).misses -
			 search->best[i]);

		if (stays_alone(problem, i))
			need = INFINITY;
		if (search->class_of[i] == NO_CLASS && need > most) {
			most = need;
			found = i;
		}
	}
	return found;
}

/*
 * With a class for each workload there is nothing to choose. Otherwise this is a
 * local search, in which each grouping is judged by its best division.
 */
static void form_classes(struct search *search, size_t nr_alone)
{
	size_t count = search->problem->nr_workloads,
	       members[MAX_WAY_WORKLOADS];
	bool moved = true;
	size_t round, i;

	for (i = 0; i < count; i++) {
		if (i < search->table.nr_claims)
			move_to(search, neediest(search), i);
		else
			place(search, neediest(search), nr_alone);
	}
	for (round = 0; moved && round < MAX_REGROUPINGS; round++) {
		moved = false;
		for (i = 0; i < count; i++) {
			if (members_of(search, search->class_of[i], members) >
			    1)
				moved |= place(search, i, nr_alone);
		}
	}
}

/* Returns 0 if the minimums do not fit. */
static size_t count_classes(const struct way_problem *problem, size_t *nr_alone)
{
	double ways = (double)hweight64(problem->usable), count;
	size_t i;

	*nr_alone = 0;
	for (i = 0; i < problem->nr_workloads; i++) {
		if (stays_alone(problem, i)) {
			ways -= problem->workloads[i].least;
			++*nr_alone;
		}
	}
	count = (double)*nr_alone + floor(ways / (double)problem->least_ways);
	count = fmin(count, fmin((double)problem->nr_workloads,
				 (double)problem->most_classes));
	if (count < (double)*nr_alone + (*nr_alone < problem->nr_workloads))
		return 0;
	return (size_t)count;
}

/* A real cache has conflicts, so the class that is nearest a cliff is first. */
static void give_spare_ways(const struct partition *table, size_t *given)
{
	size_t spare = table->steps, i;

	for (i = 0; i < table->nr_claims; i++)
		spare -= given[i];
	while (spare--) {
		size_t chosen = NO_CLASS;
		double steepest = 0;

		for (i = 0; i < table->nr_claims; i++) {
			double now = partition_get(table, i, given[i]).cost;
			double drop =
				partition_get(table, i, given[i] - 1).cost -
				now;

			if (partition_get(table, i, given[i] + 1).cost > now)
				continue;
			if (isinf(drop))
				drop = 0;
			if (chosen == NO_CLASS || drop > steepest ||
			    (drop == steepest && given[i] < given[chosen])) {
				chosen = i;
				steepest = drop;
			}
		}
		if (chosen != NO_CLASS)
			given[chosen]++;
	}
}

/* Sets @at for every workload, given the ways of each class. */
static void serve_all(const struct search *search, const size_t *given,
		      bool conflicts, struct curve_point *at)
{
	size_t members[MAX_WAY_WORKLOADS], class;

	for (class = 0; class < search->table.nr_claims; class ++)
		serve(search, members, members_of(search, class, members),
		      given[class], conflicts, at);
}

static double tally(const struct search *search, size_t index,
		    struct curve_point at, struct outcome *outcome)
{
	const struct workload *workload = &search->problem->workloads[index];

	outcome->misses += workload->rate * at.misses;
	outcome_add_error(outcome, workload->rate * at.error);
	score_add(&outcome->score, score_at(search, index, at.misses));
	return at.misses;
}

static void predict_advised(const struct search *search, const size_t *given,
			    struct way_plan *plan)
{
	const struct way_problem *problem = search->problem;
	struct curve_point at[MAX_WAY_WORKLOADS] = {},
			   in_sets[MAX_WAY_WORKLOADS] = {};
	size_t members[MAX_WAY_WORKLOADS], i;
	double held[MAX_WAY_WORKLOADS] = {};

	serve_all(search, given, search->conflicts, at);
	serve_all(search, given, problem->lru, in_sets);
	for (i = 0; i < search->table.nr_claims; i++)
		share_freely(search->fills, members,
			     members_of(search, i, members),
			     (double)given[i] * problem->way_bytes, held);
	for (i = 0; i < problem->nr_workloads; i++) {
		struct way_share *share = &plan->shares[i];

		share->bytes = held[i];
		share->at = at[i];
		share->conflict_misses = problem->lru ? in_sets[i].misses : NAN;
		share->slowdown = workload_slowdown(
			&problem->workloads[i], at[i].misses, search->best[i]);
		tally(search, i, at[i], &plan->outcomes.advised);
	}
}

static void predict_equal(const struct search *search, struct way_plan *plan)
{
	size_t nr_classes = search->table.nr_claims, ways = search->table.steps;
	size_t count = search->problem->nr_workloads, even[MAX_WAYS] = {}, i;
	struct curve_point at[MAX_WAY_WORKLOADS] = {};

	/* Ways that do not divide evenly go to the first inputs. */
	for (i = 0; i < count; i++)
		even[search->class_of[i]] =
			ways / nr_classes +
			(plan->shares[i].class < ways % nr_classes);
	serve_all(search, even, search->conflicts, at);
	for (i = 0; i < count; i++)
		plan->shares[i].equal_misses =
			tally(search, i, at[i], &plan->outcomes.equal);
}

static void predict_unmanaged(const struct search *search,
			      struct way_plan *plan)
{
	const struct way_problem *problem = search->problem;
	size_t count = problem->nr_workloads, all[MAX_WAY_WORKLOADS] = {}, i;
	struct outcome *outcome = &plan->outcomes.unmanaged;
	struct holding held[MAX_WAY_WORKLOADS] = {};
	struct curve_point at[MAX_WAY_WORKLOADS] = {};

	for (i = 0; i < count; i++)
		all[i] = i;
	serve(search, all, count, problem->unmanaged_ways, search->conflicts,
	      at);
	/* Conflicts leave no cliff to be in doubt of. */
	if (!search->conflicts)
		share_unmanaged(problem->workloads, count,
				(double)problem->unmanaged_ways *
					problem->way_bytes,
				problem->lru, held);
	for (i = 0; i < count; i++) {
		plan->shares[i].unmanaged_misses =
			tally(search, i, at[i], outcome);
		outcome_add_error(outcome,
				  problem->workloads[i].rate * held[i].doubt);
	}
}

static void lay_out(const struct search *search, const size_t *given,
		    struct way_plan *plan)
{
	size_t members[MAX_WAY_WORKLOADS] = {}, i;
	u64 left = search->problem->usable;

	for (i = 0; i < search->problem->nr_workloads; i++) {
		size_t class = search->class_of[i];

		members_of(search, class, members);
		if (*members < i) {
			plan->shares[i].class = plan->shares[*members].class;
			continue;
		}
		plan->masks[plan->nr_classes] = lowest_ways(left, given[class]);
		left &= ~plan->masks[plan->nr_classes];
		plan->shares[i].class = plan->nr_classes++;
	}
}

int ways_divide(const struct way_problem *problem, struct way_plan *plan)
{
	size_t nr_alone, nr_classes = count_classes(problem, &nr_alone);
	size_t ways = hweight64(problem->usable), given[MAX_WAYS], i;
	double reach =
		most_bytes_of_sets(problem->unmanaged_ways, problem->way_bytes);
	struct search search = { .problem = problem };

	*plan = (struct way_plan){};
	if (!nr_classes)
		return -1;
	for (i = 0; i < problem->nr_workloads; i++) {
		fill_init(&search.fills[i], &problem->workloads[i], reach,
			  problem->lru);
		search.class_of[i] = NO_CLASS;
	}
	partition_init(&search.table, nr_classes, ways, problem->fair);
	find_bests(&search);
	form_classes(&search, nr_alone);
	if (problem->conflicts) {
		search.conflicts = true;
		find_bests(&search);
		for (i = 0; i < nr_classes; i++)
			tabulate_class(&search, i);
	}
	partition_solve(&search.table, given);
	give_spare_ways(&search.table, given);
	lay_out(&search, given, plan);
	predict_advised(&search, given, plan);
	predict_equal(&search, plan);
	predict_unmanaged(&search, plan);

	partition_free(&search.table);
	for (i = 0; i < problem->nr_workloads; i++)
		free(search.fills[i].points);
	return 0;
}

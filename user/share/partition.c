// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "share/partition.h"
#include "util/alloc.h"

enum total {
	TOTAL_SUM,
	TOTAL_GREATEST,
};

void partition_init(struct partition *partition, size_t nr_claims, size_t steps,
		    bool fair)
{
	size_t cells = nr_claims * (steps + 1);

	*partition = (struct partition){
		.nr_claims = nr_claims,
		.steps = steps,
		.cost = xcalloc(cells, sizeof(double)),
		.slowdown = fair ? xcalloc(cells, sizeof(double)) : NULL,
	};
}

void partition_set(struct partition *partition, size_t claim, size_t steps,
		   struct score score)
{
	size_t cell = claim * (partition->steps + 1) + steps;

	partition->cost[cell] = score.cost;
	if (partition->slowdown)
		partition->slowdown[cell] = isinf(score.cost) ? INFINITY :
								score.worst;
}

struct score partition_get(const struct partition *partition, size_t claim,
			   size_t steps)
{
	size_t cell = claim * (partition->steps + 1) + steps;

	return (struct score){
		.worst = partition->slowdown ? partition->slowdown[cell] : 0,
		.cost = partition->cost[cell],
	};
}

void partition_free(struct partition *partition)
{
	free(partition->cost);
	free(partition->slowdown);
}

static inline double combine(enum total total, double a, double b)
{
	if (total == TOTAL_SUM)
		return a + b;
	return MAX(a, b);
}

/*
 * @before and @after hold the best total within each number of steps. Only those
 * from @fewest on are wanted.
 */
static void add_claim(enum total total, const double *row, size_t fewest,
		      size_t width, const double *before, double *after)
{
	double least = INFINITY;
	size_t own, all;

	for (all = fewest; all < width; all++)
		after[all] = INFINITY;
	for (own = 0; own < width; own++) {
		if (!(row[own] < least))
			continue;
		least = row[own];
		for (all = MAX(own, fewest); all < width; all++) {
			double value = combine(total, before[all - own], least);

			after[all] = MIN(value, after[all]);
		}
	}
}

/* The first and the last claim take linear time, and the others quadratic. */
static double optimise(const struct partition *partition, enum total total,
		       const double *rows, size_t *given)
{
	size_t count = partition->nr_claims, width = partition->steps + 1;
	autofree double *best = xcalloc((count + 1) * width, sizeof(*best));
	size_t left = partition->steps, i;
	double least = INFINITY;

	for (i = 0; i < width; i++)
		best[width + i] = least = fmin(least, rows[i]);
	for (i = 1; i < count; i++)
		add_claim(total, &rows[i * width], i + 1 < count ? 0 : left,
			  width, &best[i * width], &best[(i + 1) * width]);
	while (i--) {
		const double *row = &rows[i * width],
			     *before = &best[i * width];
		size_t own = 0;

		while (own < left && combine(total, before[left - own],
					     row[own]) > before[width + left])
			own++;
		given[i] = own;
		left -= own;
	}
	return best[count * width + partition->steps];
}

struct score partition_solve(const struct partition *partition, size_t *given)
{
	size_t cells = partition->nr_claims * (partition->steps + 1), i;
	autofree double *cost = xcalloc(cells, sizeof(*cost));
	struct score score = {};

	memcpy(cost, partition->cost, cells * sizeof(*cost));
	if (partition->slowdown) {
		score.worst = optimise(partition, TOTAL_GREATEST,
				       partition->slowdown, given);
		for (i = 0; i < cells; i++) {
			if (partition->slowdown[i] > score.worst)
				cost[i] = INFINITY;
		}
	}
	score.cost = optimise(partition, TOTAL_SUM, cost, given);
	return score;
}

void score_add(struct score *sum, struct score part)
{
	sum->worst = fmax(sum->worst, part.worst);
	sum->cost += part.cost;
}

bool score_beats(struct score score, struct score other)
{
	if (score.worst != other.worst)
		return score.worst < other.worst;
	return score.cost < other.cost;
}

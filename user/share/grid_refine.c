// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "share/grid_refine.h"
#include "util/alloc.h"

/* Within these, a single table tries every division in about a second. */
#define MOST_CELLS (1 << 21)
#define MOST_SUMS (1 << 29)

#define COARSE_STEPS 4096
/* Each finer grid reaches this many of the coarser steps to either side. */
#define REACH 8
#define REFINEMENT 4

/**
 * struct grid - the shares to try
 * @step: in grains; a power of two, so a finer grid holds a coarser one
 * @most_steps: for one claim
 * @optimistic: a share scores as the largest one short of the next. No
 *	division is then overlooked, but the one that is found may not quite fit
 */
struct grid {
	u64 step;
	u64 most_steps;
	bool optimistic;
};

/* Adds to each share in @given, from what they leave. */
static struct score solve_on(const struct grid_problem *problem,
			     const struct grid *grid, u64 *given)
{
	autofree size_t *steps = xcalloc(problem->nr_claims, sizeof(*steps));
	u64 left = problem->grains,
	    round_up = grid->optimistic ? grid->step - 1 : 0;
	const struct score barred = { INFINITY, INFINITY };
	struct partition table;
	struct score score;
	size_t i, k;

	for (i = 0; i < problem->nr_claims; i++)
		left -= given[i];
	left = MIN(left / grid->step, grid->most_steps * problem->nr_claims);

	partition_init(&table, problem->nr_claims, left, problem->fair);
	for (i = 0; i < problem->nr_claims; i++) {
		for (k = 0; k <= left; k++) {
			u64 grains = given[i] + k * grid->step + round_up;

			score = k > grid->most_steps ?
					barred :
					problem->score(problem->data, i,
						       grains);
			partition_set(&table, i, k, score);
		}
	}
	score = partition_solve(&table, steps);
	partition_free(&table);
	for (i = 0; i < problem->nr_claims; i++)
		given[i] += steps[i] * grid->step;
	return score;
}

/* From zeros. Returns the finest grid's score, and in @coarsest the first's. */
static struct score descend(const struct grid_problem *problem, bool optimistic,
			    u64 *given, struct score *coarsest)
{
	struct grid grid = { 1, COARSE_STEPS, optimistic };
	struct score score;
	size_t i;

	while (problem->grains / grid.step > COARSE_STEPS)
		grid.step *= 2;
	score = *coarsest = solve_on(problem, &grid, given);

	grid.most_steps = 2 * REACH * REFINEMENT;
	while (grid.step > 1) {
		for (i = 0; i < problem->nr_claims; i++)
			given[i] -= MIN(given[i], REACH * grid.step);
		grid.step = grid.step / REFINEMENT ?: 1;
		score = solve_on(problem, &grid, given);
	}
	return score;
}

static bool fits_one_table(const struct grid_problem *problem)
{
	double claims = (double)problem->nr_claims,
	       grains = (double)problem->grains;

	return problem->grains <= COARSE_STEPS ||
	       (claims * grains <= MOST_CELLS &&
		(claims - 2) * grains * grains / 2 <= MOST_SUMS);
}

struct score grid_refine(const struct grid_problem *problem, u64 *given)
{
	autofree u64 *other = xcalloc(problem->nr_claims, sizeof(*other));
	const struct grid whole = { 1, problem->grains, false };
	struct score bound, safe;

	memset(given, 0, problem->nr_claims * sizeof(*given));
	if (fits_one_table(problem))
		return solve_on(problem, &whole, given);
	safe = descend(problem, false, given, &bound);
	/* Cliffs that only just fit together are lost on a coarse grid. */
	if (score_beats(descend(problem, true, other, &bound), safe))
		memcpy(given, other, problem->nr_claims * sizeof(*given));
	return bound;
}

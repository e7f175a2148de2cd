// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each round takes the shape of the eviction risk from the last round's ranks,
 * and then scales it until the cache is exactly full. The scaling removes the
 * slow swing of the miss ratio, so a few rounds reach the fixed point.
 */
#include <math.h>
#include <stdlib.h>

#include "model/age_model.h"
#include "model/decay.h"
#include "util/alloc.h"

#define MAX_ROUNDS 500
/* The share of the lines that may still move between regions in a round. */
#define TOLERANCE 1e-3
#define ROUGH_TOLERANCE 1e-2
/* With this many candidates a line, the highest rank is always among them. */
#define ALL_WAYS_PER_LINE 16
/* Many ways make steep risks, so their number is raised a round at a time. */
#define WAYS_GROWTH 16
#define MAX_SCALING_STEPS 60
#define MAX_LOG_STEP 3
#define MIN_PRESSURE 1e-100
#define MAX_SCALE 1e100
/* The shortest step, at first. It is half as long after so many rounds. */
#define LEAST_STEP 0.1
#define PATIENCE 30

/* A region in the last round. */
struct history {
	double lines;
	double move;
};

struct solver {
	struct age_model *model;
	struct age_region **by_rank;
	struct history *history;
	double capacity;
	double ways;
	/* Risk of eviction in one reference, for each unit of pressure. */
	double scale;
	/* The weight of the last round's pressures in the next. */
	double damping;
	/* The weight of the reuse times in each region's room. */
	double by_age;
};

/*
 * The age and hit equations. Returns the lines that are held, and in @slope how
 * fast they fall with the logarithm of the scale.
 */
static double sweep(const struct solver *solver, double *slope)
{
	struct age_region *region = solver->model->regions;
	struct age_region *end = region + solver->model->nr_regions;
	double alive = 1, exposed = 0, lines = 0;

	for (*slope = 0; region < end; region++) {
		double exposure = solver->scale * region->pressure *
				  region->room / region->flow;
		struct decay decay = decay_by(exposure);

		region->kept = alive * decay.mean;
		region->lines = region->room * region->kept;
		lines += region->lines;
		*slope += region->lines * (exposed + 1) -
			  region->room * alive * decay.left;
		exposed += exposure;
		alive *= decay.left;
		if (alive < MIN_PRESSURE)
			alive = 0;
	}
	return lines;
}

/* Newton's method, within a bracket, to hold the capacity within @slack lines. */
static bool fill_cache(struct solver *solver, double slack)
{
	double low = 1 / MAX_SCALE, high = MAX_SCALE;
	int step;

	for (step = 0; step < MAX_SCALING_STEPS; step++) {
		double slope, lines = sweep(solver, &slope), move;

		if (fabs(lines - solver->capacity) <= slack)
			return true;
		if (lines > solver->capacity)
			low = solver->scale;
		else
			high = solver->scale;
		move = log(lines / solver->capacity) * lines / fabs(slope);
		solver->scale *=
			exp(fmax(fmin(move, MAX_LOG_STEP), -MAX_LOG_STEP));
		if (!(solver->scale > low && solver->scale < high))
			solver->scale = sqrt(low * high);
	}
	return false;
}

static void set_pressure(const struct solver *solver, struct age_region *region,
			 double pressure)
{
	pressure = fmax(pressure, MIN_PRESSURE);
	if (solver->damping)
		pressure *= pow(region->pressure / pressure, solver->damping);
	region->pressure = pressure;
}

/* The eviction equation: lines of equal rank share their chance to be on top. */
static void rank_lines(const struct solver *solver)
{
	struct age_region **tied = solver->by_rank, **next;
	struct age_region **end = tied + solver->model->nr_regions;
	double total = 0, lines = 0, chance = 0;

	for (next = tied; next < end; next++)
		total += (*next)->lines;
	while (tied < end) {
		double lines_below = lines, chance_below = chance, pressure;

		for (next = tied; next < end && (*next)->rank == (*tied)->rank;
		     next++)
			lines += (*next)->lines;
		chance = pow(lines / total, solver->ways);
		/* For few lines, the derivative is the more exact. */
		if ((lines - lines_below) * solver->ways > 1e-3 * lines)
			pressure =
				(chance - chance_below) / (lines - lines_below);
		else
			pressure = lines ? solver->ways * chance / lines : 0;
		for (; tied < next; tied++)
			set_pressure(solver, *tied, pressure * total);
	}
}

/*
 * The miss ratio of the short class over that of all references. A reuse is
 * short if an LRU cache of this size would hit it.
 */
static double short_class_weight(const struct solver *solver)
{
	const struct age_model *model = solver->model;
	double reuses = 1 - model->reuses->quantiles->longer;
	double room = solver->capacity, missed = 0;
	const struct age_region *region = model->regions;

	for (; region < model->regions + model->nr_regions && room > 0;
	     region++) {
		double part = room < region->room_by_depth ?
				      room / region->room_by_depth :
				      1;

		reuses += part * region->reuses;
		missed += part * region->reuses * (1 - region->kept);
		room -= region->room_by_depth;
	}
	return missed > 0 ? fmin(missed / reuses / model->misses, 1) : 0;
}

static void blend_rooms(struct solver *solver, double goal)
{
	struct age_model *model = solver->model;
	struct age_region *region = model->regions;
	double by_age = goal + solver->damping * (solver->by_age - goal);

	solver->by_age = by_age;
	for (; region < model->regions + model->nr_regions; region++)
		region->room = by_age * region->room_by_age +
			       (1 - by_age) * region->room_by_depth;
}

static void tally(struct age_model *model)
{
	const struct age_region *region = model->regions;

	model->misses = reuses_last(model->reuses)->longer;
	model->fetches = reuses_last(model->reuses)->fetches;
	for (; region < model->regions + model->nr_regions; region++) {
		model->misses += region->reuses * (1 - region->kept);
		model->fetches += region->fetches * (1 - region->kept);
	}
}

/*
 * Returns the share of the lines that moved in this round. @trend is the part
 * of the last round's move that was made again, or if negative, undone.
 */
static double track_lines(struct solver *solver, double *trend)
{
	double moved = 0, overlap = 0, square = 0;
	size_t i;

	for (i = 0; i < solver->model->nr_regions; i++) {
		struct history *last = &solver->history[i];
		double move = solver->model->regions[i].lines - last->lines;

		moved += fabs(move);
		overlap += move * last->move;
		square += last->move * last->move;
		*last = (struct history){ last->lines + move, move };
	}
	*trend = square ? overlap / square : 0;
	return moved / solver->capacity;
}

/* Shortens the step while rounds undo each other, and lengthens it otherwise. */
static void adapt_damping(struct solver *solver, double trend, int round)
{
	double least = LEAST_STEP / (1 + (double)round / PATIENCE);
	double step = (1 - solver->damping) / (1 - fmax(fmin(trend, 0.2), -1));

	solver->damping = 1 - fmin(fmax(step, least), 1);
}

static double ways_of(const struct age_model *model)
{
	double all = ALL_WAYS_PER_LINE * model->size;

	if (model->ranking->policy.kind == POLICY_RANDOM)
		return 1;
	return fmin((double)model->ranking->policy.ways ?: all, all);
}

static bool iterate(struct solver *solver)
{
	struct age_model *model = solver->model;
	double tolerance = model->rough ? ROUGH_TOLERANCE : TOLERANCE;
	double spare = reuses_last(model->reuses)->held - solver->capacity;
	double ways = ways_of(model), moved = 1;
	int round, rounds_at_ways = 0;

	for (round = 0; round < (model->max_rounds ?: MAX_ROUNDS); round++) {
		double misses = model->misses, moved_before = moved, trend;
		bool full = fill_cache(solver,
				       fmax(moved, tolerance / 2) / 50 *
					       fmin(solver->capacity, spare));

		tally(model);
		moved = track_lines(solver, &trend);
		rounds_at_ways += solver->ways == ways;
		/* A loose fill may leave the lines where they were. */
		if (full && rounds_at_ways > 1 &&
		    moved_before < 5 * tolerance &&
		    moved < tolerance * (1 - solver->damping) &&
		    fabs(model->misses - misses) < tolerance / 10)
			return true;
		if (rounds_at_ways > 2)
			adapt_damping(solver, trend, round);
		if (!model->one_class)
			blend_rooms(solver, short_class_weight(solver));
		solver->ways = fmin(solver->ways * WAYS_GROWTH, ways);
		rank_lines(solver);
	}
	return false;
}

static int lower_rank_first(const void *left, const void *right)
{
	const struct age_region *a = *(struct age_region *const *)left;
	const struct age_region *b = *(struct age_region *const *)right;

	return (a->rank > b->rank) - (a->rank < b->rank);
}

void age_model_solve(struct age_model *model)
{
	/* It starts as random replacement. */
	struct solver solver = {
		.model = model,
		.capacity = reuses_at_depth(model->reuses, model->size).held,
		.ways = 1,
		.scale = curve_at(model->reuses->lru, model->size).misses /
				 model->size +
			 1 / (double)CACHEFIT_MAX_VALUE,
	};
	size_t count, i;

	age_model_coarsen(model);
	count = model->nr_regions;
	solver.history = xcalloc(count, sizeof(*solver.history));
	solver.by_rank = xcalloc(count, sizeof(struct age_region *));
	for (i = 0; i < count; i++) {
		solver.by_rank[i] = &model->regions[i];
		model->regions[i].pressure = 1;
	}
	qsort(solver.by_rank, count, sizeof(struct age_region *),
	      lower_rank_first);
	blend_rooms(&solver, model->one_class);

	model->converged = iterate(&solver);
	free(solver.by_rank);
	free(solver.history);
}

void age_model_free(struct age_model *model)
{
	free(model->regions);
	model->regions = NULL;
	model->nr_regions = 0;
}

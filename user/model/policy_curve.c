// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "model/ode.h"
#include "model/policy_curve.h"
#include "util/alloc.h"

/* A curve has points this far apart, and closer ones wherever it is steep. */
#define POINT_GROWTH 1.19
#define MAX_DROP 0.005
#define LEAST_GROWTH 1.001
/* Half the width of a bucket. */
#define BUCKET_BLUR (1.0 / 64)

#define BASE_ERROR 0.01
#define ERROR_BY_GAP 0.15
#define ERRATIC_ERROR_BY_GAP 1
#define ERROR_BY_DEPENDENCE 0.5
#define FRAGILE_ERROR_BY_DEPENDENCE 3
#define MOST_OF_THE_DATA 0.9
#define SLIGHT_DEPENDENCE 0.002
#define UNKNOWN_DEPENDENCE 0.1

const char *const method_names[NR_METHODS] = {
	[METHOD_TWO_CLASS] = "two-class",
	[METHOD_ONE_CLASS] = "one-class",
	[METHOD_ODE] = "ode",
};

/* Otherwise the LRU curve has the answer. */
static bool needs_model(const struct predictor *predictor, double size)
{
	const struct reuses *reuses = predictor->reuses;

	/* One line, or room for all, leaves a policy no choice. */
	return !policy_is_exact_lru(&predictor->policy) && size > 1 &&
	       size < reuses_last(reuses)->depth &&
	       reuses->quantiles->longer > reuses_last(reuses)->longer;
}

static void rank_for(struct predictor *predictor, double size)
{
	const struct policy *policy = &predictor->policy;

	if (!predictor->ranked || policy->kind == POLICY_PRP ||
	    (policy->kind == POLICY_PDP && !policy->protect))
		ranking_fit(&predictor->ranking, policy, predictor->reuses,
			    size);
	predictor->ranked = true;
}

static struct age_model solve_ranked(const struct predictor *predictor,
				     double size)
{
	struct age_model model = {
		.reuses = predictor->reuses,
		.ranking = &predictor->ranking,
		.size = size,
		.one_class = predictor->method == METHOD_ONE_CLASS,
		.max_rounds = predictor->max_rounds,
	};

	age_model_solve(&model);
	return model;
}

struct age_model predictor_solve(struct predictor *predictor, double size)
{
	struct age_model model;

	rank_for(predictor, size);
	model = solve_ranked(predictor, size);
	if (!model.converged)
		predictor->failed_size = size;
	return model;
}

/* The equations know no writes, so those are spread over the lost reuses. */
static double fetches_among(const struct reuses *reuses, double misses)
{
	const struct quantile *first = reuses->quantiles;
	const struct quantile *last = reuses_last(reuses);
	double part = (misses - last->longer) / (first->longer - last->longer);

	return quantile_between(last, first, part).fetches;
}

static bool solve(const struct predictor *predictor, struct curve_point *point)
{
	struct age_model model;
	bool solved;

	if (predictor->method == METHOD_ODE) {
		solved = ode_misses(predictor->reuses, point->size,
				    &point->misses);
		point->fetches =
			fetches_among(predictor->reuses, point->misses);
		return solved;
	}
	model = solve_ranked(predictor, point->size);
	age_model_free(&model);
	point->misses = fmin(model.misses, 1);
	point->fetches = fmin(model.fetches, point->misses);
	return model.converged;
}

/* A policy keeps lines of every depth, so it feels the worst of LRU's errors. */
static double sampling_error(const struct curve *lru)
{
	double worst = 0;
	size_t i;

	for (i = 0; lru->sampled && i < lru->nr_points; i++)
		worst = fmax(worst, lru->points[i].error);
	return worst;
}

bool predictor_is_fragile(const struct predictor *predictor)
{
	return predictor->policy.protect || predictor->policy.table ||
	       predictor->method == METHOD_ONE_CLASS;
}

static bool spares_the_oldest(const struct policy *policy)
{
	const struct rank_table *table = policy->table;
	size_t i;

	for (i = 0; table && i < table->nr_steps; i++) {
		if (table->steps[i].rank >
		    table->steps[table->nr_steps - 1].rank)
			return true;
	}
	return policy->kind == POLICY_MRU;
}

bool predictor_is_erratic(const struct predictor *predictor)
{
	const struct reuses *reuses = predictor->reuses;
	bool data_dies = curve_floor(reuses->lru)->size <
			 MOST_OF_THE_DATA * reuses->lru->distinct;

	return spares_the_oldest(&predictor->policy) &&
	       (data_dies || reuses->derived ||
		reuses->dependence > SLIGHT_DEPENDENCE);
}

/* A rule of thumb, whose coverage the benchmark of the models measures. */
static double model_error(const struct predictor *predictor,
			  const struct curve_point *point)
{
	const struct reuses *reuses = predictor->reuses;
	double lru = curve_at(reuses->lru, point->size).misses;
	double least = reuses_last(reuses)->longer;
	double at_stake = fmin(point->misses - least, 1 - point->misses);
	double dependence = reuses->derived ? UNKNOWN_DEPENDENCE :
					      reuses->dependence;
	bool fragile = predictor_is_fragile(predictor) || reuses->derived;

	return fmin(BASE_ERROR, (fmax(point->misses, lru) - least) / 2) +
	       (predictor_is_erratic(predictor) ? ERRATIC_ERROR_BY_GAP :
						  ERROR_BY_GAP) *
		       fabs(point->misses - lru) +
	       (fragile ? FRAGILE_ERROR_BY_DEPENDENCE : ERROR_BY_DEPENDENCE) *
		       dependence * at_stake;
}

/* Its error leaves the blur out, as that of a curve's point does. */
static struct prediction predict_point(struct predictor *predictor, double size)
{
	const struct reuses *reuses = predictor->reuses;
	struct prediction prediction = { .point = curve_at(reuses->lru, size),
					 .converged = true };
	struct curve_point *point = &prediction.point;

	if (!needs_model(predictor, size))
		return prediction;
	rank_for(predictor, size);
	prediction.protect = predictor->ranking.policy.protect;
	prediction.converged = solve(predictor, point);
	point->error = hypot(sampling_error(reuses->lru),
			     model_error(predictor, point));
	if (reuses->bucketed)
		point->blur = hypot(point->blur, size * BUCKET_BLUR);
	if (!prediction.converged) {
		point->error = 1;
		predictor->failed_size = size;
	}
	return prediction;
}

struct prediction predict(struct predictor *predictor, double size)
{
	struct prediction prediction = predict_point(predictor, size);
	struct curve_point *point = &prediction.point, moved;

	if (!needs_model(predictor, size))
		return prediction;
	moved = point->blur ?
			curve_at(predictor->reuses->lru, size + point->blur) :
			*point;
	if (point->blur && needs_model(predictor, moved.size))
		solve(predictor, &moved);
	point->error = fmin(hypot(point->error, point->misses - moved.misses),
			    fmax(point->misses, 1 - point->misses));
	return prediction;
}

/* Adds points up to @goal, and halves each step until it is gentle. */
static void extend_to(struct predictor *predictor, struct curve *curve,
		      double goal)
{
	struct curve_point pending[64] = {
		predict_point(predictor, goal).point
	};
	size_t count = 1;

	while (count) {
		const struct curve_point *from = curve_floor(curve);
		const struct curve_point *to = &pending[count - 1];
		double middle = floor((from->size + to->size) / 2);

		if (fabs(from->misses - to->misses) > MAX_DROP &&
		    middle > from->size * LEAST_GROWTH &&
		    count < ARRAY_SIZE(pending))
			pending[count++] =
				predict_point(predictor, middle).point;
		else
			*append(curve->points, curve->nr_points) =
				pending[--count];
	}
}

void predictor_curve(struct predictor *predictor, struct curve *curve)
{
	const struct curve *lru = predictor->reuses->lru;
	double end = ceil(reuses_last(predictor->reuses)->depth), size = 0;

	*curve = (struct curve){
		.references = lru->references,
		.distinct = lru->distinct,
		.sampled = lru->sampled,
	};
	*append(curve->points, curve->nr_points) = lru->points[0];
	while (size < end &&
	       curve_floor(curve)->misses > curve_floor(lru)->misses) {
		size = fmin(floor(size * POINT_GROWTH) + 1, end);
		extend_to(predictor, curve, size);
	}
}

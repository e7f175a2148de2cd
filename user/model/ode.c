// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Equations 4 to 7 of the report, integrated over age by adaptive Runge-Kutta
 * inside a search for the miss ratio that they give back.
 */
#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>
#include <math.h>
#include <stdlib.h>

#include "model/calculus.h"
#include "model/ode.h"
#include "util/alloc.h"

#define STEP_TOLERANCE 1e-7
#define ROOT_TOLERANCE 1e-5
#define MAX_STEPS 10000
/* The density is taken to be even over this share and this factor of ages. */
#define MAX_SHARE (1.0 / 64)
#define MAX_GROWTH 1.2
/* Unless that moves the mean reuse time by more than this share of the age. */
#define MAX_SKEW 1e-5
/* With fewer lines left than this share, every later reuse is lost. */
#define NONE_LEFT 1e-5

/*
 * The report's B, and the reuses that miss, which is its D - H. A and E follow
 * from them, as 1 - H - E is (1 - D)(1 - B).
 */
enum {
	EVICTED,
	LOST,
	NR_VARIABLES
};

/* A stretch of ages with an even density. It ends at @age. */
struct stretch {
	double age;
	double share;
};

struct system {
	struct stretch *stretches;
	size_t nr_stretches;
	double never;
	double size;
	/* The share of references that fill an empty line, and evict nothing. */
	double fills;
	gsl_odeiv2_driver *driver;
	double density;
	double eviction_rate;
	bool failed;
};

static int derivatives(double age, const double y[], double slopes[],
		       void *data)
{
	const struct system *system = data;

	slopes[EVICTED] = system->eviction_rate * (1 - y[EVICTED]);
	slopes[LOST] = system->density * y[EVICTED];
	return GSL_SUCCESS;
}

static double misses_at(double m, const void *data)
{
	struct system *system = *(struct system *const *)data;
	double y[NR_VARIABLES] = {}, age = 1;
	size_t i;

	/* The line of age 1 is the one that was just used. */
	system->eviction_rate = fmax(m - system->fills, 0) / (system->size - 1);
	/* A stretch's whole ages lie half a reference above its middle. */
	y[EVICTED] = -expm1(-system->eviction_rate / 2);
	gsl_odeiv2_driver_reset_hstart(system->driver, system->size / 4);
	for (i = 0; i < system->nr_stretches; i++) {
		const struct stretch *stretch = &system->stretches[i];

		if (stretch->age <= age || 1 - y[EVICTED] < NONE_LEFT) {
			y[LOST] += stretch->share * y[EVICTED];
			continue;
		}
		system->density = stretch->share / (stretch->age - age);
		/* The slopes that it remembers are those of the last density. */
		gsl_odeiv2_driver_reset(system->driver);
		system->failed |= gsl_odeiv2_driver_apply(system->driver, &age,
							  stretch->age, y);
	}
	return system->never + y[LOST];
}

/* The sum of the reuse times, if they are spread evenly. */
static double moment_of(const struct quantile *from, const struct quantile *to)
{
	return (from->longer - to->longer) * (from->age + to->age) / 2;
}

static const struct quantile *stretch_end(const struct quantile *from,
					  const struct quantile *last)
{
	const struct quantile *to = from + 1;
	double moment = moment_of(from, to);

	for (; to < last; to++) {
		moment += moment_of(to, to + 1);
		if (from->longer - to[1].longer > MAX_SHARE ||
		    to[1].age > from->age * MAX_GROWTH ||
		    fabs(moment - moment_of(from, to + 1)) > MAX_SKEW * to->age)
			break;
	}
	return to;
}

static void find_stretches(struct system *system, const struct reuses *reuses)
{
	const struct quantile *from = reuses->quantiles, *to;
	const struct quantile *last = reuses_last(reuses);

	for (; from->longer > last->longer; from = to) {
		to = stretch_end(from, last);
		*append(system->stretches, system->nr_stretches) =
			(struct stretch){ to->age, from->longer - to->longer };
	}
}

bool ode_misses(const struct reuses *reuses, double size, double *misses)
{
	struct system system = {
		.never = reuses_last(reuses)->longer,
		.size = size,
		.fills = size * reuses->end_rate,
	}, *address = &system;
	gsl_odeiv2_system equations = { derivatives, NULL, NR_VARIABLES,
					&system };

	find_stretches(&system, reuses);
	system.driver = gsl_odeiv2_driver_alloc_y_new(
		&equations, gsl_odeiv2_step_rkf45, size, STEP_TOLERANCE / 1e3,
		STEP_TOLERANCE);
	gsl_odeiv2_driver_set_nmax(system.driver, MAX_STEPS);
	*misses = calculus_fixed_point(misses_at, &address, system.never,
				       ROOT_TOLERANCE);
	gsl_odeiv2_driver_free(system.driver);
	free(system.stretches);
	return !system.failed;
}

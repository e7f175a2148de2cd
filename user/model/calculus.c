// SPDX-License-Identifier: GPL-2.0-or-later
#include <gsl/gsl_roots.h>
#include <gsl/gsl_sf_lambert.h>
#include <math.h>

#include "model/calculus.h"

#define TOLERANCE 1e-12
#define MAX_ITERATIONS 200
/* Below this, exp(-1 / omega) is lost in rounding. */
#define LEAST_OMEGA 0.01

struct map {
	double (*misses)(double m, const void *data);
	const void *data;
};

/* Dividing by m removes the root at 0. */
static double excess(double m, void *data)
{
	const struct map *map = data;

	return map->misses(m, map->data) / m - 1;
}

double calculus_fixed_point(double (*misses)(double m, const void *data),
			    const void *data, double least, double tolerance)
{
	struct map map = { misses, data };
	gsl_function function = { excess, &map };
	double low = fmax(least, tolerance), root;
	gsl_root_fsolver *solver;
	int i;

	if (!(excess(low, &map) > 0))
		return least;
	if (!(excess(1, &map) < 0))
		return 1;
	solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
	gsl_root_fsolver_set(solver, &function, low, 1);
	for (i = 0; i < MAX_ITERATIONS &&
		    gsl_root_fsolver_x_upper(solver) -
				    gsl_root_fsolver_x_lower(solver) >
			    tolerance;
	     i++)
		gsl_root_fsolver_iterate(solver);
	root = gsl_root_fsolver_root(solver);
	gsl_root_fsolver_free(solver);
	return root;
}

double calculus_scan(double omega)
{
	gsl_sf_result w;

	if (omega >= 1 || omega < LEAST_OMEGA)
		return omega < 1;
	/* Rounding can pass the branch point; the result is then -1, as there. */
	gsl_sf_lambert_W0_e(-exp(-1 / omega) / omega, &w);
	return fmax(1 + omega * w.val, 0);
}

double calculus_random(double omega)
{
	return fmax(1 - omega, 0);
}

static double stack_misses(double m, const void *omega)
{
	double x = 2 * m / *(const double *)omega;

	/* The sum cancels for a small x. */
	return x < 1e-4 ? x / 2 - x * x / 6 : 1 + expm1(-x) / x;
}

double calculus_stack(double omega)
{
	if (omega >= 1 || omega <= 0)
		return omega < 1;
	return calculus_fixed_point(stack_misses, &omega, 0, TOLERANCE);
}

double calculus_stack_series(double omega)
{
	return fmax(1 - omega / 2 - pow(omega, 2) / 4 - pow(omega, 3) / 4, 0);
}

struct scans {
	const struct scanned_array *arrays;
	size_t count;
	double size;
};

static double scans_misses(double m, const void *data)
{
	const struct scans *scans = data;
	const struct scanned_array *array = scans->arrays;
	double misses = 0;

	for (; array < scans->arrays + scans->count; array++)
		misses -= array->share * expm1(-m * array->size /
					       (array->share * scans->size));
	return misses;
}

double calculus_scans(const struct scanned_array *arrays, size_t count,
		      double size)
{
	struct scans scans = { arrays, count, size };

	if (size <= 0)
		return 1;
	return calculus_fixed_point(scans_misses, &scans, 0, TOLERANCE);
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <gsl/gsl_multimin.h>
#include <math.h>

#include "model/power_law.h"

#define NR_POINTS 64
#define MAX_ITERATIONS 1000
/* A curve with a sharp end is fitted best by an infinite alpha. */
#define MAX_EXPONENT 20.0
/* The range of log(beta / size) in which a double still tells laws apart. */
#define LOG_RANGE 40.0

struct points {
	double bytes[NR_POINTS];
	double misses[NR_POINTS];
};

double power_law_misses(const struct power_law *law, double bytes)
{
	return exp((1 - law->alpha) * log1p(bytes / law->beta_bytes));
}

/* Any two numbers give a valid law, so the search needs no bounds. */
static struct power_law law_at(const gsl_vector *at,
			       const struct points *points)
{
	double steepness = fmax(gsl_vector_get(at, 0), -LOG_RANGE / 4);
	double log_beta =
		fmax(fmin(gsl_vector_get(at, 1), LOG_RANGE), -LOG_RANGE);
	struct power_law law = {
		.alpha = 1 + MAX_EXPONENT / (1 + exp(-steepness)),
		.beta_bytes = exp(log_beta) * points->bytes[NR_POINTS / 2],
	};
	int i;

	for (i = 0; i < NR_POINTS; i++) {
		double error = power_law_misses(&law, points->bytes[i]) -
			       points->misses[i];

		law.rms_error += error * error / NR_POINTS;
		law.max_error = fmax(law.max_error, fabs(error));
	}
	law.rms_error = sqrt(law.rms_error);
	return law;
}

static double misfit(const gsl_vector *at, void *points)
{
	return law_at(at, points).rms_error;
}

static struct power_law fit_points(struct points *points)
{
	gsl_multimin_function function = { misfit, 2, points };
	double start[] = { -3, 0 }, steps[] = { 1, 1 };
	gsl_vector_view start_view = gsl_vector_view_array(start, 2);
	gsl_vector_view steps_view = gsl_vector_view_array(steps, 2);
	gsl_multimin_fminimizer *search = gsl_multimin_fminimizer_alloc(
		gsl_multimin_fminimizer_nmsimplex2, 2);
	struct power_law law;
	int i;

	gsl_multimin_fminimizer_set(search, &function, &start_view.vector,
				    &steps_view.vector);
	for (i = 0; i < MAX_ITERATIONS; i++) {
		if (gsl_multimin_fminimizer_iterate(search) ||
		    gsl_multimin_fminimizer_size(search) < 1e-7)
			break;
	}
	law = law_at(gsl_multimin_fminimizer_x(search), points);
	gsl_multimin_fminimizer_free(search);
	return law;
}

struct power_law power_law_fit(const struct curve *curve, double unit_bytes)
{
	double first_touches = curve_floor(curve)->misses;
	/* From before the curve bends to where it ends, evenly in log(size). */
	double from = fmax(curve_size_for(curve, 0.95) / 8, 1);
	double to = fmax(curve_floor(curve)->size, 2 * from);
	struct points points;
	int i;

	if (1 - first_touches < 1e-9)
		return (struct power_law){ NAN, NAN, NAN, NAN };
	for (i = 0; i < NR_POINTS; i++) {
		double size = from * pow(to / from, i / (NR_POINTS - 1.0));

		points.bytes[i] = size * unit_bytes;
		points.misses[i] =
			(curve_at(curve, size).misses - first_touches) /
			(1 - first_touches);
	}
	return fit_points(&points);
}

const char *power_law_through(struct power_law *law, struct hit_point a,
			      struct hit_point b)
{
	double low = -LOG_RANGE, high = LOG_RANGE, ratio, growth;
	struct hit_point small = a.bytes < b.bytes ? a : b;
	struct hit_point large = a.bytes < b.bytes ? b : a;

	if (small.hit_ratio <= 0 || large.hit_ratio >= 1 || small.bytes <= 0)
		return "hit ratios lie between 0 and 100%, and sizes above 0";
	if (small.bytes == large.bytes || small.hit_ratio >= large.hit_ratio)
		return "the larger cache must hit more often";

	/* The ratio of the two logarithms rises with beta, from 1 to @growth. */
	ratio = log1p(-large.hit_ratio) / log1p(-small.hit_ratio);
	growth = large.bytes / small.bytes;
	while (high - low > 1e-12) {
		double middle = (low + high) / 2, x = exp(-middle);

		if (log1p(growth * x) / log1p(x) < ratio)
			low = middle;
		else
			high = middle;
	}
	if (fabs(low) > LOG_RANGE / 2)
		return low > 0 ?
			       "misses fall faster between them than any power law can" :
			       "misses fall too slowly between them for a power law";
	*law = (struct power_law){
		.alpha = 1 - log1p(-small.hit_ratio) / log1p(exp(-low)),
		.beta_bytes = small.bytes * exp(low),
		.rms_error = NAN,
		.max_error = NAN,
	};
	return NULL;
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "lib/cpu_score.h"
#include "lib/cpu_workload.h"
#include "lib/made_profile.h"
#include "lib/shell.h"
#include "model/lru.h"

/* The truth's own error. */
#define SLACK 0.01

/* Where the curve is halfway down the cliff that the truth has at @lines. */
static double cliff_found(const struct curve *curve,
			  const struct cpu_pattern *pattern,
			  const double *truth, double lines)
{
	unsigned int step = 0;
	size_t i = 0;

	while (cpu_pattern_size(pattern, step + 1) < lines)
		step++;
	while (i + 1 < curve->nr_points &&
	       curve->points[i].misses > (truth[step] + truth[step + 1]) / 2)
		i++;
	return curve->points[i].size;
}

struct cpu_score cpu_score_subject(const struct subject *subject,
				   const struct cpu_pattern *pattern,
				   double references)
{
	double truth[CPU_SIZES], cliffs[2];
	struct cpu_score score = {};
	struct curve curve;
	unsigned int i;

	if (lru_curve(&curve, subject))
		return (struct cpu_score){ NAN, NAN, CPU_SIZES, NAN, NAN };
	cpu_pattern_truth(pattern, references, truth);
	for (i = 0; i < CPU_SIZES; i++) {
		struct curve_point point =
			curve_at(&curve, cpu_pattern_size(pattern, i));
		double off = fabs(point.misses - truth[i]);

		score.error += 100 * off / CPU_SIZES;
		score.uncovered += off > point.error + SLACK;
		score.beyond += 100 * fmax(off - point.error, 0) / CPU_SIZES;
	}
	for (i = cpu_pattern_cliffs(pattern, cliffs); i--;) {
		double found = cliff_found(&curve, pattern, truth, cliffs[i]);

		score.cliff = fmax(score.cliff, fabs(found / cliffs[i] - 1));
	}
	score.references = curve.references / references;
	curve_free(&curve);
	return score;
}

struct cpu_score cpu_score_file(const char *path,
				const struct cpu_pattern *pattern)
{
	struct profile profile = {};
	struct cpu_score score;

	must(!open_saved(&profile, path));
	score = cpu_score_subject(profile.subjects, pattern,
				  cpu_workload_last_run().references);
	profile_free(&profile);
	return score;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LIB_CPU_SCORE_H
#define CACHEFIT_LIB_CPU_SCORE_H

#include "lib/cpu_pattern.h"
#include "profile/profile.h"

/**
 * struct cpu_score - a profile against a pattern's truth
 * @error: the mean, in points
 * @cliff: how far the worst cliff is out, as a share of its size; 0 if none
 * @uncovered: sizes at which the truth is outside the stated error
 * @beyond: the part of @error that is outside it
 * @references: the profile's, as a share of the true ones
 */
struct cpu_score {
	double error;
	double cliff;
	unsigned int uncovered;
	double beyond;
	double references;
};

struct cpu_score cpu_score_subject(const struct subject *subject,
				   const struct cpu_pattern *pattern,
				   double references);
/* Against the workload's last run. */
struct cpu_score cpu_score_file(const char *path,
				const struct cpu_pattern *pattern);

#endif

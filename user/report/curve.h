/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_CURVE_H
#define CACHEFIT_REPORT_CURVE_H

#include "model/policy_curve.h"
#include "report/printer.h"
#include "report/text/plot.h"

#define CURVE_MAX_POLICIES PLOT_MAX_SERIES

/**
 * struct curve_report - all that 'cachefit curve' shows
 * @profile: the input
 * @subject: one of its subjects
 * @reuses: with its LRU curve
 * @predictors: one for each policy
 * @nr_predictors: at least one
 * @sizes: in units
 * @nr_sizes: their number
 * @distributions: show those of ages, hits and evictions too
 */
struct curve_report {
	const struct profile *profile;
	const struct subject *subject;
	const struct reuses *reuses;
	struct predictor *predictors;
	size_t nr_predictors;
	const double *sizes;
	size_t nr_sizes;
	bool distributions;
};

/* 0 for objects. */
static inline double curve_report_unit(const struct curve_report *report)
{
	return report->profile->objects ? 0 :
					  (double)report->profile->unit_bytes;
}

/* The page cache's size in units, or NaN if it was not measured. */
double curve_report_today(const struct curve_report *report);
/* NaN if the subject has no samples. */
double curve_report_rate(const struct curve_report *report);

void curve_report_text(struct printer *out, const struct curve_report *report);
json_t *curve_report_json(const struct curve_report *report);

#endif

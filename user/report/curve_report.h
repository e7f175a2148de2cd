/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_CURVE_REPORT_H
#define CACHEFIT_REPORT_CURVE_REPORT_H

#include "model/curve.h"
#include "profile/profile.h"

struct curve_report {
	const struct subject *subject;
	const struct curve *curve;
	double unit_bytes;
	/* In units. */
	const double *sizes;
	size_t nr_sizes;
};

void curve_report_text(const struct curve_report *report);
void curve_report_json(const struct curve_report *report);

/* Such as "the cgroup /db", made printable. The caller frees it. */
char *subject_title(const struct subject *subject);

#endif

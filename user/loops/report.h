/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_REPORT_H
#define CACHEFIT_LOOPS_REPORT_H

/* After a sweep, @analysis is that of its best value. */

#include "loops/sweep.h"
#include "util/csv_write.h"

extern const struct csv_table loops_csv[];

void report_json(const struct analysis *analysis, const struct sweep *sweep);
void report_text(const struct analysis *analysis, const struct sweep *sweep);

#endif

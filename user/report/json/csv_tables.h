/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_JSON_CSV_TABLES_H
#define CACHEFIT_REPORT_JSON_CSV_TABLES_H

/* What --csv takes from each command's JSON. */

#include "util/csv_write.h"

extern const struct csv_table doctor_csv[], summary_csv[], curve_csv[],
	simulate_csv[], formula_csv[], plan_csv[], report_csv[], split_csv[],
	llc_csv[], top_csv[], loops_csv[];

#endif

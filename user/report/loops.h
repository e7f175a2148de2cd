/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_LOOPS_H
#define CACHEFIT_REPORT_LOOPS_H

/* After a sweep, @analysis is that of its best value. */

#include "loops/sweep.h"
#include "report/printer.h"

json_t *loops_json(const struct analysis *analysis, const struct sweep *sweep);
void loops_text(struct printer *out, const struct analysis *analysis,
		const struct sweep *sweep);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_SIMULATION_H
#define CACHEFIT_REPORT_SIMULATION_H

#include "plan/hierarchy.h"
#include "report/printer.h"
#include "sim/simulation.h"

/**
 * struct simulation_report - a finished simulation
 * @simulation: its points are by policy, and then by size
 * @nr_policies: their number; 1 for a hierarchy
 * @hierarchy: NULL, or the one whose caches the points are
 * @expected: the method was Zhou's
 * @epsilon: of that
 */
struct simulation_report {
	const struct simulation *simulation;
	size_t nr_policies;
	const struct hierarchy *hierarchy;
	bool expected;
	double epsilon;
};

void simulation_report_text(struct printer *out,
			    const struct simulation_report *report);
json_t *simulation_report_json(const struct simulation_report *report);

#endif

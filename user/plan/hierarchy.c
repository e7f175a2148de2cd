// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "plan/baseline.h"
#include "plan/hierarchy.h"

void hierarchy_init(struct hierarchy *hierarchy,
		    const struct catalogue *catalogue, u64 unit_bytes)
{
	/* A trace says nothing of the machine that it came from. */
	static const struct subject trace = { .kind = SUBJECT_TRACE };
	struct profile profile = {
		.source = SOURCE_TRACE,
		.unit_bytes = unit_bytes,
	};
	struct baseline baseline = { .profile = &profile, .subject = &trace };

	*hierarchy = (struct hierarchy){};
	baseline_pose(&baseline, catalogue, &hierarchy->problem);
}

void hierarchy_size(struct hierarchy *hierarchy, const double *bytes,
		    size_t count)
{
	const struct problem *problem = &hierarchy->problem;
	size_t backing = backing_index(problem), i;
	double largest = 0;

	for (i = 0; i < count; i++) {
		struct level *level = &hierarchy->plan.levels[i];
		double units = floor(bytes[i] / problem->unit_bytes);
		struct tier tier = problem->tiers[i];

		tier.least_bytes = bytes[i];
		level->bytes = bytes[i];
		level->used = bytes[i] > 0;
		level->pieces = tier_least_pieces(&tier);
		level->cost = level->pieces * tier.price;

		hierarchy->caches[i] = i < backing && units > largest;
		largest = fmax(largest, units);
	}
}

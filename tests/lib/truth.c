// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "lib/oracle.h"
#include "lib/shell.h"
#include "lib/truth.h"

struct truth truth_of(const u32 *stream, size_t length, u32 pages, u32 count)
{
	struct truth truth = { .count = count };
	u32 i;

	must(count <= TRUTH_MAX_SIZES);
	for (i = 0; i < count; i++) {
		u32 size = pages * (2 * i + 1) / (2 * count);
		u64 misses = oracle_misses(stream, length, pages, size);

		truth.sizes[i] = size;
		truth.misses[i] = (double)misses / (double)length;
	}
	return truth;
}

double truth_error(const struct truth *truth, const struct curve *curve)
{
	double error = 0;
	u32 i;

	for (i = 0; i < truth->count; i++)
		error += fabs(curve_at(curve, truth->sizes[i]).misses -
			      truth->misses[i]);
	return error / truth->count;
}

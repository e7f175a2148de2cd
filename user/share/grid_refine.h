/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SHARE_GRID_REFINE_H
#define CACHEFIT_SHARE_GRID_REFINE_H

/*
 * Divides any number of grains. If one table cannot hold them, it works on a
 * coarse grid first, and then on ever finer grids around the answer.
 */

#include <cachefit/portable.h>

#include "share/partition.h"

/**
 * struct grid_problem - a division of grains among claims
 * @nr_claims: at least one
 * @grains: how many there are to give
 * @fair: as for partition_init()
 * @score: of one claim; it must not rise with the grains
 * @data: for @score
 */
struct grid_problem {
	size_t nr_claims;
	u64 grains;
	bool fair;
	struct score (*score)(const void *data, size_t claim, u64 grains);
	const void *data;
};

/*
 * Gives no claim a grain that gains it nothing. Returns a score that no
 * division can beat, which shows how near to the best this one is.
 */
struct score grid_refine(const struct grid_problem *problem, u64 *given);

#endif

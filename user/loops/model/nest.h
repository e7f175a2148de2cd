/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_MODEL_NEST_H
#define CACHEFIT_LOOPS_MODEL_NEST_H

/* A program as sets of iterations, and the cache line that each one touches. */

#include "loops/poly/set.h"
#include "loops/program.h"

/*
 * Variables from 0 on are the rounds of the loops around an access, and rise
 * with time. Those from %OTHER on are the rounds of a second access.
 */
#define OTHER MAX_DEPTH

/**
 * struct access - a reference, within a convex part of its iterations
 * @reference: its number
 * @array: the number of its array
 * @depth: how many loops are around it
 * @loops: those, outermost first
 * @domain: the iterations
 * @rank: the length of @line
 * @line: the subscripts, with the last one counting cache lines
 * @offset: that last one in bytes
 */
struct access {
	unsigned int reference;
	unsigned int array;
	unsigned int depth;
	const struct statement *loops[MAX_DEPTH];
	const struct set *domain;
	unsigned int rank;
	struct affine line[MAX_RANK];
	struct affine offset;
};

/**
 * struct nest - all accesses, in the order of their references
 * @program: what they come from
 * @line_bytes: the size of a cache line
 * @accesses: the caller frees this array
 * @nr_accesses: their number
 * @out_of_bounds: for each reference, whether a subscript leaves its extent
 * @fault: if not NULL, what makes the program itself wrong
 * @fault_place: where
 */
struct nest {
	const struct program *program;
	s64 line_bytes;
	struct access *accesses;
	size_t nr_accesses;
	bool *out_of_bounds;
	const char *fault;
	struct place fault_place;
};

/* Fills in from @accesses on. It gives up after it has set a @fault. */
void nest_build(struct nest *nest);
__attribute__((noreturn)) void nest_fault(struct nest *nest, struct place place,
					  const char *fault);

#endif

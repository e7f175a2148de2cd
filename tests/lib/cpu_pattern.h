/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LIB_CPU_PATTERN_H
#define CACHEFIT_LIB_CPU_PATTERN_H

/* Patterns of memory references, for the CPU sampler's tests. */

#include <cachefit/portable.h>

enum cpu_shape {
	LOOP_OF_WORDS,
	LOOP_OF_LINES,
	RANDOM_WORDS,
	EIGHTY_TWENTY,
	POINTER_CHASE,
	PHASES, /* loops over an eighth and over all, in turn */
	LINE_PER_PAGE,
	COLUMNS, /* a matrix, read against its layout */
	NR_CPU_SHAPES
};

extern const char *const cpu_shape_names[NR_CPU_SHAPES];

/* Ends the program if there is none. */
enum cpu_shape cpu_shape_named(const char *name);

/* A pattern over @lines distinct lines. It repeats, or is random throughout. */
struct cpu_pattern {
	enum cpu_shape shape;
	u64 lines;
};

/* The bytes that it spans, and the offset of its reference number @index. */
u64 cpu_pattern_bytes(const struct cpu_pattern *pattern);
u64 cpu_pattern_offset(const struct cpu_pattern *pattern, u64 index);
/* References from one repetition to the next; 0 if it is random. */
u64 cpu_pattern_period(const struct cpu_pattern *pattern);

#define CPU_SIZES 32

/* Sizes, in lines, that step evenly to twice the pattern's, and miss its cliffs. */
double cpu_pattern_size(const struct cpu_pattern *pattern, unsigned int step);
/* LRU's miss ratios at those sizes, by simulation, over so many @references. */
void cpu_pattern_truth(const struct cpu_pattern *pattern, double references,
		       double *ratios);
/* Sizes at which its curve falls at once. Returns their number, at most 2. */
unsigned int cpu_pattern_cliffs(const struct cpu_pattern *pattern,
				double *lines);

#endif

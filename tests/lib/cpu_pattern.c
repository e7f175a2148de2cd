// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "lib/cpu_pattern.h"
#include "lib/oracle.h"
#include "lib/shell.h"
#include "util/alloc.h"

#define LINE 64
#define WORD 8
#define PAGE_BYTES 4096
#define ROW_LINES 8
/* Passes over all the lines in one phase. */
#define PHASE_PASSES 32

const char *const cpu_shape_names[NR_CPU_SHAPES] = {
	"loop",	 "line-loop", "random", "80-20",
	"chase", "phases",    "sparse", "columns",
};

enum cpu_shape cpu_shape_named(const char *name)
{
	enum cpu_shape shape = 0;

	while (strcmp(cpu_shape_names[shape], name) != 0)
		must(++shape < NR_CPU_SHAPES);
	return shape;
}

static u64 scramble(u64 value)
{
	value = (value + 1) * 0x9e3779b97f4a7c15ULL;
	value = (value ^ value >> 31) * 0xd6e8feb86659fd93ULL;
	return value ^ value >> 32;
}

/* A permutation of 0 .. @count - 1 that jumps about. */
static u64 shuffled(u64 index, u64 count)
{
	return index * 2654435761ULL % count;
}

u64 cpu_pattern_bytes(const struct cpu_pattern *pattern)
{
	return pattern->lines *
	       (pattern->shape == LINE_PER_PAGE ? PAGE_BYTES : LINE);
}

u64 cpu_pattern_period(const struct cpu_pattern *pattern)
{
	switch (pattern->shape) {
	case LOOP_OF_WORDS:
	case COLUMNS:
		return pattern->lines * (LINE / WORD);
	case LOOP_OF_LINES:
	case POINTER_CHASE:
	case LINE_PER_PAGE:
		return pattern->lines;
	case PHASES:
		return pattern->lines * 2 * PHASE_PASSES;
	default:
		return 0;
	}
}

u64 cpu_pattern_offset(const struct cpu_pattern *pattern, u64 index)
{
	u64 lines = pattern->lines, words = lines * (LINE / WORD);
	u64 random = scramble(index), hot = words / 5, rows = lines / ROW_LINES;

	switch (pattern->shape) {
	case LOOP_OF_WORDS:
		return index % words * WORD;
	case LOOP_OF_LINES:
		return index % lines * LINE;
	case RANDOM_WORDS:
		return random % words * WORD;
	case EIGHTY_TWENTY:
		if (scramble(random) % 5)
			return random % hot * WORD;
		return (hot + random % (words - hot)) * WORD;
	case POINTER_CHASE:
		return shuffled(index % lines, lines) * LINE;
	case PHASES:
		if (index / (lines * PHASE_PASSES) % 2)
			lines /= 8;
		return index % lines * LINE;
	case LINE_PER_PAGE:
		return index % lines * PAGE_BYTES;
	default:
		return index % rows * ROW_LINES * LINE +
		       index % words / rows * WORD;
	}
}

double cpu_pattern_size(const struct cpu_pattern *pattern, unsigned int step)
{
	return (double)pattern->lines * 2 * (step + 0.5) / CPU_SIZES;
}

/*
 * The curves keep their shape when a pattern shrinks, so a small one is
 * simulated. Its first half only warms the cache.
 */
void cpu_pattern_truth(const struct cpu_pattern *pattern, double references,
		       double *ratios)
{
	struct cpu_pattern small = { pattern->shape, 1024 };
	u32 span = cpu_pattern_bytes(&small) / LINE;
	size_t half = small.lines * 2 * PHASE_PASSES, i;
	autofree u32 *stream = xcalloc(2 * half, sizeof(*stream));
	double first = (double)pattern->lines / references;

	for (i = 0; i < 2 * half; i++)
		stream[i] = cpu_pattern_offset(&small, i) / LINE;
	for (i = 0; i < CPU_SIZES; i++) {
		u32 size = (u32)cpu_pattern_size(&small, i);
		u64 warm = oracle_misses(stream, 2 * half, span, size) -
			   oracle_misses(stream, half, span, size);

		ratios[i] = (double)warm / (double)half;
		if (ratios[i] < first)
			ratios[i] = first;
	}
}

unsigned int cpu_pattern_cliffs(const struct cpu_pattern *pattern,
				double *lines)
{
	lines[0] = (double)pattern->lines;
	lines[1] = lines[0] / 8;
	if (pattern->shape == PHASES || pattern->shape == COLUMNS)
		return 2;
	return !!cpu_pattern_period(pattern);
}

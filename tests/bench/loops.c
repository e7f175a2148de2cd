// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: loops POLYBENCH-FOLDER COUNTS.tsv
 * Each row of the table has a kernel's name, a data set, its accesses,
 * compulsory misses, capacity misses at 32 KiB and 1 MiB, and a peer's seconds.
 */
#include <stdlib.h>

#include <cachefit/portable.h>

#include "bench/cost.h"
#include "bench/verdict.h"

#define NR_COUNTS 4

/* CPU seconds, or NaN if it fell back to brute force. */
static double run_kernel(const char *folder, const char *name, const char *size)
{
	double start = cost_so_far().seconds;

	must_run(
		"cd '%s' && cachefit loops $(grep -F /%s.c utilities/benchmark_list)"
		" -I utilities -D%s_DATASET"
		" -DPOLYBENCH_USE_SCALAR_LB --caches 32K,1M --json",
		folder, name, size);
	if (strcmp(json_string_value(result_at("method")), "symbolic") != 0)
		return NAN;
	return cost_so_far().seconds - start;
}

static bool counts_are(char *const expected[NR_COUNTS])
{
	static const char *const keys[NR_COUNTS] = {
		"accesses", "compulsory", "caches.0.capacity_misses",
		"caches.1.capacity_misses"
	};
	size_t i;

	for (i = 0; i < NR_COUNTS; i++)
		if (json_integer_value(result_at(keys[i])) !=
		    strtoll(expected[i], NULL, 10))
			return false;
	return true;
}

int main(int argc, char **argv)
{
	FILE *table = argc == 3 ? fopen(argv[2], "r") : NULL;
	double large = 0, extra = 0, peer = 0;
	char line[256], *cells[NR_COUNTS + 3];
	unsigned int nr_wrong = 0;
	bool met = true;

	must(table && fgets(line, sizeof(line), table));
	printf("%-16s %8s %8s %10s  %s\n", "CPU seconds", "HayStack", "LARGE",
	       "EXTRALARGE", "Counts");
	while (fgets(line, sizeof(line), table)) {
		double ours, theirs, larger;
		char *rest = line;
		bool right;
		size_t i;

		for (i = 0; i < ARRAY_SIZE(cells); i++)
			must((cells[i] = strsep(&rest, "\t")));
		theirs = strtod(cells[NR_COUNTS + 2], NULL);
		ours = run_kernel(argv[1], cells[0], "LARGE");
		right = counts_are(cells + 2);
		larger = run_kernel(argv[1], cells[0], "EXTRALARGE");
		printf("%-16s %8.2f %8.2f %10.2f  %s\n", cells[0], theirs, ours,
		       larger, right ? "equal" : "DIFFER");
		nr_wrong += !right;
		large += ours;
		extra += larger;
		peer += theirs;
	}
	fclose(table);
	printf("%-16s %8.2f %8.2f %10.2f\n", "In all", peer, large, extra);
	printf("Kernels whose counts differ: %u", nr_wrong);
	met &= verdict(nr_wrong, 0);
	printf("LARGE over HayStack: %.3f", large / peer);
	met &= verdict(large / peer, 0.2);
	printf("EXTRALARGE over LARGE: %.2f", extra / large);
	met &= verdict(extra / large, 3);
	printf("Peak memory in MiB: %.0f", cost_so_far().mib);
	met &= verdict(cost_so_far().mib, 1024);
	return !met;
}

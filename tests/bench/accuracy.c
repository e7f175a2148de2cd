// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Records a stream of reads with the module's defaults. Holds its curve against
 * exact LRU, and against the device reads under other memory limits.
 */
#include <unistd.h>

#include "bench/verdict.h"
#include "lib/guest.h"
#include "lib/pattern.h"
#include "lib/truth.h"
#include "model/lru.h"
#include "util/alloc.h"

#define PAGES (64 * PAGES_PER_MIB)
#define LENGTH (6 * PAGES)
#define NR_SIZES 16
#define NR_PARTS 32
#define CGROUP "/bench"
#define NO_LIMIT (1024 * PAGES_PER_MIB)

struct run {
	struct curve curve;
	double one_in;
	double cache_pages;
	double read_ratio;
};

/* From a cold cache, in a new cgroup. */
static struct run run_stream(int fd, const u32 *stream, long limit_pages)
{
	const struct subject *subject;
	struct run run = {};
	u64 reads;
	int part;

	evict(fd);
	load_module("");
	make_cgroup(CGROUP);
	set_memory_max(CGROUP, limit_pages * PAGE);
	enter_cgroup(CGROUP);
	reads = device_reads();
	for (part = 0; part < NR_PARTS; part++) {
		read_stream(fd, stream + part * (LENGTH / NR_PARTS),
			    LENGTH / NR_PARTS);
		/* Once the cache is full, reclaim works in bursts. */
		if (part >= NR_PARTS / 2)
			run.cache_pages += (double)memory_stat(CGROUP, "file") *
					   2 / NR_PARTS / PAGE;
	}
	run.read_ratio = (double)(device_reads() - reads) / LENGTH;
	enter_cgroup("/");

	subject = shown(CGROUP);
	run.one_in = LENGTH / (double)subject->reuse.samples;
	must(!lru_curve(&run.curve, subject));
	remove_cgroup(CGROUP);
	return run;
}

static bool against_lru(const char *name, const char *limit,
			const struct run *run, const struct truth *truth)
{
	double error = 100 * truth_error(truth, &run->curve);

	printf("%-8s exact LRU, %-10s (1 in %3.0f)  %17s %5.2f", name, limit,
	       run->one_in, "", error);
	return verdict(error, 2);
}

static bool against_kernel(const char *name, const struct curve *curve,
			   const struct run *runs, size_t count, bool is_lru)
{
	double error = 0;
	size_t i;

	printf("%-8s device reads, predicted - real:  ", name);
	for (i = 0; i < count; i++) {
		double off =
			100 * (curve_at(curve, runs[i].cache_pages).fetches -
			       runs[i].read_ratio);

		printf(" %+5.1f", off);
		error += fabs(off) / (double)count;
	}
	printf(" %5.2f", error);
	if (is_lru)
		return verdict(error, 3);
	puts("  no target");
	return true;
}

static bool measure(int fd, enum pattern pattern)
{
	static const long limits_mib[] = { 16, 32, 52 };
	autofree u32 *stream = pattern_stream(pattern, PAGES, LENGTH, 1);
	struct truth truth = truth_of(stream, LENGTH, PAGES, NR_SIZES);
	struct run unlimited = run_stream(fd, stream, NO_LIMIT);
	struct run limited[ARRAY_SIZE(limits_mib)];
	const char *name = pattern_names[pattern];
	bool met = true;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(limited); i++)
		limited[i] =
			run_stream(fd, stream, limits_mib[i] * PAGES_PER_MIB);
	met &= against_lru(name, "no limit", &unlimited, &truth);
	met &= against_lru(name, "a quarter", limited, &truth);
	met &= against_kernel(name, &unlimited.curve, limited,
			      ARRAY_SIZE(limited), pattern != PATTERN_HOT_SCAN);

	curve_free(&unlimited.curve);
	for (i = 0; i < ARRAY_SIZE(limited); i++)
		curve_free(&limited[i].curve);
	return met;
}

int main(void)
{
	enum pattern pattern;
	bool met = true;
	int fd;

	require_guest();
	fd = make_file("/mnt/ext4/data", PAGES);
	puts("Mean error in points of miss ratio");
	for (pattern = 0; pattern < NR_PATTERNS; pattern++)
		met &= measure(fd, pattern);
	return !met;
}

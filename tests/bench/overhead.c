// SPDX-License-Identifier: GPL-2.0-or-later
/* Instructions that the module adds to a cached read. Needs --icount. */
#include <unistd.h>

#include "bench/verdict.h"
#include "lib/guest.h"
#include "lib/pattern.h"
#include "sys/clock.h"
#include "util/alloc.h"

#define PAGES (256 * PAGES_PER_MIB)
/* The first cuts of the rate count too, and a longer run would hide them. */
#define INSTRUCTIONS 1e9

struct read_size {
	long pages;
	double most_percent;
	size_t reads;
	double bare;
};

static double instructions_per_read(int fd, long pages, size_t reads)
{
	autofree u32 *stream =
		pattern_stream(PATTERN_UNIFORM, PAGES / pages, reads, 1);
	static char buffer[16 * PAGE];
	double began_ns = 1e9 * clock_now_s();
	size_t i;

	for (i = 0; i < reads; i++)
		must(pread(fd, buffer, pages * PAGE, stream[i] * pages * PAGE) >
		     0);
	return (1e9 * clock_now_s() - began_ns) / (double)reads;
}

static bool measure(int fd, const struct read_size *size, const char *cgroup)
{
	double loaded, percent;
	const struct subject *host;

	load_module("");
	enter_cgroup(cgroup);
	loaded = instructions_per_read(fd, size->pages, size->reads);
	enter_cgroup("/");
	host = shown("/");
	percent = 100 * (loaded / size->bare - 1);
	printf("%3ld KiB %-7s %8.0f %8.0f %7.0f %6.2f%%", size->pages * 4,
	       cgroup, size->bare, loaded,
	       (double)host->reuse.sampled / (double)host->reuse.samples,
	       percent);
	return verdict(percent, size->most_percent);
}

int main(void)
{
	struct read_size sizes[] = { { 1, 7, 0, 0 }, { 16, 5, 0, 0 } }, *size;
	bool met = true;
	int fd;

	unload_module();
	fd = make_file("/mnt/ext4/data", PAGES);
	read_pages(fd, 0, PAGES);
	/* The second use of a page costs more than later ones. */
	read_pages(fd, 0, PAGES);
	make_cgroup("/a");
	make_cgroup("/a/b");
	for (size = sizes; size < sizes + ARRAY_SIZE(sizes); size++) {
		size->bare = instructions_per_read(fd, size->pages,
						   200000 / size->pages);
		size->reads = (size_t)(INSTRUCTIONS / size->bare);
	}

	puts("   Read Cgroup      Bare   Loaded  1 in N   Added");
	for (size = sizes; size < sizes + ARRAY_SIZE(sizes); size++) {
		met &= measure(fd, size, "/");
		met &= measure(fd, size, "/a/b");
	}
	return !met;
}

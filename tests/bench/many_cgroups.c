// SPDX-License-Identifier: GPL-2.0-or-later
/* Instructions per cached read, as other cgroups fill the table. Needs --icount. */
#include <unistd.h>

#include "bench/verdict.h"
#include "lib/guest.h"
#include "lib/pattern.h"
#include "sys/clock.h"
#include "util/alloc.h"

#define PAGES 4096
#define READS 100000
#define ONE_IN_100_PPB 10000000

static double instructions_per_read(int fd, const char *cgroup,
				    const u32 *stream)
{
	double began_s;

	enter_cgroup(cgroup);
	began_s = clock_now_s();
	read_stream(fd, stream, READS);
	return 1e9 * (clock_now_s() - began_s) / READS;
}

int main(void)
{
	static const int counts[] = { 1, 256, 4096 };
	autofree u32 *stream = pattern_stream(PATTERN_UNIFORM, PAGES, READS, 1);
	int fd, made = 0;
	double alone = 0;
	bool met = true;
	char name[16];
	size_t i;

	load_module("memory_mib=512");
	set_control("fixed_rate_ppb", ONE_IN_100_PPB);
	fd = make_file("/mnt/ext4/data", PAGES);
	read_stream(fd, stream, READS);
	/* Else the memory controller's own work would grow with their number. */
	write_text(CGROUPS "/cgroup.subtree_control", "-memory -io");

	puts("Cgroups  Instructions  Ratio");
	for (i = 0; i < ARRAY_SIZE(counts); i++) {
		double cost;

		while (made < counts[i]) {
			snprintf(name, sizeof(name), "/%d", made++);
			make_cgroup(name);
			enter_cgroup(name);
			read_pages(fd, 0, PAGES_PER_MIB / 8);
		}
		must((int)get_control("cgroups") == made);
		cost = instructions_per_read(fd, name, stream);
		alone = alone ?: cost;
		printf("%7d %13.0f %6.3f", made, cost, cost / alone);
		met &= verdict(cost / alone, 1.01);
	}
	return !met;
}

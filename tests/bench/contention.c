// SPDX-License-Identifier: GPL-2.0-or-later
/* Cached reads on every CPU at once: without the module, and with it. */
#include <sched.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/guest.h"
#include "sys/clock.h"
#include "util/alloc.h"

#define PAGES 1024
#define SECONDS 4

static void read_on(int cpu, int fd, u64 *reads)
{
	double end_s = clock_now_s() + SECONDS;
	cpu_set_t only;
	long page;

	CPU_ZERO(&only);
	CPU_SET(cpu, &only);
	must(!sched_setaffinity(0, sizeof(only), &only));
	while (clock_now_s() < end_s) {
		for (page = 0; page < PAGES; page++)
			read_pages(fd, page, 1);
		__atomic_fetch_add(reads, PAGES, __ATOMIC_RELAXED);
	}
	_exit(0);
}

/* A file each, so that the module's lock is all that they share. */
static double reads_per_second(const int *fds, int nr_cpus)
{
	u64 *reads = mmap(NULL, PAGE, PROT_READ | PROT_WRITE,
			  MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	double began_s = clock_now_s();
	int cpu, status;

	fflush(stdout);
	for (cpu = 0; cpu < nr_cpus; cpu++) {
		if (!fork())
			read_on(cpu, fds[cpu], reads);
	}
	while (wait(&status) > 0)
		must(!status);
	return (double)*reads / (clock_now_s() - began_s);
}

static void measure(const int *fds, int nr_cpus, u64 rate_ppb, double bare)
{
	double loaded;

	load_module("");
	set_control("fixed_rate_ppb", rate_ppb);
	loaded = reads_per_second(fds, nr_cpus);
	printf("%15.2f %8.0f %7.0f", loaded / bare,
	       (double)get_control("busy_ns") /
		       (double)shown("/")->reuse.samples,
	       subject_references(shown("/")) /
		       (double)shown("/")->reuse.samples);
}

int main(void)
{
	int most = (int)sysconf(_SC_NPROCESSORS_ONLN), nr_cpus;
	autofree int *fds = xcalloc(most, sizeof(*fds));

	require_guest();
	for (nr_cpus = 0; nr_cpus < most; nr_cpus++) {
		autofree char *path = xasprintf("/mnt/ext4/%d", nr_cpus);

		fds[nr_cpus] = make_file(path, PAGES);
		read_pages(fds[nr_cpus], 0, PAGES);
	}
	puts("               Adaptive rate                   Every page");
	puts("CPUs  Reads to bare  ns each  1 in N  Reads to bare  ns each  1 in N");
	for (nr_cpus = 1; nr_cpus <= most; nr_cpus *= 2) {
		double bare;

		unload_module();
		bare = reads_per_second(fds, nr_cpus);
		printf("%4d", nr_cpus);
		measure(fds, nr_cpus, 0, bare);
		measure(fds, nr_cpus, EVERY_PAGE_PPB, bare);
		putchar('\n');
	}
	return 0;
}

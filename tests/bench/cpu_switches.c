// SPDX-License-Identifier: GPL-2.0-or-later
/* Instructions that the CPU sampler adds to a sleep and a wakeup. Needs --icount. */
#include <stdlib.h>
#include <unistd.h>

#include "lib/guest.h"
#include "sys/clock.h"
#include "util/alloc.h"
#include "util/file.h"

#define TARGET "/switching"
#define ROUNDS 5000

/* Passes a byte to a process in the target's cgroup, and back. */
static void print_round_trip(void)
{
	int there[2], back[2], i;
	double start_s = 0;
	char byte = 0;

	must(!pipe(there) && !pipe(back));
	if (!fork()) {
		close(there[1]);
		must(!file_write_value(CGROUPS TARGET, "cgroup.procs", 0));
		while (read(there[0], &byte, 1) == 1)
			must(write(back[1], &byte, 1) == 1);
		_exit(0);
	}
	for (i = 0; i <= ROUNDS; i++) {
		must(write(there[1], &byte, 1) == 1 &&
		     read(back[0], &byte, 1) == 1);
		if (!i)
			start_s = clock_now_s();
	}
	printf("%.0f", 1e9 * (clock_now_s() - start_s) / ROUNDS);
}

int main(int argc, char **argv)
{
	autofree char *self = realpath("/proc/self/exe", NULL);

	require_guest();
	if (argc > 1) {
		print_round_trip();
		return 0;
	}
	make_cgroup(TARGET);
	must_run("%s run", self);
	printf("A round trip through pipes takes %s instructions,", ran.out);
	must_run("cachefit record --cpu --cgroup " TARGET
		 " -o /tmp/out.json -- %s run",
		 self);
	printf(" and %ld while one end is sampled.\n",
	       strtol(ran.out, NULL, 10));
	return 0;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_SAMPLE_SELFTEST_H
#define CACHEFIT_CPU_SAMPLE_SELFTEST_H

/* The CPU sampler's self-test: it watches a word of its own. */

#include "cpu/estimate/burst.h"
#include "cpu/sample/programs.h"

#define BOOT_UNIFIED "Boot with systemd.unified_cgroup_hierarchy=1."
#define LACKEY_INSTEAD                                                        \
	"A trace gives an exact profile anywhere: valgrind --tool=lackey "    \
	"--trace-mem=yes --log-file=TRACE COMMAND, and then cachefit import " \
	"TRACE -o FILE."

struct obstacle {
	char *detail;
	const char *remedy;
};

/* @trap_ns is what one trap costs the thread that meets it. */
struct selftest {
	volatile u64 line[LINE_BYTES / WORD_BYTES]
		__attribute__((aligned(LINE_BYTES)));
	struct programs programs;
	char *cgroup_mount;
	double trap_ns;
};

/*
 * Leaves the programs loaded, for @process or with 0 for any. A failure fills in
 * @obstacle, whose detail the caller frees. Either way selftest_end() follows.
 */
int selftest_run(struct selftest *selftest, pid_t process,
		 struct obstacle *obstacle);
void selftest_end(struct selftest *selftest);

/* What to do about an error from perf_event_open() or bpf(). */
const char *selftest_remedy(int error);

#endif

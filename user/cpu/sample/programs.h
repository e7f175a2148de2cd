/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_SAMPLE_PROGRAMS_H
#define CACHEFIT_CPU_SAMPLE_PROGRAMS_H

/* The CPU sampler's BPF programs, and the memory that they share with the tool. */

#include <sys/types.h>

#include <cachefit/portable.h>
#include <cachefit/watch.h>

enum program {
	ON_TIMER,
	ON_PMU,
	ON_TRAP
};

struct programs {
	struct sampler_bpf *skeleton;
	struct cachefit_cpu *cpus;
	int nr_cpus;
	struct cachefit_watch *watches;
	u64 *clock_ns;
	u64 *stalled_ns;
	u32 *from_pmu;
	char *verifier_log;
};

/* These leave the cause of a failure in errno. @process is 0 for any. */
int programs_load(struct programs *programs, pid_t process);
/* Why the kernel's verifier refused the last load, or NULL if it did not. */
const char *programs_objection(struct programs *programs);
/* Returns a descriptor that keeps the program attached. */
int programs_attach(const struct programs *programs, enum program program,
		    int event, u64 cookie);
/* Makes @event the clock of @cpu. */
int programs_set_timer(const struct programs *programs, int cpu, int event);
void programs_unload(struct programs *programs);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cpu/sample/events.h"
#include "cpu/sample/selftest.h"
#include "sys/mounts.h"
#include "util/alloc.h"
#include "util/file.h"

#define KERNEL_BTF "/sys/kernel/btf/vmlinux"
/* PROC_PID_INIT_INO in include/linux/proc_ns.h. */
#define FIRST_PID_NAMESPACE 0xeffffffcU
#define TIMED_TRAPS 16
#define IDLE_PERIOD_NS 1e9

struct attempt {
	struct selftest *selftest;
	struct obstacle *obstacle;
	int err;
};

static printf_like(3) int blocked(struct obstacle *obstacle, const char *remedy,
				  const char *format, ...)
{
	obstacle->remedy = remedy;
	obstacle->detail = format_arguments(format);
	return -1;
}

const char *selftest_remedy(int error)
{
	if (error == EPERM || error == EACCES)
		return "Run it as root, on the host and not in a container, with the kernel not locked down for confidentiality. " LACKEY_INSTEAD;
	if (error == ENOSPC)
		return "It needs all four debug registers: end any debugger, or other 'cachefit record --cpu', that holds one. " LACKEY_INSTEAD;
	if (error == EMFILE)
		return "It needs up to 17 open files for each CPU: raise the hard limit, which 'ulimit -Hn' shows.";
	return LACKEY_INSTEAD;
}

static int refused(struct obstacle *obstacle, const char *what)
{
	int error = errno;

	return blocked(obstacle, selftest_remedy(error), "cannot %s: %s", what,
		       error == ENOSPC ? "the debug registers are in use" :
					 strerror(error));
}

/* Some hypervisors accept a watchpoint, and never tell the hardware. */
static int try_watchpoint(struct selftest *selftest, struct obstacle *obstacle)
{
	int fd = watchpoint_open(selftest->line);
	u64 traps = 0;

	if (fd < 0)
		return refused(obstacle, "set a watchpoint");
	ioctl(fd, PERF_EVENT_IOC_ENABLE, 0);
	selftest->line[0]++;
	if (read(fd, &traps, sizeof(traps)) < 0)
		traps = 0;
	close(fd);
	if (traps)
		return 0;
	return blocked(
		obstacle, LACKEY_INSTEAD,
		"watchpoints can be set on this machine, but never fire");
}

static int load_programs(struct selftest *selftest, pid_t process,
			 struct obstacle *obstacle)
{
	const char *objection;

	if (!programs_load(&selftest->programs, process))
		return 0;
	objection = programs_objection(&selftest->programs);
	if (!objection)
		return refused(obstacle, "load the BPF programs");
	return blocked(
		obstacle,
		"Unless the kernel is locked down for confidentiality, report this with its release. " LACKEY_INSTEAD,
		"the kernel refuses the BPF programs: %s", objection);
}

static int check_architecture(struct obstacle *obstacle)
{
#ifdef __x86_64__
	return 0;
#else
	return blocked(obstacle, LACKEY_INSTEAD, "the sampler needs x86-64");
#endif
}

static int check_kernel(struct obstacle *obstacle)
{
	struct stat status;

	if (!stat("/proc/self/ns/pid", &status) &&
	    status.st_ino != FIRST_PID_NAMESPACE)
		return blocked(
			obstacle,
			"Run it on the host, and name the container with --cgroup.",
			"process ids in this container are not the kernel's");
	if (access(KERNEL_BTF, R_OK))
		return blocked(
			obstacle,
			"Boot a kernel with CONFIG_DEBUG_INFO_BTF, as Debian's are. " LACKEY_INSTEAD,
			"the kernel has no BTF: " KERNEL_BTF " is missing");
	return 0;
}

/* Events follow a cgroup of version 2 only if version 1 does not hold them. */
static int check_cgroups(const struct selftest *selftest,
			 struct obstacle *obstacle)
{
	autofree char *own = file_read_small("/proc/self/cgroup");

	if (!selftest->cgroup_mount)
		return blocked(obstacle, BOOT_UNIFIED " " LACKEY_INSTEAD,
			       "cgroup v2 is not mounted");
	if (own && strstr(own, ":perf_event:"))
		return blocked(obstacle, BOOT_UNIFIED " " LACKEY_INSTEAD,
			       "cgroup v1 holds the perf_event controller");
	return 0;
}

/* The programs' clock shows what a trap costs, as a watch would see it. */
static void time_traps(struct selftest *selftest)
{
	const volatile u64 *clock_ns = selftest->programs.clock_ns;
	unsigned int i;

	selftest->trap_ns = INFINITY;
	for (i = 0; i < TIMED_TRAPS; i++) {
		u64 before_ns = *clock_ns;

		selftest->line[0] = i;
		if (*clock_ns > before_ns)
			selftest->trap_ns =
				fmin(selftest->trap_ns,
				     (double)(*clock_ns - before_ns));
	}
}

/* Each word must be reported in its turn, and trap no more than it may. */
static bool watch_works(struct selftest *selftest, struct events *events,
			const struct aim *aim)
{
	volatile struct cachefit_watch *watch = &selftest->programs.watches[1];
	volatile u64 *traps = events->state->traps;
	unsigned int i;

	time_traps(selftest);
	for (i = WORD_NEXT; i < CACHEFIT_WATCHED_WORDS; i++) {
		size_t word = aim->words[i] % LINE_BYTES / WORD_BYTES;

		selftest->line[word] = i;
		/* An interrupt turns it off, and a real CPU's takes a moment. */
		sched_yield();
		selftest->line[word] = i;
		if (traps[i] != 1)
			return false;
	}
	return traps[WORD_SAMPLED] == 1 + TIMED_TRAPS && watch->started_ns &&
	       watch->touched_ns[WORD_OPPOSITE] > watch->started_ns &&
	       isfinite(selftest->trap_ns);
}

static int try_programs(struct selftest *selftest, struct events *events,
			struct obstacle *obstacle)
{
	struct aim aim;

	aim_at(&aim, (uintptr_t)selftest->line);
	if (events_open(events, &selftest->programs, sched_getcpu(), NO_CGROUP,
			&(struct pmu){}) ||
	    events_start(events, IDLE_PERIOD_NS) || events_arm(events, &aim, 1))
		return refused(obstacle, "set four watchpoints");
	/* Only the programs can name this address space: a trap shows it. */
	selftest->line[0] = 0;
	selftest->programs.watches[1] = (struct cachefit_watch){
		.serial = 1,
		.space = __atomic_load_n(&events->state->trapped_space,
					 __ATOMIC_SEQ_CST),
		.thread = gettid(),
		.ahead = 1,
	};
	aim.traps[WORD_SAMPLED] = TIMED_TRAPS - 1;
	if (events_arm(events, &aim, 1) || !watch_works(selftest, events, &aim))
		return blocked(obstacle, LACKEY_INSTEAD,
			       "watchpoints fire, but not as they should");
	return 0;
}

/* In a thread of its own, so that a command inherits none of its settings. */
static void *attempt_watch(void *data)
{
	struct sched_param priority = { .sched_priority = 1 };
	struct attempt *attempt = data;
	struct events events = {};
	cpu_set_t here;

	CPU_ZERO(&here);
	CPU_SET(sched_getcpu(), &here);
	if (sched_setaffinity(0, sizeof(here), &here) ||
	    sched_setscheduler(0, SCHED_FIFO, &priority))
		attempt->err = blocked(
			attempt->obstacle,
			"It needs CAP_SYS_NICE, and a cgroup that is allowed real-time tasks. " LACKEY_INSTEAD,
			"cannot run a real-time thread: %m");
	else
		attempt->err = try_programs(attempt->selftest, &events,
					    attempt->obstacle);
	events_close(&events);
	return NULL;
}

int selftest_run(struct selftest *selftest, pid_t process,
		 struct obstacle *obstacle)
{
	struct attempt attempt = { selftest, obstacle, 0 };
	pthread_t thread;

	*selftest =
		(struct selftest){ .cgroup_mount = mount_point_of("cgroup2") };
	if (check_architecture(obstacle) ||
	    try_watchpoint(selftest, obstacle) || check_kernel(obstacle) ||
	    check_cgroups(selftest, obstacle))
		return -1;
	if (load_programs(selftest, process, obstacle))
		return -1;
	errno = pthread_create(&thread, NULL, attempt_watch, &attempt);
	if (errno)
		return refused(obstacle, "start a thread");
	pthread_join(thread, NULL);
	selftest->programs.watches[1] = (struct cachefit_watch){};
	*selftest->programs.clock_ns = 0;
	return attempt.err;
}

void selftest_end(struct selftest *selftest)
{
	programs_unload(&selftest->programs);
	free(selftest->cgroup_mount);
	selftest->cgroup_mount = NULL;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* record --cpu on a live machine. tests/counted has its accuracy. */
#include "selftests/selftest.h"

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include "cpu/sample/events.h"
#include "cpu/sample/sampler.h"
#include "lib/cpu_workload.h"
#include "util/file.h"

/* Under the sanitizers, loading BPF takes seconds in an emulator. */
#define PLAIN "\"$TOP\"/build/cachefit "
#define RECORD "record --cpu --json -o out.json "
#define BUSY "workload random 1024 "
/* For a script: start OPTION... records, and inside CGROUP COMMAND... runs. */
#define STEPS                                                                  \
	"start() { rm -f log out.json; " PLAIN RECORD "\"$@\" >result 2>log &" \
	" pid=$!; until grep -qs Ctrl-C log;"                                  \
	" do kill -0 $pid || exit; sleep 0.1; done; };"                        \
	" finish() { kill -INT $pid; wait $pid && cat result; };"              \
	" inside() (echo 0 >" CGROUPS "$1/cgroup.procs; shift; exec \"$@\"); "
/* Of the samples, the most that a shell and its children take to start. */
#define STARTUP_SHARE 0.45
#define SECOND_CPU "/sys/devices/system/cpu/cpu1/online"

static const char *self;

static double lines_watched(void)
{
	const char *method = json_string_value(result_at("subjects.0.method"));
	const char *samples = method ? strstr(method, "samples, ") : NULL;

	return samples ? strtod(samples + strlen("samples, "), NULL) : NAN;
}

TEST(a_command_may_fork_exec_and_be_killed)
{
	EXPECT_EXIT(1,
		    "cachefit " RECORD "--rate 0.0000005 -- sh -c '%s " BUSY
		    "1 & (exec %s " BUSY "1); wait; kill -KILL $$'",
		    self, self);
	EXPECT_SAYS(ran.err, "ended by a signal");
	EXPECT_FALSE(says(ran.err, "not sampled"));
	EXPECT_TRUE(lines_watched() >= 10);
	EXPECT_EXIT(2, "ls -d " CGROUPS "/cachefit-*");
	EXPECT_RUNS(PLAIN "curve out.json --json --sizes 64");
	/* Lines come back sooner than a trap ends; the error must allow for it. */
	EXPECT_TRUE(result("points.0.miss_ratio") > 0);
	EXPECT_NEAR(1 - 64.0 / 1024, result("points.0.miss_ratio"),
		    result("points.0.error") + STARTUP_SHARE);
}

TEST(a_process_is_sampled_with_later_threads_and_without_its_neighbours)
{
	const char *cgroup = new_cgroup();

	enter_cgroup(cgroup);
	EXPECT_RUNS(
		STEPS
		"mkfifo go; (read x <go; exec %s " BUSY "1 2) &"
		" start --rate 0.0000005 --pid $!; echo >go; wait $pid; cat result",
		self);
	EXPECT_STREQ("process",
		     json_string_value(result_at("subjects.0.kind")));
	EXPECT_TRUE(lines_watched() >= 10);

	EXPECT_RUNS(
		STEPS
		"sleep 1h & job=$!; until grep -q sleep /proc/$job/comm; do :; done;"
		" start --pid $job; %s " BUSY "0.2; finish; kill $job",
		self);
	EXPECT_IS(0, result("subjects.0.references"));
	EXPECT_SAYS(ran.out, "too few samples for a curve");
	enter_cgroup("/");
}

TEST(a_killed_recorder_leaves_the_target_running_and_the_registers_free)
{
	const char *cgroup = new_cgroup();

	EXPECT_RUNS(STEPS
		    "rm -f run; start --cgroup %s; " PLAIN
		    "doctor --cpu >second;"
		    " inside %s %s " BUSY "0.5 & job=$!;"
		    " sleep 0.2; kill -KILL $pid; wait $job && cat run second",
		    cgroup, cgroup, self);
	EXPECT_TRUE(strtod(ran.out, NULL) > 0);
	EXPECT_SAYS(ran.out, "debug registers are in use");
	EXPECT_RUNS("for try in $(seq 20); do " PLAIN
		    "doctor --cpu && exit; sleep 1; done; false");
	EXPECT_SAYS(ran.out, "not yet run on hardware");
}

TEST(what_runs_while_the_recorder_is_stopped_is_left_out_with_a_warning)
{
	const char *cgroup = new_cgroup();

	EXPECT_RUNS(STEPS "start --rate 0.0000005 --cgroup %s;"
			  " kill -STOP $pid; inside %s %s " BUSY "2;"
			  " kill -CONT $pid; inside %s %s " BUSY "0.2; finish",
		    cgroup, cgroup, self, cgroup, self);
	EXPECT_SAYS(ran.out, "CPU time was not sampled");
	EXPECT_TRUE(result("subjects.0.samples") >= 10);
}

TEST(a_cpu_that_comes_online_is_missed_with_a_warning)
{
	const char *cgroup = new_cgroup();

	EXPECT_RUNS(STEPS
		    "start --cgroup %s; for on in 0 1; do echo $on >" SECOND_CPU
		    "; done;"
		    " inside %s taskset -c 1 %s " BUSY "2; finish",
		    cgroup, cgroup, self);
	EXPECT_SAYS(ran.out, "CPU time was not sampled");
}

TEST(a_recording_ends_though_a_real_time_task_holds_a_cpu)
{
	EXPECT_RUNS(
		STEPS
		"taskset -pc 0 $$ >/dev/null; start --cgroup %s;"
		" taskset -c 1 chrt -f 50 sh -c ': >hog; while :; do :; done' & hog=$!;"
		" until [ -e hog ]; do sleep 0.1; done; kill -INT $pid;"
		" timeout 60 sh -c 'until [ -s out.json ]; do sleep 0.2; done';"
		" saved=$?; kill $hog; wait; exit $saved",
		new_cgroup());
}

TEST(the_rate_stays_below_that_at_which_the_kernel_throttles)
{
	EXPECT_RUNS(
		"limit=/proc/sys/kernel/perf_event_max_sample_rate; was=$(cat $limit);"
		" echo 1000 >$limit; " PLAIN RECORD "--rate 0.00001 -- true;"
		" echo $was >$limit");
	EXPECT_SAYS(ran.err, "one sample in 2");
}

/* As some hypervisors do, this accepts a watchpoint and never turns it on. */
static void ignore_enabling(void)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS,
			 offsetof(struct seccomp_data, nr)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_ioctl, 0, 3),
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS,
			 offsetof(struct seccomp_data, args[1])),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, PERF_EVENT_IOC_ENABLE, 0,
			 1),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
	};
	struct sock_fprog filter = { ARRAY_SIZE(code), code };

	must(!prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter));
}

TEST(each_obstacle_is_named_with_what_to_do_instead)
{
	write_text("out.json", "precious");
	EXPECT_REFUSED(
		1, "has no BTF",
		"unshare -m sh -c 'mount -t tmpfs none /sys/kernel/btf && " PLAIN
			RECORD "-- touch started'");
	EXPECT_SAYS(ran.err, "lackey");
	EXPECT_REFUSED(1, "Run it as root",
		       "setpriv --bounding-set -all " PLAIN RECORD
		       "-- touch started");
	EXPECT_REFUSED(1, "no process 4194000", PLAIN RECORD "--pid 4194000");
	ignore_enabling();
	EXPECT_REFUSED(1, "never fire", PLAIN RECORD "-- touch started");
	EXPECT_SAYS(ran.err, "lackey");
	EXPECT_EXIT(1, "cat out.json* started");
	EXPECT_STREQ("precious", ran.out);
}

TEST(the_verifiers_reason_is_passed_on)
{
	must_run(
		"sed s/task_struct/lost_struct/g /sys/kernel/btf/vmlinux >btf");
	EXPECT_REFUSED(
		1, "refuses the BPF programs: failed to resolve",
		"unshare -m sh -c 'mount --bind btf /sys/kernel/btf/vmlinux && " PLAIN
			RECORD "-- true'");
	EXPECT_SAYS(ran.err, "task_struct");
}

TEST(a_pmu_that_cannot_be_opened_gives_way_to_the_timer)
{
	EXPECT_REFUSED(1, "no PMU here", PLAIN RECORD "--source pmu -- true");
	must_run("mkdir -p pmu/ibs_op/format && echo 9999 >pmu/ibs_op/type &&"
		 " echo config:19 >pmu/ibs_op/format/cnt_ctl");
	EXPECT_RUNS("unshare -m sh -c 'mount --bind pmu " PMU_DEVICES
		    " && " PLAIN RECORD "-- true'");
	EXPECT_SAYS(ran.err, "AMD IBS is not available");
	EXPECT_SAYS(ran.out, "cpu-clock");
}

/* Software events stand in for a PMU's. Those for page faults have addresses. */
static struct pmu stand_in(u64 config, u64 period)
{
	return (struct pmu){ "a stand-in",
			     1,
			     { { .type = PERF_TYPE_SOFTWARE,
				 .config = config,
				 .sample_type = PERF_SAMPLE_ADDR,
				 .sample_period = period } } };
}

static char *fresh_pages(size_t count)
{
	char *pages = mmap(NULL, count * PAGE, PROT_READ | PROT_WRITE,
			   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	must(pages != MAP_FAILED &&
	     !madvise(pages, count * PAGE, MADV_NOHUGEPAGE));
	return pages;
}

static void sample_self(struct events *events, const struct programs *programs,
			struct pmu pmu)
{
	must(!events_open(events, programs, sched_getcpu(), NO_CGROUP, &pmu) &&
	     !events_start(events, SAMPLER_MAX_PERIOD_NS));
}

TEST(the_pmus_program_takes_only_user_samples_with_an_address)
{
	int zeroes = open("/dev/zero", O_RDONLY | O_CLOEXEC);
	volatile char *pages;
	volatile struct cachefit_cpu *state;
	struct programs programs;
	struct events events;
	cpu_set_t here;

	CPU_ZERO(&here);
	CPU_SET(sched_getcpu(), &here);
	must(!sched_setaffinity(0, sizeof(here), &here));
	must(!programs_load(&programs, getpid()));
	*programs.from_pmu = true;
	sample_self(&events, &programs,
		    stand_in(PERF_COUNT_SW_CPU_CLOCK, 1000000));
	state = events.state;
	cpu_workload_run(&(struct cpu_pattern){ RANDOM_WORDS, 64 }, 0.05);
	EXPECT_EQ(0, state->pending);
	events_close(&events);

	/* From here on, only the two fresh pages can fault. */
	must(!mlockall(MCL_CURRENT));
	pages = fresh_pages(2);
	sample_self(&events, &programs, stand_in(PERF_COUNT_SW_PAGE_FAULTS, 1));
	state->pending = 0;
	state->weight = 0;
	must(read(zeroes, (char *)pages, 1) == 1);
	pages[PAGE + 100] = 1;
	EXPECT_EQ((uintptr_t)pages + PAGE + 100, state->tick.address);
	EXPECT_EQ(1, state->tick.weight);
	EXPECT_EQ(gettid(), state->tick.thread);
}

TEST(a_pmus_addresses_are_watched_in_the_same_pipeline)
{
	struct sampler sampler = { .pmu = stand_in(PERF_COUNT_SW_PAGE_FAULTS,
						   1),
				   .fixed_period_ns = 1e7 };
	const char *cgroup = new_cgroup();
	autofree char *folder = xasprintf(CGROUPS "%s", cgroup);
	size_t seen = 0, i;
	struct obstacle obstacle;

	must(!selftest_run(&sampler.selftest, 0, &obstacle) &&
	     !sampler_start(&sampler, folder));
	if (!fork()) {
		volatile char *pages = fresh_pages(200);

		must(!file_write_value(folder, "cgroup.procs", 0));
		/* The fault comes before the access, so that is the reuse. */
		for (i = 0; i < 200; i++) {
			pages[i * PAGE] = 1;
			usleep(2000);
		}
		_exit(0);
	}
	must(wait(NULL) > 0);
	sampler_stop(&sampler);
	for (i = 0; i < sampler.log.nr_watches; i++)
		seen += sampler.log.watches[i].outcome != CENSORED;
	EXPECT_TRUE(sampler.log.references > 150 &&
		    sampler.log.references < 260)
	TH_LOG("%g references", sampler.log.references);
	EXPECT_GT(seen, 20);
	/* A software event never has to wait for a counter. */
	EXPECT_TRUE(sampler.coverage.pmu_wanted_ns > 0);
	EXPECT_NEAR(1,
		    sampler.coverage.pmu_counted_ns /
			    sampler.coverage.pmu_wanted_ns,
		    0.01);
}

CPU_WORKLOAD_MAIN(self)

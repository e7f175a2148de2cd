// SPDX-License-Identifier: GPL-2.0-or-later
/* The tool on a live machine. */
#include "selftests/selftest.h"

#include "util/units.h"

#define PAGES 4096
#define DATA "/mnt/ext4/data"
#define SCAN "dd status=none if=" DATA " of=/dev/null bs=1M"
#define RECORD "cachefit record -o out.json "
/* A program's own code and libraries are references too. */
#define CODE_PAGES 1500

/* Starts a recorder, and waits until it records. */
#define START(options)                                \
	"rm -f log; " RECORD options                  \
	" 2>log & pid=$!; until grep -qs Ctrl-C log;" \
	" do kill -0 $pid || exit; sleep 0.1; done; "

TEST(doctor_says_ready_only_with_the_module)
{
	unload_module();
	EXPECT_EXIT(1, "cachefit doctor --json");
	EXPECT_IS(false, result("ready"));
	EXPECT_REFUSED(1, "modprobe cachefit", RECORD "--duration 1s");
	EXPECT_EXIT(
		1,
		"unshare -m sh -c 'mount -t tmpfs none /sys/module &&"
		" echo Y | install -D /dev/stdin /sys/module/module/parameters/sig_enforce &&"
		" cachefit doctor'");
	EXPECT_SAYS(ran.out, "mokutil --import");
	load_module("");
	EXPECT_RUNS("cachefit doctor");
}

TEST(a_command_is_measured_alone)
{
	make_file(DATA, PAGES);
	EXPECT_RUNS("while " SCAN " count=1; do :; done & " RECORD
		    "--rate 1 -- sh -c 'for i in 1 2 3 4; do " SCAN
		    "; done'; kill $!");
	EXPECT_IS(0, get_control("fixed_rate_ppb"));
	EXPECT_EXIT(2, "ls -d " CGROUPS "/cachefit-*");

	EXPECT_RUNS("cachefit curve out.json --json --sizes 12M,24M");
	EXPECT_IS(false, result("sampled"));
	EXPECT_NEAR(4 * PAGES, result("reads"), 50);
	EXPECT_NEAR(PAGES, result("points.1.misses"), CODE_PAGES);
	EXPECT_NEAR(3 * PAGES,
		    result("points.0.misses") - result("points.1.misses"),
		    2 * CODE_PAGES);
}

TEST(a_failed_command_fails_and_keeps_the_profile)
{
	EXPECT_EXIT(1, "rm -f out.json; " RECORD "-- sh -c 'exit 7'");
	EXPECT_SAYS(ran.err, "exit status 7");
	EXPECT_RUNS("cachefit curve out.json");
}

TEST(mistakes_show_before_recording_and_keep_the_old_file)
{
	write_text("out.json", "precious");
	EXPECT_REFUSED(1, "no cgroup /absent", RECORD "--cgroup absent");
	EXPECT_REFUSED(1, "cannot run absent", RECORD "-- absent");
	EXPECT_REFUSED(1, "absent/out: cannot write",
		       "cachefit record -o absent/out");
	EXPECT_RUNS("cat out.json*");
	EXPECT_STREQ("precious", ran.out);
}

TEST(ctrl_c_keeps_what_was_recorded_and_nothing_from_before)
{
	const char *cgroup = new_cgroup();

	read_in(cgroup, make_file(DATA, PAGES), 0, PAGES);
	EXPECT_RUNS(START("--duration 1h") "sh -c 'echo 0 >" CGROUPS
					   "%s/cgroup.procs; exec " SCAN "';"
					   " kill -INT $pid; wait $pid",
		    cgroup);
	EXPECT_RUNS("cachefit curve out.json --json --cgroup " CGROUPS "%s/",
		    cgroup);
	EXPECT_NEAR(PAGES, result("reads"), 20);
	EXPECT_RUNS("cachefit curve --json --cgroup %s", cgroup + 1);
	EXPECT_NEAR(2 * PAGES, result("reads"), 20);
	EXPECT_RUNS("cachefit plan out.json --budget 2000");
	EXPECT_SAYS(ran.out, "Plan for the host");
	EXPECT_SAYS(ran.out, "/mnt/ext4");
}

TEST(a_duration_or_a_process_ends_a_recording)
{
	const char *cgroup = new_cgroup();

	EXPECT_RUNS(RECORD "--duration 1s --json");
	EXPECT_STREQ("host", json_string_value(result_at("subjects.0.kind")));
	EXPECT_TRUE(result("subjects.0.seconds") >= 1);

	EXPECT_RUNS("sleep 1h & job=$!; echo $job >" CGROUPS
		    "%s/cgroup.procs; " START(
			    "--pid $job --json") "kill $job; wait $pid",
		    cgroup);
	EXPECT_STREQ(cgroup, json_string_value(result_at("subjects.0.name")));
}

TEST(an_unload_ends_a_recording_with_an_error)
{
	EXPECT_EXIT(
		1,
		START("") "rmmod cachefit; wait $pid; status=$?; cat log; exit $status");
	EXPECT_SAYS(ran.out, "was unloaded");
	load_module("");
}

TEST(a_killed_recorder_leaves_no_fixed_rate)
{
	int tries = 600;

	EXPECT_RUNS(START("--rate 0.5") RECORD
		    "--rate 1 --duration 1s; kill -KILL $pid");
	EXPECT_SAYS(ran.err, "fixed at 0.5 by another recording");
	EXPECT_IS(EVERY_PAGE_PPB / 2, get_control("fixed_rate_ppb"));
	while (get_control("fixed_rate_ppb") && --tries)
		usleep(100000);
	EXPECT_IS(0, get_control("fixed_rate_ppb"));
}

/* Records @work in a new cgroup, in this process, and plans for it. */
static void plan_for(void (*work)(int fd), double limit)
{
	const char *cgroup = new_cgroup();
	int fd = make_file(DATA, 2L * PAGES);
	pid_t recorder;

	set_memory_max(cgroup, (u64)limit);
	must_run(START("--rate 1 --cgroup %s") "echo $pid", cgroup);
	recorder = (pid_t)strtol(ran.out, NULL, 10);
	enter_cgroup(cgroup);
	work(fd);
	enter_cgroup("/");
	must_run("kill %d; until grep -q Saved log; do sleep 0.1; done",
		 recorder);
	write_text(
		"small.csv",
		"name,price,capacity,latency\nRAM,1,1MiB,1us\nDisk,0,1TB,5ms\n");
	must_run(
		"cachefit plan out.json --devices small.csv --budget 500 --json");
}

static void scan_once(int fd)
{
	read_pages(fd, 0, 2L * PAGES);
}

static void loop_beside_anonymous_memory(int fd)
{
	int pass;

	must(mmap(NULL, 8 << 20, PROT_READ | PROT_WRITE,
		  MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1,
		  0) != MAP_FAILED);
	make_file("/dev/shm/shared", 4 * PAGES_PER_MIB);
	for (pass = 0; pass < 4; pass++)
		read_pages(fd, 0, PAGES);
	/* Cache that is never used again, and that a generous limit lets stay. */
	read_pages(fd, PAGES, PAGES);
}

static void touch_mapped(int fd)
{
	must(mmap(NULL, 2 * PAGE * PAGES, PROT_READ, MAP_SHARED | MAP_POPULATE,
		  fd, 0) != MAP_FAILED);
}

static void read_directly(int fd)
{
	static char page[PAGE] __attribute__((aligned(PAGE)));
	int i;

	must(!fcntl(fd, F_SETFL, O_DIRECT));
	for (i = 0; i < 100; i++)
		must(pread(fd, page, PAGE, 0) == PAGE);
	must(!fcntl(fd, F_SETFL, 0));
	read_pages(fd, 0, 100);
}

TEST(a_single_scan_earns_no_ram)
{
	plan_for(scan_once, 16 * MIB);
	EXPECT_TRUE(result("memory.useful_cache_bytes") <= PAGE);
	EXPECT_NEAR(0, result("levels.0.bytes"), MIB);
	EXPECT_SAYS(ran.err, "too short");
}

TEST(generous_limits_give_one_plan_that_keeps_kinds_of_memory_apart)
{
	int limit_mib;

	for (limit_mib = 64; limit_mib <= 512; limit_mib *= 8) {
		plan_for(loop_beside_anonymous_memory, limit_mib * MIB);
		EXPECT_IS(16, result("memory.useful_cache_bytes") / MIB);
		EXPECT_NEAR(8, result("memory.anonymous_bytes") / MIB, 1);
		EXPECT_NEAR(4, result("memory.shmem_bytes") / MIB, 0.5);
		EXPECT_NEAR(29, result("levels.0.bytes") / MIB, 1);
	}
}

TEST(mapped_files_are_a_blind_reading_that_shrinks_nothing)
{
	plan_for(touch_mapped, 512 * MIB);
	EXPECT_IS(true, result("blind"));
	EXPECT_SAYS(ran.err, "mmap");
	EXPECT_TRUE(result("memory.page_cache_bytes") >= 31 * MIB);
}

TEST(direct_io_is_a_blind_reading)
{
	plan_for(read_directly, 512 * MIB);
	EXPECT_IS(true, result("blind"));
	EXPECT_SAYS(ran.err, "direct I/O");
}

SELFTEST_MAIN(0)

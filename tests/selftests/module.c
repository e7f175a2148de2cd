// SPDX-License-Identifier: GPL-2.0-or-later
/* Loading, limits, controls and rights. */
#include "selftests/selftest.h"

#include <signal.h>
#include <sys/stat.h>

#include "lib/pattern.h"
#include "model/lru.h"
#include "sys/clock.h"
#include "util/file.h"

#define FILE_PATH "/mnt/ext4/file"
#define KO "/lib/modules/$(uname -r)/updates/cachefit.ko"

TEST(a_missing_hook_fails_the_load_and_is_named)
{
	static const char *const hooks[] = { "generic_perform_writ",
					     "do_set_pm", "cgroup_rmdi" };
	size_t i;

	unload_module();
	for (i = 0; i < ARRAY_SIZE(hooks); i++) {
		EXPECT_EXIT(1,
			    "LC_ALL=C sed 's/%s./%sX/g' " KO
			    " >broken.ko && insmod broken.ko",
			    hooks[i], hooks[i]);
		EXPECT_RUNS(
			"dmesg | grep -E 'cachefit: (cannot hook|Unknown).* %sX'",
			hooks[i]);
		EXPECT_NE(0, access(MODULE_SYSFS, F_OK));
	}
}

TEST(switching_ftrace_off_cannot_blind_it)
{
	load_module("");
	EXPECT_NE(0, file_write_value("/proc/sys/kernel", "ftrace_enabled", 0));
	unload_module();
	ASSERT_EQ(0, file_write_value("/proc/sys/kernel", "ftrace_enabled", 0));
	EXPECT_EXIT(1, "modprobe cachefit");
	EXPECT_EXIT(1, "cachefit doctor");
	EXPECT_SAYS(ran.out, "sysctl kernel.ftrace_enabled=1");
	ASSERT_EQ(0, file_write_value("/proc/sys/kernel", "ftrace_enabled", 1));
}

TEST(bad_parameters_are_refused_with_a_reason)
{
	unload_module();
	EXPECT_EXIT(1, "modprobe cachefit memory_mib=100000");
	EXPECT_EXIT(1, "modprobe cachefit memory_mib=2 max_cgroups=4096");
	EXPECT_RUNS("dmesg | tail");
	EXPECT_SAYS(ran.out, "memory_mib must be from 2 to");
	EXPECT_SAYS(ran.out, "raise memory_mib or lower max_cgroups");
}

TEST(bad_values_change_no_control)
{
	load_module("");
	EXPECT_RUNS("cd " MODULE_SYSFS
		    "; for file in *; do for value in x -1 1.5 99999999999; do"
		    " ! echo $value >$file || exit; done; done");
	EXPECT_IS(10000, get_control("cpu_allowance_ppm"));
	EXPECT_IS(0, get_control("fixed_rate_ppb"));
}

TEST(only_root_can_read_and_every_file_is_documented)
{
	load_module("");
	EXPECT_RUNS("find " MODULE_SYSFS " " DEBUGFS
		    " /sys/module/cachefit/parameters"
		    " -type f -perm /077; find " DEBUGFS " -type f -perm /222");
	EXPECT_STREQ("", ran.out);
	EXPECT_REFUSED(1, "only root can",
		       "cp $(command -v cachefit) /tmp/tool &&"
		       " setpriv --reuid 65534 /tmp/tool curve");
	EXPECT_RUNS(
		"for file in " MODULE_SYSFS "/* " DEBUGFS "/*; do"
		" grep -q \"^What:.*$file$\" \"$TOP\"/Documentation/ABI/* || exit; done");
}

TEST(memory_is_within_its_bound)
{
	double before;

	unload_module();
	before = kernel_memory_kib();
	load_module("");
	EXPECT_IS(256, get_control("max_cgroups"));
	EXPECT_NEAR(31 * 1024, kernel_memory_kib() - before, 1024);
}

TEST(a_working_set_past_the_bound_is_thinned_and_still_measured)
{
	enum {
		PAGES = 65536
	};
	const char *cgroup = new_cgroup();
	int fd = make_file("/mnt/xfs/file", 0);
	struct curve curve;

	ASSERT_EQ(0, ftruncate(fd, PAGES * PAGE));
	load_module("memory_mib=2");
	set_control("fixed_rate_ppb", EVERY_PAGE_PPB);
	read_in(cgroup, fd, 0, PAGES);
	read_in(cgroup, fd, 0, PAGES);
	EXPECT_LT(get_control("max_keys"), PAGES / 2);
	EXPECT_GT(shown(cgroup)->reuse.thinned, PAGES / 2);
	ASSERT_EQ(0, lru_curve(&curve, shown(cgroup)));
	EXPECT_NEAR(1, curve_at(&curve, PAGES * 0.9).misses, 0.02);
	EXPECT_NEAR(0.5, curve_at(&curve, PAGES * 1.1).misses, 0.02);
	curve_free(&curve);
}

TEST(a_busy_reader_is_sampled_within_the_allowance_and_counted_exactly)
{
	enum {
		PAGES = 4096,
		LENGTH = 200000
	};
	autofree u32 *stream =
		pattern_stream(PATTERN_UNIFORM, PAGES, LENGTH, 1);
	const char *cgroup = new_cgroup();
	int fd = make_file(FILE_PATH, PAGES);
	double began_ns = 1e9 * clock_now_s(), allowed_ns;

	load_module("");
	enter_cgroup(cgroup);
	read_stream(fd, stream, LENGTH);
	enter_cgroup("/");
	EXPECT_IS(LENGTH, shown(cgroup)->counts[CACHEFIT_READS]);
	EXPECT_LT(shown(cgroup)->reuse.samples, LENGTH / 2);
	/* On each of two CPUs, and a burst of a millisecond before each cut. */
	allowed_ns = 2 * 0.01 * (1e9 * clock_now_s() - began_ns) +
		     1.1e6 * (double)(get_control("rate_cuts") + 2);
	EXPECT_NEAR(0.5, (double)get_control("busy_ns") / allowed_ns, 0.5);
}

static void churn(void)
{
	for (;;) {
		int fd = make_file(FILE_PATH, 64);

		make_cgroup("/busy");
		read_in("/busy", fd, 0, 64);
		remove_cgroup("/busy");
		close(fd);
	}
}

TEST(counters_only_grow_and_unloading_is_safe_under_load)
{
	static struct subject earlier, later, change;
	pid_t reader;
	int round;

	load_module("");
	reader = fork();
	if (!reader)
		churn();
	for (round = 0; round < 300; round++) {
		later = *shown("/");
		later.nr_filesystems = 0;
		change = later;
		EXPECT_EQ(0, subject_subtract(&change, &earlier));
		earlier = later;
	}
	EXPECT_GT(later.counts[CACHEFIT_WRITES], 0);
	for (round = 0; round < 3; round++)
		load_module("");
	EXPECT_EQ(0, waitpid(reader, NULL, WNOHANG));
	kill(reader, SIGKILL);
}

SELFTEST_MAIN(0)

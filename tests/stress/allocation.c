// SPDX-License-Identifier: GPL-2.0-or-later
/* Each allocation fails in turn. This needs the debug kernel. */
#include "stress/stress.h"

#define FAULTS "/sys/kernel/debug/fail"

/*
 * Runs @action with its @nth allocation failing, and gives its result in @err.
 * Returns false if it made fewer.
 */
static bool with_failure(int nth, int (*action)(void), int *err)
{
	int fd = open("/proc/thread-self/fail-nth", O_RDWR | O_CLOEXEC);
	char text[16];
	int length = snprintf(text, sizeof(text), "%d", nth);

	must(write(fd, text, length) == length);
	*err = action();
	must(pread(fd, text, 1, 0) == 1 && write(fd, "0", 1) == 1);
	close(fd);
	return text[0] == '0';
}

static int load_small(void)
{
	return insert_module("memory_mib=2 max_cgroups=2");
}

static int read_cgroups(void)
{
	int fd = open(DEBUGFS "/cgroups", O_RDONLY | O_CLOEXEC), err;
	static char text[1 << 20];

	err = fd < 0 || read(fd, text, sizeof(text)) <= 0 ? errno : 0;
	close(fd);
	return err;
}

static bool let_all_allocations_fail(void)
{
	return !shell(
		"cd " FAULTS "slab && echo 0 | tee verbose ignore-gfp-wait &&"
		" cd " FAULTS "_page_alloc && echo 0 | tee verbose min-order"
		" ignore-gfp-wait ignore-gfp-highmem");
}

/* The first load opens the module's file, which is not to meet a failure. */
#define NEED_FAULTS()                                            \
	do {                                                     \
		if (!let_all_allocations_fail())                 \
			SKIP(return, "no fault injection here"); \
		unload_module();                                 \
		must(!load_small());                             \
	} while (0)

TEST(a_load_fails_cleanly_or_works_whole)
{
	int fd = make_file("/mnt/ext4/file", 8), nth, err, refused = 0;

	NEED_FAULTS();
	unload_module();
	for (nth = 1; with_failure(nth, load_small, &err); nth++) {
		if (err) {
			ASSERT_NE(0, access(MODULE_SYSFS, F_OK));
			ASSERT_NE(0, access(DEBUGFS, F_OK));
			refused++;
			continue;
		}
		read_pages(fd, 0, 8);
		ASSERT_GE(shown("/")->counts[CACHEFIT_READS], 8);
		ASSERT_EQ(0, access(DEBUGFS "/cgroups", F_OK));
		ASSERT_EQ(0, remove_module());
	}
	TH_LOG("%d allocations, of which %d failed the load", nth - 1, refused);
	EXPECT_GT(refused, 100);
	EXPECT_EQ(0, err);
	EXPECT_TRUE(counts_exactly());
}

TEST(an_unload_cannot_fail)
{
	int nth, err;

	NEED_FAULTS();
	for (nth = 1; with_failure(nth, remove_module, &err); nth++) {
		ASSERT_EQ(0, err);
		ASSERT_EQ(0, load_small());
	}
	EXPECT_EQ(0, err);
	EXPECT_GT(nth, 1);
}

TEST(a_read_of_the_results_fails_or_works)
{
	int nth, err, refused = 0;

	NEED_FAULTS();
	read_in(new_cgroup(), make_file("/mnt/ext4/file", 8), 0, 8);
	for (nth = 1; with_failure(nth, read_cgroups, &err); nth++) {
		ASSERT_TRUE(!err || err == ENOMEM);
		refused += err != 0;
	}
	EXPECT_EQ(0, err);
	EXPECT_GT(refused, 0);
	EXPECT_TRUE(counts_exactly());
}

SELFTEST_MAIN(0)

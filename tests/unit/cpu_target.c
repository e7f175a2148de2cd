// SPDX-License-Identifier: GPL-2.0-or-later
/* What the CPU sampler reads of a live process, and what that does to it. */
#include "lib/harness.h"

#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>

#include "cpu/sample/target_memory.h"
#include "cpu/sample/user_time.h"
#include "util/alloc.h"
#include "util/file.h"

#define PAGE_BYTES 4096L
#define PAGES 2048

static struct target_memory target;

static char *map_pages(void)
{
	char *pages = mmap(NULL, PAGES * PAGE_BYTES, PROT_READ | PROT_WRITE,
			   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	must(pages != MAP_FAILED);
	madvise(pages, PAGES * PAGE_BYTES, MADV_NOHUGEPAGE);
	return pages;
}

/* It ends with the test. */
static pid_t fork_sleeper(void)
{
	int ends[2];
	pid_t pid;
	char byte;

	must(!pipe(ends));
	pid = fork();
	if (!pid) {
		close(ends[1]);
		_exit(read(ends[0], &byte, 1) != 0);
	}
	return pid;
}

static long private_pages(pid_t pid)
{
	autofree char *text = file_read_small("/proc/%d/smaps_rollup", pid);
	const char *at = text ? strstr(text, "Private_Dirty:") : NULL;

	must(at);
	return strtol(strchr(at, ' '), NULL, 10) * 1024 / PAGE_BYTES;
}

static int read_byte(const char *address)
{
	unsigned char byte;

	return target_memory_read(&target, (uintptr_t)address, &byte, 1) ?
		       byte :
		       -1;
}

TEST(pages_that_are_shared_after_a_fork_are_read_and_stay_shared)
{
	char *pages = map_pages();
	long before, i;
	pid_t pid;

	for (i = 0; i < PAGES; i++)
		pages[i * PAGE_BYTES + i] = (char)(i % 100);
	pid = fork_sleeper();
	before = private_pages(pid);
	target_memory_begin(&target, 1, pid);
	for (i = 0; i < PAGES; i++)
		ASSERT_EQ(i % 100, read_byte(pages + i * PAGE_BYTES + i));
	EXPECT_LT(private_pages(pid) - before, PAGES / 10);
}

TEST(a_page_that_is_not_in_memory_is_not_brought_in)
{
	char *pages = map_pages(), across[2];
	unsigned char resident;

	pages[0] = 7;
	target_memory_begin(&target, 1, getpid());
	EXPECT_EQ(7, read_byte(pages));
	EXPECT_FALSE(target_memory_read(&target,
					(uintptr_t)pages + PAGE_BYTES - 1,
					across, sizeof(across)));
	EXPECT_EQ(-1, read_byte(pages + PAGE_BYTES));
	must(!mincore(pages + PAGE_BYTES, PAGE_BYTES, &resident));
	EXPECT_EQ(0, resident & 1);

	EXPECT_EQ(7, read_byte(pages));
	must(!madvise(pages, PAGE_BYTES, MADV_DONTNEED));
	target_memory_begin(&target, 1, getpid());
	EXPECT_EQ(-1, read_byte(pages));
}

TEST(a_later_process_with_the_same_number_is_read_from_its_second_sample)
{
	char *pages = map_pages();
	pid_t first, second;

	pages[0] = 1;
	first = fork_sleeper();
	pages[0] = 2;
	second = fork_sleeper();
	target_memory_begin(&target, 1, first);
	EXPECT_EQ(1, read_byte(pages));
	must(!kill(first, SIGKILL) && waitpid(first, NULL, 0) == first);
	target_memory_begin(&target, 1, second);
	EXPECT_EQ(-1, read_byte(pages));
	target_memory_begin(&target, 1, second);
	EXPECT_EQ(2, read_byte(pages));
	target_memory_begin(&target, 2, first);
	EXPECT_EQ(-1, read_byte(pages));
}

static double own_user_s(void)
{
	struct rusage used;

	must(!getrusage(RUSAGE_SELF, &used));
	return (double)used.ru_utime.tv_sec +
	       (double)used.ru_utime.tv_usec / 1e6;
}

TEST(a_process_has_the_user_time_of_getrusage_whatever_its_name)
{
	struct user_time time = { .process = getpid() };
	double start_s = own_user_s();
	volatile long spin;

	must(!prctl(PR_SET_NAME, "a) 1 2 (3\n4"));
	user_time_start(&time);
	while (own_user_s() < start_s + 0.1)
		for (spin = 0; spin < 100000;)
			spin++;
	user_time_update(&time);
	EXPECT_NEAR(own_user_s() - start_s, time.seconds, 0.03);
}

static void count_in_cgroup(struct user_time *time, int seconds)
{
	must_run("printf 'usage_usec 99\\nuser_usec %d000000\\n' >cpu.stat",
		 seconds);
	user_time_update(time);
}

TEST(a_cgroups_user_time_goes_on_when_it_is_made_again)
{
	struct user_time time = { .cgroup_folder = "." };

	user_time_start(&time);
	count_in_cgroup(&time, 50);
	EXPECT_TRUE(isnan(time.seconds));
	user_time_start(&time);
	count_in_cgroup(&time, 57);
	must(!unlink("cpu.stat"));
	user_time_update(&time);
	count_in_cgroup(&time, 2);
	EXPECT_IS(9, time.seconds);
}

TEST_MAIN

// SPDX-License-Identifier: GPL-2.0-or-later
/* Cgroups in their thousands, and tasks that move among them. */
#include "stress/stress.h"

#define FILE_PATH "/mnt/ext4/file"
#define NR_HOMES 8

static struct storm storm;

static const char *child_of(const char *parent, unsigned long number)
{
	static char name[64];

	snprintf(name, sizeof(name), "%s/%lu", parent, number);
	return name;
}

TEST(ten_thousand_come_and_go_with_more_alive_than_the_table_holds)
{
	enum {
		COUNT = 10000,
		ALIVE = 400
	};
	int fd = make_file(FILE_PATH, ALIVE), i;
	double loaded_kib;

	load_module("");
	loaded_kib = module_memory_kib();
	make_cgroup("/many");
	write_text(CGROUPS "/many/cgroup.subtree_control", "+memory");
	ASSERT_EQ(0, posix_fadvise(fd, 0, 0, POSIX_FADV_RANDOM));
	for (i = 0; i < COUNT + ALIVE; i++) {
		if (i < COUNT) {
			make_cgroup(child_of("/many", i));
			read_in(child_of("/many", i), fd, i % ALIVE, 1);
		}
		if (i >= ALIVE)
			remove_cgroup(child_of("/many", i - ALIVE));
		if (i == ALIVE - 1) {
			EXPECT_IS(256, get_control("cgroups"));
			EXPECT_IS(ALIVE - 255,
				  shown("/many")->counts[CACHEFIT_SLOTLESS]);
		}
		ASSERT_LE(get_control("cgroups"), 256);
	}
	EXPECT_TRUE(followed_falls_to(1));
	EXPECT_IS(COUNT, shown("/many")->counts[CACHEFIT_READS]);
	EXPECT_IS(loaded_kib, module_memory_kib());
	evict(fd);
	EXPECT_TRUE(dying_cgroups_vanish("/many"));
	EXPECT_TRUE(counts_exactly());
}

static void move_the_workers(unsigned long number)
{
	autofree char *home =
		xasprintf(CGROUPS "%s", child_of("/homes", number % NR_HOMES));
	/* The one that every worker has left by now. */
	const char *empty = child_of("/homes", (number + 3) % NR_HOMES);

	must(!file_write_value(home, "cgroup.procs",
			       storm.workers[number % 2]));
	remove_cgroup(empty);
	make_cgroup(empty);
}

TEST(a_task_that_moves_as_it_reads_loses_no_count)
{
	enum {
		PAGES = 256,
		PASSES = 400
	};
	int fd = make_file(FILE_PATH, PAGES), status, i;
	unsigned long moves = 0;
	pid_t reader;

	load_module("");
	make_cgroup("/moves");
	make_cgroup(child_of("/moves", 0));
	reader = fork();
	if (!reader) {
		enter_cgroup(child_of("/moves", 0));
		raise(SIGSTOP);
		for (i = 0; i < PASSES * PAGES; i += 4)
			read_pages(fd, i % PAGES, 4);
		_exit(0);
	}
	ASSERT_EQ(reader, waitpid(reader, NULL, WUNTRACED));
	kill(reader, SIGCONT);
	while (!waitpid(reader, &status, WNOHANG)) {
		autofree char *left = xasprintf(CGROUPS "/moves/%lu", moves);
		autofree char *next = xasprintf(CGROUPS "/moves/%lu", ++moves);

		make_cgroup(child_of("/moves", moves));
		/* Both fail once the task is ending. */
		file_write_value(next, "cgroup.procs", reader);
		rmdir(left);
	}
	EXPECT_EQ(0, status);
	EXPECT_GT(moves, 10);
	EXPECT_IS(PASSES * PAGES, shown("/moves")->counts[CACHEFIT_READS]);
}

TEST(every_kind_of_io_survives_migration)
{
	int i;

	load_module("max_cgroups=4");
	make_cgroup("/homes");
	write_text(CGROUPS "/homes/cgroup.subtree_control", "+memory");
	for (i = 0; i < NR_HOMES; i++)
		make_cgroup(child_of("/homes", i));
	storm_add_io(&storm);
	storm_add(&storm, move_the_workers);
	storm_add(&storm, read_results);
	EXPECT_TRUE(storm_wait(&storm, 100));
	EXPECT_TRUE(storm_stop(&storm));
	EXPECT_GT(shown("/homes")->counts[CACHEFIT_FAULTS], 0);
}

TEST(deep_nesting_is_counted_but_followed_only_so_far)
{
	enum {
		DEPTH = 300
	};
	char name[2 * DEPTH + 1] = "";
	int fd = make_file(FILE_PATH, 64);
	size_t depth;

	load_module("");
	for (depth = 0; depth < DEPTH; depth++) {
		memcpy(name + 2 * depth, "/d", 2);
		make_cgroup(name);
	}
	read_in(name, fd, 0, 64);
	EXPECT_IS(64, shown("/d")->counts[CACHEFIT_READS]);
	EXPECT_IS(64, shown("/d")->counts[CACHEFIT_SLOTLESS]);
	EXPECT_IS(32, get_control("cgroups"));

	EXPECT_RUNS("stat -c %%i " CGROUPS "%.100s >" MODULE_SYSFS
		    "/track_cgroup",
		    name);
	read_in(name, fd, 0, 8);
	EXPECT_IS(50, get_control("cgroups"));
	EXPECT_IS(8, shown(name + 2L * (DEPTH - 50))->counts[CACHEFIT_READS]);
	while (depth) {
		remove_cgroup(name);
		name[2 * --depth] = '\0';
	}
	EXPECT_TRUE(followed_falls_to(0));
	EXPECT_TRUE(counts_exactly());
}

SELFTEST_MAIN(0)

// SPDX-License-Identifier: GPL-2.0-or-later
/* 'cachefit split' as a user runs it, on traces, profiles and a mock cgroup2. */
#include "lib/harness.h"

#include "lib/made_profile.h"
#include "lib/oracle.h"
#include "lib/plain_cache.h"
#include "lib/resctrl_fixture.h"
#include "report/split.h"
#include "util/alloc.h"
#include "util/units.h"

#define PAGE 4096
#define LENGTH 6000
#define PAGES 320
#define TRACES "cachefit split zipf loop uniform --memory 1280K "
#define HOST "cachefit split host.json --memory 52M "
#define DB "/system.slice/db.service"
#define BACKUP "/system.slice/backup.service"

static const struct {
	const char *name;
	enum pattern pattern;
	u32 pages;
} traces[] = {
	{ "zipf", PATTERN_ZIPF, 400 },
	{ "loop", PATTERN_LOOP, 201 },
	{ "uniform", PATTERN_UNIFORM, 500 },
};

/* Of a plain LRU cache, for each trace and size. */
static double misses[ARRAY_SIZE(traces)][PAGES + 1];

static void write_traces(void)
{
	size_t i, j;

	for (i = 0; i < ARRAY_SIZE(traces); i++) {
		autofree u32 *stream = pattern_stream(
			traces[i].pattern, traces[i].pages, LENGTH, 1);

		save_stream(traces[i].name, stream, LENGTH);
		for (j = 0; j <= PAGES; j++)
			misses[i][j] = (double)oracle_misses(
				stream, LENGTH, traces[i].pages, j);
	}
}

static double total_misses(const int *pages)
{
	return misses[0][pages[0]] + misses[1][pages[1]] + misses[2][pages[2]];
}

/* Beside a disk, a hit takes next to no time. */
static double worst_slowdown(const int *pages)
{
	double worst = 0;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(traces); i++)
		worst = fmax(worst, misses[i][pages[i]] / misses[i][PAGES]);
	return worst;
}

static double least(double (*objective)(const int *pages), int floor)
{
	double best = INFINITY;
	int a, b;

	for (a = 0; a <= PAGES; a++) {
		for (b = 0; a + b + floor <= PAGES; b++)
			best = fmin(best,
				    objective((int[]){ a, b, PAGES - a - b }));
	}
	return best;
}

static const int *advised_pages(void)
{
	static int pages[ARRAY_SIZE(traces)];

	pages[0] = (int)(result("shares.0.bytes") / PAGE);
	pages[1] = (int)(result("shares.1.bytes") / PAGE);
	pages[2] = (int)(result("shares.2.bytes") / PAGE);
	must(pages[0] + pages[1] + pages[2] == PAGES);
	return pages;
}

TEST(traces_get_the_best_of_all_splits)
{
	write_traces();
	EXPECT_RUNS(TRACES "--json");
	EXPECT_IS(least(total_misses, 0), total_misses(advised_pages()));
	EXPECT_IS(201 * PAGE, result("shares.1.bytes"));
	EXPECT_STREQ("loop", result_text("shares.1.name"));
	EXPECT_NEAR(misses[0][advised_pages()[0]] / LENGTH,
		    result("shares.0.miss_ratio"), 1e-9);
	EXPECT_NEAR(total_misses((int[]){ 106, 106, 106 }),
		    result("equal.misses"), 1e-6);
	EXPECT_IS(0, result("slack"));

	EXPECT_RUNS(TRACES "--objective fair --json");
	EXPECT_NEAR(least(worst_slowdown, 0), worst_slowdown(advised_pages()),
		    0.002);
	EXPECT_RUNS(TRACES "--floor uniform=400K --json");
	EXPECT_IS(least(total_misses, 100), total_misses(advised_pages()));
	EXPECT_STREQ("--floor", result_text("shares.2.set_by"));
	EXPECT_RUNS(TRACES "--weight uniform=100 --json");
	EXPECT_GT(advised_pages()[2], 300);
	EXPECT_RUNS(TRACES "--weight uniform=100 --objective fair");
	EXPECT_SAYS(ran.out, "predicted weighted worst slow-down is");
	EXPECT_SAYS(ran.out, "Weighted worst slow-down");

	EXPECT_RUNS(TRACES);
	EXPECT_SAYS(ran.out, "loop 804 KiB +377 KiB");
	EXPECT_SAYS(
		ran.out,
		"add the program's own memory. [Service] MemoryLow=823296 MemoryHigh=823296");
	EXPECT_SAYS(ran.out, "memory: 804Ki");
	EXPECT_FALSE(says(ran.out, "eighted"));
}

/* Takes the subject of @made. */
static struct subject *adopt(struct profile *host, const char *name,
			     struct profile made)
{
	struct subject *subject = append(host->subjects, host->nr_subjects);

	*subject = *made.subjects;
	made.nr_subjects = 0;
	profile_free(&made);
	free(subject->name);
	subject->name = xstrdup(name);
	subject->kind = SUBJECT_CGROUP;
	subject->memory[MEMORY_HOST_TOTAL] = 1 << 30;
	subject->memory[MEMORY_ANONYMOUS] = 5 << 20;
	subject->memory[MEMORY_KERNEL] = 1 << 20;
	return subject;
}

static struct subject *add_cgroup(struct profile *host, const char *name,
				  enum pattern pattern, u32 mib, size_t passes)
{
	return adopt(host, name,
		     made_profile(pattern, mib * 256, passes * mib * 256, 1));
}

/* A database that loops over 24 MiB, and a backup that reads 40 MiB twice. */
static struct profile make_host(void)
{
	struct profile host = made_profile(PATTERN_LOOP, 1, 0, 1);

	add_cgroup(&host, DB, PATTERN_LOOP, 24, 10)->memory[MEMORY_SHMEM] =
		4 << 20;
	add_cgroup(&host, BACKUP, PATTERN_LOOP, 40, 2);
	add_cgroup(&host, "/system.slice", PATTERN_LOOP, 64, 5);
	return host;
}

static void save_host(void)
{
	struct profile host = make_host();

	save_and_free(&host, "host.json");
}

TEST(memory_that_is_not_cache_comes_first)
{
	save_host();
	EXPECT_RUNS(HOST "--json");
	EXPECT_IS(2, json_array_size(result_at("shares")));
	EXPECT_IS(52 * MIB,
		  result("shares.0.bytes") + result("shares.1.bytes"));
	EXPECT_IS(10 * MIB,
		  result("shares.0.bytes") - result("shares.0.cache_bytes"));
	EXPECT_IS(4 * MIB, result("shares.0.shmem_bytes"));
	EXPECT_NEAR(0.1, result("shares.0.miss_ratio"), 1e-9);
	EXPECT_NEAR(36 * MIB, result("shares.0.memory_low"), MIB);
	EXPECT_STREQ("data fits", result_text("shares.0.set_by"));
	/* The 32 MiB of cache that the backup has today are no part of its floor. */
	EXPECT_NEAR(10.6 * MIB, result("shares.1.floor_bytes"), PAGE);
	EXPECT_IS(result("shares.1.floor_bytes"),
		  result("shares.1.memory_low"));
	EXPECT_IS(result("shares.0.memory_low") + result("shares.1.memory_low"),
		  result("ancestors.0.memory_low"));

	/* The same cache without the rest would hold the loop. */
	EXPECT_RUNS("cachefit split host.json --memory 40M --json");
	EXPECT_IS(1, result("shares.0.miss_ratio"));
	EXPECT_REFUSED(1, "db.service: 15 MiB, of which 10 MiB is not cache",
		       "cachefit split host.json --memory 20M");
	EXPECT_RUNS("cachefit split host.json --memory 2G");
	EXPECT_SAYS(ran.out, "Partitioning would not help");
	EXPECT_SAYS(ran.err, "the recorded host has 1008 MiB");
}

TEST(a_miss_on_a_slow_device_counts_for_more)
{
	int slow, i;

	for (slow = 0; slow < 2; slow++) {
		struct profile host = made_profile(PATTERN_LOOP, 1, 0, 1);

		for (i = 0; i < 2; i++) {
			struct subject *subject =
				add_cgroup(&host, i ? "/b" : "/a", PATTERN_LOOP,
					   24, i == slow ? 4 : 10);

			*append(subject->filesystems,
				subject->nr_filesystems) = (struct filesystem){
				.path = xstrdup("/data"),
				.type = xstrdup("ext4"),
				.medium = i == slow ? MEDIUM_DISK : MEDIUM_NVME,
				.references = (u64)subject_references(subject),
			};
		}
		save_and_free(&host, "host.json");
		EXPECT_RUNS(HOST "--json");
		EXPECT_NEAR(0.25,
			    result(slow ? "shares.1.miss_ratio" :
					  "shares.0.miss_ratio"),
			    1e-9);
	}
}

TEST(a_share_clears_a_cliff_that_was_only_sampled)
{
	int one_in, nr_short = 0;

	for (one_in = 10; one_in < 30; one_in++) {
		struct profile host = made_profile(PATTERN_LOOP, 1, 0, 1);
		int pages = 4000 + 100 * one_in;

		adopt(&host, "/loop",
		      made_profile(PATTERN_LOOP, pages, 20UL * pages, one_in));
		adopt(&host, "/greedy",
		      made_profile(PATTERN_UNIFORM, 20000, 60000, 10));
		save_and_free(&host, "host.json");
		EXPECT_RUNS("cachefit split host.json --memory 64M --json");
		nr_short += 0.95 * result("shares.0.cache_bytes") <
			    pages * PAGE;
		EXPECT_TRUE(result("shares.0.cache_bytes") <
			    1.5 * pages * PAGE);
	}
	EXPECT_LE(nr_short, 1);
}

TEST(a_cgroup_that_lives_on_mappings_keeps_its_cache)
{
	struct profile host = make_host();

	host.subjects[2].counts[CACHEFIT_FAULTS] = 20000;
	save_and_free(&host, "host.json");
	EXPECT_RUNS("cachefit split host.json --memory 60M --json");
	EXPECT_STREQ("mapped files", result_text("shares.1.set_by"));
	EXPECT_IS(38 * MIB, result("shares.1.memory_low"));
}

TEST(no_cgroup_counts_twice)
{
	struct profile host = make_host();

	/* This parent does much that its children do not explain. */
	subject_free(&host.subjects[--host.nr_subjects]);
	add_cgroup(&host, "/system.slice", PATTERN_LOOP, 64, 8);
	save_and_free(&host, "host.json");
	EXPECT_RUNS(HOST "--json");
	EXPECT_IS(1, json_array_size(result_at("shares")));
	EXPECT_STREQ("/system.slice", result_text("shares.0.name"));
	EXPECT_RUNS(HOST "--cgroup " BACKUP " --cgroup /sys/fs/cgroup" DB
			 " --json");
	EXPECT_STREQ(DB, result_text("shares.1.name"));
	EXPECT_REFUSED(1, "count twice",
		       HOST "--cgroup system.slice --cgroup " DB);
	EXPECT_REFUSED(1, "no input has references of the cgroup /x",
		       HOST "--cgroup /x");
}

TEST(settings_name_their_units_and_names_stay_text)
{
	struct profile host = make_host();

	add_cgroup(&host, "/a\nExecStart=x\033[2J.service", PATTERN_LOOP, 1, 2);
	save_and_free(&host, "host.json");
	EXPECT_RUNS(
		"cachefit split host.json --memory 80M --floor 1=40M --print systemd");
	EXPECT_SAYS(
		ran.out,
		"# /etc/systemd/system/db.service.d/50-cachefit.conf [Service] MemoryLow=41943040 MemoryHigh=");
	EXPECT_SAYS(ran.out,
		    "system.slice.d/50-cachefit.conf [Slice] MemoryLow=");
	EXPECT_SAYS(ran.out, "runs \"/a\\x0aExecStart=x\\x1b[2J.service\"");
	EXPECT_RUNS(
		"cachefit split host.json --memory 80M --floor 1=40M --print kubernetes");
	EXPECT_SAYS(ran.out,
		    "db.service\" resources: requests: memory: 40Mi ---");
	EXPECT_RUNS("cachefit split host.json --memory 80M");
	EXPECT_FALSE(strchr(ran.out, '\033') || strstr(ran.out, "\nExec"));
}

TEST(a_drop_in_goes_to_the_manager_of_its_unit)
{
	static char *const cases[][2] = {
		{ "/init.scope", "/etc/systemd/system/init.scope.d/" },
		{ "/system.slice/_io.service", "system/io.service.d/" },
		{ "/user.slice/user-7.slice/user@7.service",
		  "/etc/systemd/system/user@7.service.d/" },
		{ "/user.slice/user-7.slice/user@7.service/app.slice/a.service",
		  "~/.config/systemd/user/a.service.d/" },
		{ "/machine.slice/box.scope/payload" DB, "the unit that runs" },
		{ "/lxc.payload.box/system.slice", "the unit that runs" },
		{ "traces/db.service", "the unit that runs" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		autofree char *text = systemd_drop_in(
			&(struct limit){ .cgroup = cases[i][0] });

		EXPECT_SAYS(text, cases[i][1]);
	}
}

TEST(systemd_reads_the_advised_values_from_a_drop_in)
{
	autofree char *low = NULL, *high = NULL;

	save_host();
	must_run("mkdir db.service.d");
	write_text("db.service", "[Service]\nExecStart=/bin/true\n");
	EXPECT_RUNS(HOST "--json");
	write_text("db.service.d/50-cachefit.conf",
		   result_text("shares.0.systemd"));
	low = xasprintf("MemoryLow: %.0f ", result("shares.0.memory_low"));
	high = xasprintf("MemoryHigh: %.0f ", result("shares.0.bytes"));
	EXPECT_RUNS("SYSTEMD_LOG_LEVEL=debug systemd-analyze verify --man=no"
		    " --recursive-errors=no ./db.service 2>&1 | grep Memory");
	EXPECT_SAYS(ran.out, low);
	EXPECT_SAYS(ran.out, high);
}

static char *make_cgroups(void)
{
	save_host();
	must_run(
		"rm -rf c && mkdir -p c" DB " c" BACKUP
		" c/system.slice/other &&"
		" for d in c/*/ c/*/*/; do echo 0 >$d/memory.low; echo max >$d/memory.high;"
		" echo 'anon 1000000' >$d/memory.stat; done && echo 4096 >c/system.slice/other/memory.low");
	return snapshot_of("c");
}

#define EXPECT_UNCHANGED(before)                        \
	do {                                            \
		autofree char *now_ = snapshot_of("c"); \
                                                        \
		EXPECT_STREQ(before, now_);             \
	} while (0)

static double setting(const char *file)
{
	must_run("cat c%s", file);
	return strtod(ran.out, NULL);
}

TEST(apply_sets_what_was_printed_and_revert_takes_it_back)
{
	autofree char *before = make_cgroups();
	double low, high, parent;

	EXPECT_RUNS(HOST "--cgroup-root c");
	EXPECT_UNCHANGED(before);
	EXPECT_RUNS(HOST "--cgroup-root c --floor 2=20M --apply");
	EXPECT_RUNS(HOST "--cgroup-root c --apply --json");
	low = result("shares.0.memory_low");
	high = result("shares.1.memory_high");
	parent = result("ancestors.0.memory_low");
	EXPECT_IS(low, setting(DB "/memory.low"));
	EXPECT_IS(high, setting(BACKUP "/memory.high"));
	/* A sibling that is not in the split keeps its protection. */
	EXPECT_IS(parent + 4096, setting("/system.slice/memory.low"));
	EXPECT_RUNS("cachefit split --cgroup-root c --revert");
	EXPECT_UNCHANGED(before);

	EXPECT_RUNS(HOST "--cgroup-root c --apply");
	must_run("echo 8192 >c" DB "/memory.high && rm -r c" BACKUP);
	EXPECT_RUNS("cachefit split --cgroup-root c --revert");
	EXPECT_SAYS(ran.err, "changed after --apply");
	EXPECT_IS(8192, setting(DB "/memory.high"));
	EXPECT_IS(0, setting(DB "/memory.low"));
}

TEST(a_sibling_that_asks_for_all_is_counted_by_what_it_uses)
{
	double parent;

	free(make_cgroups());
	must_run("cd c/system.slice/other && echo max >memory.low &&"
		 " echo 81920 >memory.current");
	EXPECT_RUNS(HOST "--cgroup-root c --apply --json");
	parent = result("ancestors.0.memory_low");
	EXPECT_IS(parent + 81920, setting("/system.slice/memory.low"));
}

TEST(cache_that_can_be_dropped_is_no_bar_to_a_limit)
{
	free(make_cgroups());
	must_run("cd c" BACKUP " && echo 91000000 >memory.current &&"
		 " printf '%%s 30000000\\n' active_file inactive_file"
		 " slab_reclaimable >>memory.stat");
	EXPECT_RUNS(HOST "--cgroup-root c --apply");
}

TEST(a_damaged_record_changes_nothing_outside)
{
	free(make_cgroups());
	must_run(
		"echo 1 >outside && mkdir -p c$PWD && cp outside c$PWD &&"
		" printf 'w\\t%%s\\t2\\t1\\\\012\\n' $PWD/outside >c/.cachefit-split.undo");
	EXPECT_REFUSED(1, "undo:1: the record of changes is damaged",
		       "cachefit split --cgroup-root c --revert");
	EXPECT_RUNS("grep -x 1 outside");
}

#define OTHER "/system.slice/other"
#define APPLY_TO_THREE \
	"cachefit split host.json --memory 64M --cgroup-root c --apply "

static char *make_cgroups_with_a_quiet_one(void)
{
	struct profile host = make_host();
	char *snapshot = make_cgroups();

	adopt(&host, OTHER, made_profile(PATTERN_LOOP, 100, 200, 1));
	save_and_free(&host, "host.json");
	return snapshot;
}

TEST(a_quiet_cgroup_is_not_capped)
{
	free(make_cgroups_with_a_quiet_one());
	EXPECT_RUNS(APPLY_TO_THREE "--json");
	EXPECT_TRUE(json_is_null(result_at("shares.2.memory_high")));
	EXPECT_FALSE(strstr(result_text("shares.2.systemd"), "MemoryHigh"));
	EXPECT_RUNS("grep -x max c" OTHER "/memory.high");
	EXPECT_NEAR(10.6 * MIB, setting(OTHER "/memory.low"), PAGE);
}

TEST(a_cgroup_that_goes_quiet_loses_our_cap_and_no_other)
{
	autofree char *before = make_cgroups_with_a_quiet_one();

	EXPECT_RUNS(APPLY_TO_THREE "--references 3=100");
	EXPECT_TRUE(setting(OTHER "/memory.high") > 0);
	EXPECT_RUNS(APPLY_TO_THREE);
	EXPECT_FALSE(says(ran.err, "left as it is"));
	EXPECT_RUNS("grep -x max c" OTHER "/memory.high");
	EXPECT_RUNS("cachefit split --cgroup-root c --revert");
	EXPECT_UNCHANGED(before);

	EXPECT_RUNS(APPLY_TO_THREE "--references 3=100");
	must_run("echo 8388608 >c" OTHER "/memory.high");
	EXPECT_RUNS(APPLY_TO_THREE);
	EXPECT_SAYS(ran.err, "its memory.high of 8 MiB is left as it is");
	EXPECT_IS(8 * MIB, setting(OTHER "/memory.high"));
}

TEST(an_apply_that_cannot_be_done_changes_nothing)
{
	static const char *const faults[][2] = {
		{ "echo anon 14000000 >memory.stat", "would throttle it" },
		{ "echo 14000000 >memory.current", "would throttle it" },
		{ "rm memory.low", "has no memory controller" },
		{ "rm -r ../backup.service", "there is no cgroup" },
		/* The last of all the writes. */
		{ "mv memory.high was && ln -s was memory.high",
		  "Everything is as it was" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(faults); i++) {
		autofree char *before = NULL;

		free(make_cgroups());
		must_run("cd c" BACKUP " && %s", faults[i][0]);
		before = snapshot_of("c");
		EXPECT_REFUSED(1, faults[i][1], HOST "--cgroup-root c --apply");
		EXPECT_UNCHANGED(before);
	}
}

TEST(bad_input_is_refused)
{
	struct profile lines = made_profile(PATTERN_LOOP, 10, 100, 1);

	write_traces();
	EXPECT_REFUSED(2, "--memory SIZE", "cachefit split zipf");
	EXPECT_REFUSED(2, "cannot be 0", "cachefit split zipf --memory 0M");
	EXPECT_REFUSED(2, "a size with a unit", TRACES "--floor 1=5");
	EXPECT_REFUSED(2, "systemd or kubernetes", TRACES "--print yaml");
	EXPECT_REFUSED(1, "loop: 1 MiB", TRACES "--floor 1M");
	EXPECT_REFUSED(1, "absent: cannot read", TRACES "absent");
	EXPECT_REFUSED(1, "needs recorded cgroups",
		       TRACES "--cgroup-root . --apply");
	lines.source = SOURCE_CPU;
	save_and_free(&lines, "lines");
	EXPECT_REFUSED(1, "see 'cachefit llc'", TRACES "lines");
}

TEST_MAIN

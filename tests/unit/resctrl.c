// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Applying to resctrl. The system calls below stand in for the kernel: they
 * enforce its rules on a directory, and can fail or die at any call.
 */
#include "cli/console.h"
#include "lib/harness.h"

#include <fcntl.h>
#include <pthread.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include "apply/resctrl.h"
#include "lib/resctrl_fixture.h"
#include "sys/cpu_cache.h"
#include "sys/threads.h"
#include "util/alloc.h"
#include "util/file.h"

#define EXCLUSIVE_WAYS 0x3
#define KILLED 42

static struct {
	bool on;
	int calls;
	int fail_at;
	int cause;
	bool die;
	unsigned int added_ways;
	bool moved_before_masks;
	void (*after_move)(void);
} kernel;

static int refuse(int cause)
{
	errno = cause;
	return -1;
}

static bool breaks_now(void)
{
	if (++kernel.calls != kernel.fail_at)
		return false;
	if (kernel.die)
		_exit(KILLED);
	return true;
}

static int take_schemata(const char *path, const char *text)
{
	unsigned int first, second;
	autofree char *shown = NULL;
	int end = 0;

	if (sscanf(text, "L3:0=%x;2=%x%n", &first, &second, &end) != 2 ||
	    strcmp(text + end, "\n") != 0)
		return refuse(EINVAL);
	if (!first || first > 0x7ff || first != second ||
	    first & EXCLUSIVE_WAYS ||
	    __builtin_popcount(first ^ first << 1) > 2)
		return refuse(EINVAL);
	shown = xasprintf("      L3:0=%05x;2=%05x\n      MB:0=  100;2=  100\n",
			  first | kernel.added_ways, second);
	write_text(path, shown);
	return 0;
}

static void edit_list(const char *path, const char *id, bool add)
{
	autofree char *text = file_read_small("%s", path);
	struct threads threads = {};
	FILE *file = text ? fopen(path, "we") : NULL;
	size_t i;

	if (!file)
		return;
	threads_parse(&threads, text);
	threads_keep(&threads, id, false);
	threads_parse(&threads, add ? id : "");
	for (i = 0; i < threads.count; i++)
		fprintf(file, "%d\n", threads.ids[i]);
	fclose(file);
	free(threads.ids);
}

static int take_task(const char *path, const char *id)
{
	static const char *const lists[] = {
		"r/tasks",   "r/theirs/tasks", "r/theirs/mon_groups/m/tasks",
		"r/a/tasks", "r/b/tasks",
	};
	autofree char *masks =
		file_read_small("%.*sschemata", (int)strlen(path) - 5, path);
	autofree char *theirs = file_read_small("r/theirs/tasks");
	autofree char *task = xasprintf("/proc/%ld", strtol(id, NULL, 10));
	size_t i;

	if (strchr(id, '\n') != id + strlen(id) - 1)
		return refuse(EINVAL);
	if (access(task, F_OK))
		return refuse(ESRCH);
	if (strstr(path, "/mon_groups/") && !strstr(theirs, id))
		return refuse(EINVAL);
	for (i = 0; !strstr(path, "/mon_groups/") && i < ARRAY_SIZE(lists); i++)
		edit_list(lists[i], id, false);
	edit_list(path, id, true);
	kernel.moved_before_masks |= masks && strstr(masks, "007fd");
	if (kernel.after_move)
		kernel.after_move();
	return 0;
}

ssize_t write(int fd, const void *bytes, size_t length)
{
	char link[32], path[256] = "";
	autofree char *text = NULL;
	int err;

	snprintf(link, sizeof(link), "/proc/self/fd/%d", fd);
	if (!kernel.on || readlink(link, path, sizeof(path) - 1) < 0 ||
	    !strstr(path, "/r/"))
		return syscall(SYS_write, fd, bytes, length);
	if (breaks_now())
		return refuse(kernel.cause);
	text = xasprintf("%.*s", (int)length, (const char *)bytes);
	err = strstr(path, "/tasks") ? take_task(path, text) :
				       take_schemata(path, text);
	return err ?: (ssize_t)length;
}

/* The last step of saving the record of changes that can fail. */
int fsync(int fd)
{
	return kernel.on && breaks_now() ? refuse(kernel.cause) : 0;
}

int openat(int folder, const char *path, int flags, ...)
{
	return (int)syscall(SYS_openat, folder, path,
			    kernel.on ? flags & ~O_TRUNC : flags, 0644);
}

int mkdirat(int folder, const char *name, mode_t mode)
{
	if (breaks_now())
		return refuse(kernel.cause);
	/* No mask that is written has this gap, so it marks a new group. */
	add_resctrl_group("r", name, "shareable", "L3:0=007fd;2=007fd");
	return 0;
}

int unlinkat(int folder, const char *name, int flags)
{
	if (faccessat(folder, name, F_OK, 0))
		return -1;
	must_run("cat r/%s/tasks >>r/tasks && rm -r r/%s", name, name);
	return 0;
}

static void *idle(void *unused)
{
	for (;;)
		pause();
	return NULL;
}

static pthread_t start_thread(void)
{
	pthread_t thread;

	must(!pthread_create(&thread, NULL, idle, NULL));
	return thread;
}

/* Our first thread is in someone's monitoring group; the others, in none. */
static char *make_mount(void)
{
	const struct resctrl_fixture intel = {
		.ways = 11,
		.domains = "0 2",
		.classes = 16,
		.least_ways = 1,
	};

	kernel.on = false;
	make_resctrl("r", &intel);
	add_resctrl_group("r", "locked", "exclusive", "L3:0=3;2=3");
	add_resctrl_group("r", "theirs", "shareable", "L3:0=f0;2=f0");
	must_run(
		"cd r && sed -i s/7ff/7fc/g schemata && mkdir -p theirs/mon_groups/m &&"
		" echo %d | tee theirs/tasks >theirs/mon_groups/m/tasks &&"
		" ls /proc/%d/task | grep -vx %d >>tasks; true",
		getpid(), getpid(), getpid());
	return snapshot_of("r");
}

static void open_mount(struct resctrl *resctrl)
{
	must(!resctrl_open(resctrl, "r", true, &console));
	resctrl->log.plain = false;
	kernel.on = true;
	kernel.calls = 0;
}

static int apply(u64 first, u64 second, size_t group)
{
	const struct resctrl_setting setting = {
		.names = (char *[]){ "a", "b" },
		.masks = (u64[]){ first, second },
		.nr_groups = 2,
		.default_mask = 0x600,
		.moves = &(struct resctrl_move){ group, getpid(), NULL },
		.nr_moves = 1,
	};
	struct resctrl resctrl;
	int err;

	open_mount(&resctrl);
	err = resctrl_apply(&resctrl, &setting);
	resctrl_close(&resctrl);
	return err;
}

static void revert(void)
{
	struct resctrl resctrl;

	kernel.fail_at = 0;
	open_mount(&resctrl);
	must(!undo_log_revert(&resctrl.log));
	resctrl_close(&resctrl);
}

static bool is_as(const char *snapshot)
{
	autofree char *now = snapshot_of("r");

	return !strcmp(now, snapshot);
}

/* The undo log's folder in /run is not the test's to make. */
int mkdir(const char *path, mode_t mode)
{
	return kernel.on ? 0 : (int)syscall(SYS_mkdirat, AT_FDCWD, path, mode);
}

static void hide_errors(void)
{
	must(freopen("errors", "we", stderr));
	setbuf(stderr, NULL);
}

TEST(masks_come_first_and_all_is_taken_back)
{
	autofree char *before = (start_thread(), make_mount());

	ASSERT_EQ(0, apply(0xc, 0x1f0, 1));
	EXPECT_FALSE(kernel.moved_before_masks);
	EXPECT_RUNS("cat r/schemata r/a/schemata r/b/schemata | grep L3");
	EXPECT_SAYS(ran.out, "0=00600;2=00600 L3:0=0000c;2=0000c L3:0=001f0;");
	EXPECT_RUNS("ls /proc/%d/task | sort -n | cmp - r/b/tasks", getpid());
	EXPECT_RUNS("test ! -s r/theirs/tasks");

	ASSERT_EQ(0, apply(0x7c, 0x180, 0));
	EXPECT_RUNS(
		"grep 0007c r/a/schemata && test -s r/a/tasks -a ! -s r/b/tasks");
	revert();
	EXPECT_TRUE(is_as(before));
}

TEST(a_failure_at_any_call_rolls_back)
{
	static const int causes[] = { EINVAL, ENOSPC, EBUSY, EIO };
	autofree char *fresh = (start_thread(), make_mount());
	autofree char *applied = NULL;

	hide_errors();
	for (kernel.fail_at = 1;; kernel.fail_at++) {
		kernel.cause = causes[kernel.fail_at % ARRAY_SIZE(causes)];
		if (!apply(0xc, 0x1f0, 1))
			break;
		ASSERT_TRUE(is_as(fresh));
	}
	EXPECT_GT(kernel.fail_at, 12);
	EXPECT_RUNS("grep 'cannot make r/a: Device or resource busy' errors");

	/* A second plan that fails leaves the first. */
	applied = snapshot_of("r");
	for (kernel.fail_at = 1; apply(0x7c, 0x180, 0); kernel.fail_at++)
		ASSERT_TRUE(is_as(applied));
	EXPECT_GT(kernel.fail_at, 8);
	revert();
	EXPECT_TRUE(is_as(fresh));
}

TEST(a_run_that_is_killed_can_be_reverted)
{
	int call, status = KILLED << 8;

	for (call = 1; WEXITSTATUS(status) == KILLED; call++) {
		pid_t child = fork();

		if (!child) {
			autofree char *before = make_mount();

			write_text("before", before);
			kernel.die = true;
			kernel.fail_at = call;
			_exit(apply(0xc, 0x1f0, 1));
		}
		/* A zombie is still a task, which can be moved back. */
		waitid(P_PID, child, &(siginfo_t){}, WEXITED | WNOWAIT);
		revert();
		EXPECT_RUNS(
			"cd r && { find .; grep -r '' .; } | sort | cmp - ../before");
		waitpid(child, &status, 0);
		kernel.on = false;
	}
	EXPECT_EQ(0, status);
	EXPECT_GT(call, 12);
}

TEST(a_mask_that_reads_back_otherwise_is_an_error)
{
	autofree char *before = make_mount();

	hide_errors();
	kernel.added_ways = 0x200;
	EXPECT_EQ(-1, apply(0xc, 0x1f0, 1));
	EXPECT_TRUE(is_as(before));
	EXPECT_RUNS("grep \"reads back as 'L3:0=20c;2=c'\" errors");
}

static pthread_t doomed;

static void replace_thread(void)
{
	kernel.after_move = NULL;
	pthread_cancel(doomed);
	pthread_join(doomed, NULL);
	usleep(50000);
	start_thread();
}

TEST(threads_may_start_and_exit_during_the_move)
{
	doomed = start_thread();
	free(make_mount());
	kernel.after_move = replace_thread;
	ASSERT_EQ(0, apply(0xc, 0x1f0, 1));
	EXPECT_RUNS(
		"ls /proc/%d/task | sort -n | cmp - r/b/tasks && wc -l <r/b/tasks",
		getpid());
	EXPECT_STREQ("2\n", ran.out);
}

TEST(revert_spares_what_others_changed_since)
{
	free(make_mount());
	hide_errors();
	ASSERT_EQ(0, apply(0xc, 0x1f0, 1));
	must_run("sed -i s/600/700/g r/schemata");
	revert();
	EXPECT_RUNS("grep 00700 r/schemata && test ! -e r/a");
	EXPECT_RUNS("grep 'changed after --apply' errors");
}

static struct cpu_cache cache_with(const char *l3_cpus, const char *node_cpus)
{
	struct cpu_cache cache;

	must_run(
		"mkdir -p s/node/node0 && echo %s >s/node/node0/cpumap && cd s &&"
		" put() { d=cpu/cpu0/cache/index$1; mkdir -p $d; echo $2 >$d/level;"
		" echo $3 >$d/type; echo $4 >$d/size; echo $5 >$d/ways_of_associativity;"
		" echo $6 >$d/shared_cpu_map; }; put 0 1 Data 48K 12 1;"
		" put 1 1 Instruction 32K 8 1; put 2 2 Unified 2048K 16 1;"
		" put 3 3 Unified 107520K 15 %s",
		node_cpus, l3_cpus);
	cpu_cache_read(&cache, "s");
	return cache;
}

TEST(only_nodes_that_share_a_cache_divide_it)
{
	struct cpu_cache intel = cache_with("00ff,ffffffff", "0000,000fffff");

	EXPECT_IS(105 << 20, intel.bytes);
	EXPECT_IS(15, intel.ways);
	EXPECT_IS(2 << 20, intel.private_bytes);
	EXPECT_IS(2, intel.nodes);
	/* AMD, with four nodes to a socket and two caches to a node. */
	EXPECT_GE(1,
		  cache_with("00000000,000000ff", "00000000,0000ffff").nodes);
}

TEST_MAIN

// SPDX-License-Identifier: GPL-2.0-or-later
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "cli/console.h"
#include "collect/debugfs.h"
#include "lib/guest.h"
#include "util/alloc.h"
#include "util/file.h"

#define BLOCKS_PER_PAGE 8

static char buffer[PAGES_PER_MIB * PAGE];

void require_guest(void)
{
	autofree char *boot = file_read_small("/proc/cmdline");

	if (boot && strstr(boot, "cachefit_test_guest"))
		return;
	fputs("This loads the module: run it through tests/vm/run.\n", stderr);
	exit(1);
}

void unload_module(void)
{
	require_guest();
	if (!access(MODULE_SYSFS, F_OK))
		must_run("rmmod cachefit");
}

void load_module(const char *parameters)
{
	unload_module();
	must_run("modprobe cachefit %s", parameters);
}

int insert_module(const char *parameters)
{
	static int fd = -1;

	if (fd < 0) {
		autofree char *path = NULL;
		struct utsname system;

		require_guest();
		uname(&system);
		path = xasprintf("/lib/modules/%s/updates/cachefit.ko",
				 system.release);
		fd = open(path, O_RDONLY | O_CLOEXEC);
		must(fd >= 0);
	}
	return syscall(SYS_finit_module, fd, parameters, 0) ? errno : 0;
}

int remove_module(void)
{
	return syscall(SYS_delete_module, "cachefit", O_NONBLOCK) ? errno : 0;
}

double kernel_memory_kib(void)
{
	must_run(
		"awk '/^(VmallocUsed|Percpu):/ { sum += $2 } END { print sum }' /proc/meminfo");
	return strtod(ran.out, NULL);
}

double module_memory_kib(void)
{
	must_run(
		"awk '/cachefit/ { sum += $2 } END { print sum / 1024; exit !sum }' /proc/vmallocinfo");
	return strtod(ran.out, NULL);
}

void set_control(const char *name, u64 value)
{
	must(!file_write_value(MODULE_SYSFS, name, value));
}

u64 get_control(const char *name)
{
	u64 value;

	must(!module_value(name, &value));
	return value;
}

void make_cgroup(const char *name)
{
	autofree char *path = xasprintf(CGROUPS "%s", name);

	must(!mkdir(path, 0755));
}

void remove_cgroup(const char *name)
{
	autofree char *path = xasprintf(CGROUPS "%s", name);

	must(!rmdir(path));
}

bool followed_falls_to(u64 count)
{
	int tries = 3000;

	while (get_control("cgroups") > count && --tries)
		usleep(10000);
	return get_control("cgroups") == count;
}

bool dying_cgroups_vanish(const char *parent)
{
	int tries = 100;

	while (shell("echo 3 >/proc/sys/vm/drop_caches; grep -x 'nr_dying_descendants 0' " CGROUPS
		     "%s/cgroup.stat",
		     parent) &&
	       --tries)
		usleep(200000);
	return tries;
}

void set_memory_max(const char *name, u64 bytes)
{
	autofree char *path = xasprintf(CGROUPS "%s", name);

	must(!file_write_value(path, "memory.max", bytes));
}

u64 memory_stat(const char *name, const char *key)
{
	autofree char *text = file_read_small(CGROUPS "%s/memory.stat", name);
	autofree char *start = xasprintf("\n%s ", key);

	must(text && strstr(text, start));
	return strtoull(strstr(text, start) + strlen(start), NULL, 10);
}

void enter_cgroup(const char *name)
{
	autofree char *path = xasprintf(CGROUPS "%s", name);
	static pid_t mapped_in;

	if (mapped_in != getpid())
		must(!mlockall(MCL_CURRENT));
	mapped_in = getpid();
	must(!file_write_value(path, "cgroup.procs", 0));
}

const struct subject *shown(const char *cgroup)
{
	const char *path = cgroup[1] ? DEBUGFS "/cgroups" : DEBUGFS "/host";
	autofree char *text = file_read_small("%s", path);
	static struct profile snapshot;
	static struct subject nothing;
	size_t i;

	profile_free(&snapshot);
	must(text && !debugfs_parse(&snapshot, path, text, &console));
	for (i = 0; i < snapshot.nr_subjects; i++) {
		if (!strcmp(snapshot.subjects[i].name, cgroup))
			return &snapshot.subjects[i];
	}
	return &nothing;
}

void evict(int fd)
{
	must(!fsync(fd) && !posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED));
}

int make_file(const char *path, long pages)
{
	int fd;

	unlink(path);
	fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0644);
	must(fd >= 0);
	for (; pages > 0; pages -= PAGES_PER_MIB) {
		long bytes =
			(pages < PAGES_PER_MIB ? pages : PAGES_PER_MIB) * PAGE;

		must(write(fd, buffer, bytes) == bytes);
	}
	evict(fd);
	return fd;
}

void read_pages(int fd, long first, long count)
{
	for (; count > 0; count -= PAGES_PER_MIB, first += PAGES_PER_MIB) {
		long bytes =
			(count < PAGES_PER_MIB ? count : PAGES_PER_MIB) * PAGE;

		must(pread(fd, buffer, bytes, first * PAGE) == bytes);
	}
}

void read_stream(int fd, const u32 *stream, size_t length)
{
	must(!posix_fadvise(fd, 0, 0, POSIX_FADV_RANDOM));
	while (length--)
		read_pages(fd, *stream++, 1);
}

u64 device_reads(void)
{
	struct rusage usage;

	must(!getrusage(RUSAGE_SELF, &usage));
	return usage.ru_inblock / BLOCKS_PER_PAGE;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* What is read of the machine's memory and mounts, against what a test does. */
#include "selftests/selftest.h"

#include <netinet/in.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/stat.h>

#include "collect/memory.h"
#include "collect/storage.h"
#include "sys/spare_memory.h"
#include "util/units.h"

static void own_the_mounts(void)
{
	must(!unshare(CLONE_NEWNS) &&
	     !mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL));
}

static void take_memory(size_t bytes)
{
	must(mmap(NULL, bytes, PROT_READ | PROT_WRITE,
		  MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1,
		  0) != MAP_FAILED);
}

TEST(spare_memory_is_what_the_cgroups_leave_wherever_they_are_mounted)
{
	const char *outer = new_cgroup();
	autofree char *inner = xasprintf("%s/inner", outer);
	int fd = make_file("/mnt/ext4/cached", 16 * PAGES_PER_MIB);

	make_cgroup(inner);
	set_memory_max(outer, 128 << 20);
	enter_cgroup(inner);
	take_memory(32 << 20);
	read_pages(fd, 0, 16 * PAGES_PER_MIB);
	EXPECT_NEAR(0.75 * 96 * MIB, spare_memory_bytes(), 3 * MIB);

	own_the_mounts();
	must_run("mkdir all part && mount --bind " CGROUPS
		 " all && umount -l " CGROUPS);
	EXPECT_NEAR(0.75 * 96 * MIB, spare_memory_bytes(), 3 * MIB);

	must_run("mount --bind all%s part && umount all &&"
		 " echo 64M >part/memory.high",
		 outer);
	EXPECT_NEAR(0.75 * 32 * MIB, spare_memory_bytes(), 3 * MIB);
	must_run("umount part");
}

/* Returns how much it sent to a peer that never reads. */
static double fill_a_socket(void)
{
	static const char bytes[1 << 16];
	struct sockaddr_in address = {
		.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)
	};
	int server = socket(AF_INET, SOCK_STREAM, 0);
	int client = socket(AF_INET, SOCK_STREAM, 0);
	struct sockaddr *any = (struct sockaddr *)&address;
	socklen_t length = sizeof(address);
	double total = 0;
	ssize_t sent;

	must(!bind(server, any, length) && !listen(server, 1) &&
	     !getsockname(server, any, &length) &&
	     !connect(client, any, length) && accept(server, NULL, NULL) >= 0);
	while ((sent = send(client, bytes, sizeof(bytes), MSG_DONTWAIT)) > 0)
		total += (double)sent;
	return total;
}

TEST(the_buffers_of_sockets_are_kernel_memory)
{
	const char *cgroup = new_cgroup();
	u64 memory[NR_MEMORY_FIGURES] = {};
	double sent = 0;

	must_run("ip link set lo up");
	enter_cgroup(cgroup);
	while (sent < 16 * MIB)
		sent += fill_a_socket();
	memory_measure("", CGROUPS, cgroup, memory);
	EXPECT_NEAR(sent, memory[MEMORY_KERNEL], 0.25 * sent);
}

TEST(a_mount_that_another_hides_is_not_measured)
{
	struct subject subject = {};
	struct mounts mounts;
	struct stat disk;
	double bytes;

	must(!stat("/mnt/ext4", &disk));
	must_run("df --block-size=1 --output=size /mnt/ext4 | tail -n 1");
	bytes = strtod(ran.out, NULL);
	own_the_mounts();
	must_run("mkdir shown && mount --bind /mnt/ext4 shown &&"
		 " mount -t tmpfs -o size=1M none /mnt/ext4");

	*append(subject.filesystems, subject.nr_filesystems) =
		(struct filesystem){ .device = disk.st_dev, .references = 1 };
	mounts_read(&mounts);
	storage_describe(&subject, &mounts);
	ASSERT_EQ(1, subject.nr_filesystems);
	EXPECT_IS(bytes, subject.filesystems->size_bytes);
	EXPECT_SAYS(subject.filesystems->path, "/shown");
	mounts_free(&mounts);
	subject_free(&subject);
	must_run("umount shown");
}

int main(int argc, char **argv)
{
	require_guest();
	enter_scratch_folder();
	return test_harness_run(argc, argv);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Each way to reach the page cache gives the references that it should. */
#include "selftests/selftest.h"

#include <liburing.h>
#include <sys/sendfile.h>
#include <sys/uio.h>

#define PAGES 1024
#define BYTES (PAGES * PAGE)
#define MIB_BYTES (PAGES_PER_MIB * PAGE)

static char buffer[MIB_BYTES] __attribute__((aligned(PAGE)));

FIXTURE(path) {
	const char *cgroup;
	const struct subject *seen;
	int fd;
};

FIXTURE_VARIANT(path) {
	const char *file;
};

FIXTURE_VARIANT_ADD(path, ext4) {
	"/mnt/ext4/file"
};
/* XFS uses large folios on both kernels. */
FIXTURE_VARIANT_ADD(path, xfs) {
	"/mnt/xfs/file"
};

FIXTURE_SETUP(path)
{
	self->fd = make_file(variant->file, PAGES);
	must(!lseek(self->fd, 0, SEEK_SET));
	self->cgroup = new_cgroup();
	enter_cgroup(self->cgroup);
}

FIXTURE_TEARDOWN(path)
{
	enter_cgroup("/");
	remove_cgroup(self->cgroup);
}

#define COUNT(counter) (self->seen->counts[CACHEFIT_##counter])

#define EXPECT_REFERENCES(reads, writes, faults, first)                 \
	do {                                                            \
		enter_cgroup("/");                                      \
		self->seen = shown(self->cgroup);                       \
		EXPECT_IS(reads, COUNT(READS));                         \
		EXPECT_IS(writes, COUNT(WRITES));                       \
		EXPECT_IS(faults, COUNT(FAULTS));                       \
		EXPECT_IS(first, first_touches(self->seen));            \
		EXPECT_IS(subject_references(self->seen),               \
			  COUNT(SAMPLED_HITS) + COUNT(SAMPLED_MISSES)); \
	} while (0)

/* One cold pass and one warm one. */
#define EXPECT_TWO_READ_PASSES()                                \
	do {                                                    \
		EXPECT_REFERENCES(2 * PAGES, 0, 0, PAGES);      \
		EXPECT_IS(PAGES, reuses_at(self->seen, PAGES)); \
	} while (0)

TEST_F(path, read)
{
	long page;

	read_pages(self->fd, 0, PAGES);
	for (page = 0; page < PAGES; page++)
		read_pages(self->fd, page, 1);
	EXPECT_TWO_READ_PASSES();
	EXPECT_IS(PAGES, self->seen->reuse.time[cachefit_bucket(PAGES)]);
	/* Readahead fetched them, and they are misses all the same. */
	EXPECT_NEAR(PAGES, COUNT(ADDED), 4);
	EXPECT_NEAR(0.5, subject_measured_miss_ratio(self->seen), 0.02);
}

TEST_F(path, readv)
{
	const struct iovec parts[] = { { buffer, 100 },
				       { buffer, 4 * PAGE - 100 } };
	long at;

	for (at = 0; at < 2 * BYTES; at += 4 * PAGE)
		ASSERT_EQ(4 * PAGE, preadv(self->fd, parts, 2, at % BYTES));
	EXPECT_TWO_READ_PASSES();
}

TEST_F(path, a_scan_in_large_reads_has_no_reuse)
{
	while (read(self->fd, buffer, MIB_BYTES) > 0)
		;
	EXPECT_REFERENCES(PAGES, 0, 0, PAGES);
}

TEST_F(path, a_scan_in_100_byte_reads_has_no_reuse)
{
	while (read(self->fd, buffer, 100) > 0)
		;
	EXPECT_REFERENCES(PAGES, 0, 0, PAGES);
}

TEST_F(path, the_same_bytes_again_are_a_reuse)
{
	int i;

	for (i = 0; i < 10; i++)
		ASSERT_EQ(100, pread(self->fd, buffer, 100, 300));
	EXPECT_REFERENCES(10, 0, 0, 1);
	EXPECT_IS(9, reuses_at(self->seen, 1));
}

TEST_F(path, reads_are_clipped_to_the_file)
{
	ASSERT_EQ(2, pread(self->fd, buffer, 2, PAGE - 1));
	ASSERT_EQ(PAGE, pread(self->fd, buffer, MIB_BYTES, BYTES - PAGE));
	ASSERT_EQ(0, pread(self->fd, buffer, PAGE, BYTES));
	ASSERT_EQ(0, pread(self->fd, buffer, 0, 5 * PAGE + 1));
	EXPECT_REFERENCES(3, 0, 0, 3);
}

TEST_F(path, readahead_is_no_reference)
{
	ASSERT_EQ(0, readahead(self->fd, 0, 16 * PAGE));
	EXPECT_REFERENCES(0, 0, 0, 0);
	read_in(self->cgroup, self->fd, 0, 1);
	EXPECT_REFERENCES(1, 0, 0, 1);
	EXPECT_IS(1, COUNT(SAMPLED_MISSES));
}

/* Two passes, eight requests at a time. */
static void use_uring(int fd, bool write, unsigned int flags)
{
	enum {
		DEPTH = 8,
		LENGTH = 4 * PAGE
	};
	struct io_uring_cqe *done;
	struct io_uring ring;
	long at = 0;
	int i;

	must(!io_uring_queue_init(DEPTH, &ring, 0));
	while (at < 2 * BYTES) {
		for (i = 0; i < DEPTH; i++, at += LENGTH) {
			struct io_uring_sqe *request = io_uring_get_sqe(&ring);

			io_uring_prep_rw(
				write ? IORING_OP_WRITE : IORING_OP_READ,
				request, fd, buffer, LENGTH, at % BYTES);
			io_uring_sqe_set_flags(request, flags);
		}
		must(io_uring_submit(&ring) == DEPTH);
		for (i = 0; i < DEPTH; i++) {
			must(!io_uring_wait_cqe(&ring, &done) &&
			     done->res == LENGTH);
			io_uring_cqe_seen(&ring, done);
		}
	}
	io_uring_queue_exit(&ring);
}

TEST_F(path, io_uring_reads_count_once_however_often_they_are_tried)
{
	ASSERT_EQ(0, posix_fadvise(self->fd, 0, 0, POSIX_FADV_RANDOM));
	use_uring(self->fd, false, 0);
	EXPECT_TWO_READ_PASSES();
}

TEST_F(path, io_uring_reads_with_readahead)
{
	use_uring(self->fd, false, 0);
	EXPECT_TWO_READ_PASSES();
}

TEST_F(path, io_uring_workers_count_in_their_cgroup)
{
	use_uring(self->fd, false, IOSQE_ASYNC);
	EXPECT_REFERENCES(2 * PAGES, 0, 0, PAGES);
}

TEST_F(path, io_uring_writes)
{
	use_uring(self->fd, true, 0);
	EXPECT_REFERENCES(0, 2 * PAGES, 0, PAGES);
}

TEST_F(path, a_cached_read_that_will_not_wait_counts)
{
	const struct iovec whole = { buffer, 8 * PAGE };

	ASSERT_EQ(0, posix_fadvise(self->fd, 0, 0, POSIX_FADV_RANDOM));
	read_pages(self->fd, 0, 8);
	ASSERT_EQ(8 * PAGE, preadv2(self->fd, &whole, 1, 0, RWF_NOWAIT));
	EXPECT_REFERENCES(16, 0, 0, 8);
}

TEST_F(path, sendfile)
{
	int null = open("/dev/null", O_WRONLY), pass;

	for (pass = 0; pass < 2; pass++)
		ASSERT_EQ(BYTES,
			  sendfile(null, self->fd, &(off_t){ 0 }, 4 * BYTES));
	EXPECT_TWO_READ_PASSES();
}

TEST_F(path, splice_counts_what_fits_the_pipe)
{
	int ends[2], pass;
	ssize_t moved;

	ASSERT_EQ(0, pipe(ends));
	for (pass = 0; pass < 2; pass++) {
		loff_t at = pass ? 100 : 0;

		while ((moved = splice(self->fd, &at, ends[1], NULL, BYTES,
				       0)) > 0)
			ASSERT_EQ(moved, read(ends[0], buffer, moved));
	}
	EXPECT_TWO_READ_PASSES();
}

TEST_F(path, only_a_partial_write_needs_the_device)
{
	const u64 *first;

	ASSERT_EQ(MIB_BYTES, pwrite(self->fd, buffer, MIB_BYTES, 0));
	ASSERT_EQ(3 * PAGE, pwrite(self->fd, buffer, 3 * PAGE, MIB_BYTES + 10));
	EXPECT_REFERENCES(0, PAGES_PER_MIB + 4, 0, PAGES_PER_MIB + 4);
	first = self->seen->reuse.first;
	EXPECT_IS(2, first[CACHEFIT_FETCH]);
	EXPECT_IS(PAGES_PER_MIB + 2, first[CACHEFIT_OVERWRITE]);
}

TEST_F(path, a_log_in_100_byte_writes_has_no_reuse)
{
	int i;

	ASSERT_EQ(BYTES, lseek(self->fd, 0, SEEK_END));
	for (i = 0; i < PAGE; i++)
		ASSERT_EQ(100, write(self->fd, buffer, 100));
	EXPECT_REFERENCES(0, 100, 0, 100);
	EXPECT_IS(0, self->seen->reuse.first[CACHEFIT_FETCH]);
}

TEST_F(path, a_read_reuses_what_was_written)
{
	ASSERT_EQ(MIB_BYTES, pwrite(self->fd, buffer, MIB_BYTES, 0));
	read_pages(self->fd, 0, PAGES_PER_MIB);
	EXPECT_REFERENCES(PAGES_PER_MIB, PAGES_PER_MIB, 0, PAGES_PER_MIB);
	EXPECT_IS(PAGES_PER_MIB, reuses_at(self->seen, PAGES_PER_MIB));
}

/* Maps the file at an address that allows huge pages, and touches it twice. */
static void touch_mapped(int fd, int sharing, int advice, bool write)
{
	char *room = mmap(NULL, 2 * BYTES, PROT_NONE,
			  MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	char *map = mmap(room + -(uintptr_t)room % BYTES, BYTES,
			 PROT_READ | PROT_WRITE, sharing | MAP_FIXED, fd, 0);
	long at;

	must(map != MAP_FAILED && !madvise(map, BYTES, advice));
	for (at = 0; at < 2 * BYTES; at += PAGE) {
		if (write)
			map[at % BYTES] = 1;
		else
			must(!map[at % BYTES]);
	}
	must(!munmap(room, 2 * BYTES));
}

TEST_F(path, each_mapping_counts_each_page_once)
{
	touch_mapped(self->fd, MAP_SHARED, MADV_NORMAL, false);
	touch_mapped(self->fd, MAP_PRIVATE, MADV_NORMAL, false);
	EXPECT_REFERENCES(0, 0, 2 * PAGES, PAGES);
}

TEST_F(path, write_faults)
{
	touch_mapped(self->fd, MAP_PRIVATE, MADV_RANDOM, true);
	touch_mapped(self->fd, MAP_SHARED, MADV_RANDOM, true);
	EXPECT_REFERENCES(0, 0, 2 * PAGES, PAGES);
}

TEST_F(path, huge_mappings)
{
	touch_mapped(self->fd, MAP_SHARED, MADV_HUGEPAGE, false);
	touch_mapped(self->fd, MAP_SHARED, MADV_HUGEPAGE, false);
	EXPECT_REFERENCES(0, 0, 2 * PAGES, PAGES);
}

TEST_F(path, direct_io_is_counted_apart)
{
	ASSERT_EQ(0, fcntl(self->fd, F_SETFL, O_DIRECT));
	ASSERT_EQ(MIB_BYTES, pread(self->fd, buffer, MIB_BYTES, 0));
	ASSERT_EQ(PAGE, pwrite(self->fd, buffer, PAGE, 0));
	EXPECT_REFERENCES(0, 0, 0, 0);
	EXPECT_IS(PAGES_PER_MIB + 1, COUNT(DIRECT));
}

TEST_F(path, evictions_are_what_came_in_and_is_gone)
{
	set_memory_max(self->cgroup, BYTES / 2);
	read_pages(self->fd, 0, PAGES);
	EXPECT_REFERENCES(PAGES, 0, 0, PAGES);
	EXPECT_GE(COUNT(EVICTED), PAGES / 2);
	/* The kernel's figure lags by a batch on each CPU. */
	EXPECT_NEAR((double)memory_stat(self->cgroup, "file") / PAGE,
		    COUNT(ADDED) - COUNT(EVICTED), 128);
}

TEST_F(path, tmpfs_is_memory_and_not_cache)
{
	int fd = make_file("/dev/shm/file", PAGES);

	read_pages(fd, 0, PAGES);
	touch_mapped(fd, MAP_SHARED, MADV_NORMAL, false);
	EXPECT_REFERENCES(0, 0, 0, 0);
}

SELFTEST_MAIN(EVERY_PAGE_PPB)

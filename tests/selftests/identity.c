// SPDX-License-Identifier: GPL-2.0-or-later
/* When a page is the same page, and when it is a new one. */
#include "selftests/selftest.h"

#include <sys/stat.h>

#define PAGES 256

FIXTURE(page) {
	const char *cgroup;
	int fd;
};

FIXTURE_VARIANT(page) {
	const char *folder;
};

FIXTURE_VARIANT_ADD(page, ext4) {
	"/mnt/ext4"
};
FIXTURE_VARIANT_ADD(page, xfs) {
	"/mnt/xfs"
};

FIXTURE_SETUP(page)
{
	must(!chdir(variant->folder));
	self->cgroup = new_cgroup();
	self->fd = make_file("file", PAGES);
	read_in(self->cgroup, self->fd, 0, PAGES);
}

FIXTURE_TEARDOWN(page)
{
	remove_cgroup(self->cgroup);
}

static u64 new_pages_in_second_pass(const char *cgroup, int fd)
{
	read_in(cgroup, fd, 0, PAGES);
	return first_touches(shown(cgroup)) - PAGES;
}

TEST_F(page, a_deleted_file_is_not_reused)
{
	ASSERT_EQ(0, close(self->fd));
	EXPECT_IS(PAGES, new_pages_in_second_pass(self->cgroup,
						  make_file("file", PAGES)));
}

TEST_F(page, deleted_files_take_no_room_in_the_cache)
{
	int i;

	for (i = 0; i < 8; i++) {
		int scratch = make_file("scratch", PAGES);

		read_in(self->cgroup, scratch, 0, PAGES);
		ASSERT_EQ(0, close(scratch));
	}
	read_in(self->cgroup, self->fd, 0, PAGES);
	EXPECT_IS(PAGES, reuses_at(shown(self->cgroup), 2ULL * PAGES));
}

TEST_F(page, a_truncated_tail_is_not_reused)
{
	ASSERT_EQ(0, ftruncate(self->fd, 100 * PAGE - 1));
	ASSERT_EQ(0, ftruncate(self->fd, PAGES * PAGE));
	EXPECT_IS(PAGES - 100,
		  new_pages_in_second_pass(self->cgroup, self->fd));
}

TEST_F(page, truncation_ends_pages_that_were_not_cached_too)
{
	evict(self->fd);
	ASSERT_GE(open("file", O_WRONLY | O_TRUNC), 0);
	ASSERT_EQ(0, ftruncate(self->fd, PAGES * PAGE));
	EXPECT_IS(PAGES, new_pages_in_second_pass(self->cgroup, self->fd));
}

TEST_F(page, a_punched_hole_is_not_reused)
{
	ASSERT_EQ(0, fallocate(self->fd,
			       FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE,
			       32 * PAGE, 64 * PAGE));
	EXPECT_IS(64, new_pages_in_second_pass(self->cgroup, self->fd));
}

TEST_F(page, a_file_is_the_same_after_a_rename_and_its_eviction)
{
	ASSERT_EQ(0, close(self->fd));
	ASSERT_EQ(0, rename("file", "renamed"));
	EXPECT_RUNS("sync && echo 3 >/proc/sys/vm/drop_caches");
	EXPECT_IS(0, new_pages_in_second_pass(self->cgroup,
					      open("renamed", O_RDONLY)));
}

SELFTEST_MAIN(EVERY_PAGE_PPB)

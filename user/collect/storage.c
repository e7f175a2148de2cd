// SPDX-License-Identifier: GPL-2.0-or-later
#include <fcntl.h>
#include <glob.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/sysmacros.h>

#include "collect/storage.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/text.h"

#define SECTOR_BYTES 512
#define MAX_STACKED_DEVICES 8

static char *block_folder(dev_t device)
{
	autofree char *link =
		xasprintf("/sys/dev/block/%u:%u", major(device), minor(device));

	return realpath(link, NULL);
}

/* For LVM, dm-crypt or RAID, the first device below; otherwise NULL. */
static char *device_below(const char *folder)
{
	autofree char *pattern = xasprintf("%s/slaves/*", folder);
	char *below = NULL;
	glob_t found;

	if (!glob(pattern, 0, NULL, &found))
		below = realpath(found.gl_pathv[0], NULL);
	globfree(&found);
	return below;
}

static enum medium medium_of(dev_t device)
{
	autofree char *folder = block_folder(device);
	autofree char *rotational = NULL;
	const char *name;
	char *below;
	int depth;

	if (!folder)
		return MEDIUM_UNKNOWN;
	for (depth = 0;
	     depth < MAX_STACKED_DEVICES && (below = device_below(folder));
	     depth++) {
		free(folder);
		folder = below;
	}
	name = strrchr(folder, '/') + 1;
	if (text_starts(name, "nvme"))
		return MEDIUM_NVME;
	/* A virtual disk claims to rotate whatever is behind it. */
	if (!text_starts(name, "sd") || strstr(folder, "/virtio"))
		return MEDIUM_UNKNOWN;
	/* A partition's queue is its disk's. */
	rotational = file_read_small("%s/queue/rotational", folder) ?:
			     file_read_small("%s/../queue/rotational", folder);
	if (!rotational)
		return MEDIUM_UNKNOWN;
	return *rotational == '1' ? MEDIUM_DISK : MEDIUM_SSD;
}

/* Its path would then give the figures of the file system on top. */
static bool is_hidden(const struct mount *mount)
{
	struct statx top;

	return !statx(AT_FDCWD, mount->path, AT_STATX_DONT_SYNC, STATX_MNT_ID,
		      &top) &&
	       top.stx_mask & STATX_MNT_ID && top.stx_mnt_id != mount->id;
}

static bool describe_mounted(struct filesystem *filesystem,
			     const struct mount *mount)
{
	struct statvfs space;
	struct stat source;
	bool on_block_device;

	if (mount->device != filesystem->device || is_hidden(mount) ||
	    statvfs(mount->path, &space))
		return false;
	filesystem->path = xstrdup(mount->path);
	filesystem->type = xstrdup(mount->type);
	filesystem->size_bytes = (u64)space.f_blocks * space.f_frsize;
	filesystem->used_bytes =
		(u64)(space.f_blocks - space.f_bfree) * space.f_frsize;
	/* Btrfs has a device number of its own. */
	on_block_device = !stat(mount->source, &source) &&
			  S_ISBLK(source.st_mode);
	filesystem->medium =
		medium_of(on_block_device ? source.st_rdev : mount->device);
	return true;
}

static bool describe_raw(struct filesystem *filesystem)
{
	autofree char *folder = block_folder(filesystem->device);
	autofree char *sectors = folder ? file_read_small("%s/size", folder) :
					  NULL;

	if (!sectors)
		return false;
	filesystem->path = xasprintf("/dev%s", strrchr(folder, '/'));
	filesystem->type = xstrdup("block device");
	filesystem->size_bytes = strtoull(sectors, NULL, 10) * SECTOR_BYTES;
	filesystem->used_bytes = filesystem->size_bytes;
	filesystem->medium = medium_of(filesystem->device);
	return true;
}

void storage_describe(struct subject *subject, const struct mounts *mounts)
{
	size_t kept = 0, i, j;

	for (i = 0; i < subject->nr_filesystems; i++) {
		struct filesystem filesystem = subject->filesystems[i];
		bool found = false;

		if (!filesystem.references)
			continue;
		for (j = 0; j < mounts->count && !found; j++)
			found = describe_mounted(&filesystem,
						 &mounts->entries[j]);
		if (found || describe_raw(&filesystem))
			subject->filesystems[kept++] = filesystem;
	}
	subject->nr_filesystems = kept;
}

u64 storage_zfs_accesses(const char *arcstats_path)
{
	autofree char *text = file_read_small("%s", arcstats_path);
	char *rest = text;
	u64 sum = 0;

	/* Each line is a name, a type and a value. */
	while (rest) {
		const char *line = strsep(&rest, "\n");

		if (text_starts(line, "demand_data_hits ") ||
		    text_starts(line, "demand_data_misses "))
			sum += strtoull(strrchr(line, ' '), NULL, 10);
	}
	return sum;
}

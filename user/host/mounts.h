/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_HOST_MOUNTS_H
#define CACHEFIT_HOST_MOUNTS_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

struct mount {
	dev_t device;
	const char *root;
	const char *path;
	const char *type;
	const char *source;
};

/* The strings of @entries point into @text. */
struct mounts {
	char *text;
	struct mount *entries;
	size_t count;
};

/* Leaves the list empty if /proc cannot be read. */
void mounts_read(struct mounts *mounts);
void mounts_free(struct mounts *mounts);

/* Where a whole file system of this type is mounted, or NULL. Free it. */
char *mount_point_of(const char *type);

#endif

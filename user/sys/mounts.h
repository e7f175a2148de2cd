/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SYS_MOUNTS_H
#define CACHEFIT_SYS_MOUNTS_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* A line of /proc/self/mountinfo. @root is the folder that shows at @path. */
struct mount {
	unsigned long id;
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

/* Takes over @text, which may be NULL, and skips any line that it cannot read. */
void mounts_parse(struct mounts *mounts, char *text);
/* Leaves the list empty if /proc cannot be read. */
void mounts_read(struct mounts *mounts);
void mounts_free(struct mounts *mounts);

/* Where a whole file system of this type is mounted, or NULL. Free it. */
char *mount_point_of(const char *type);

#endif

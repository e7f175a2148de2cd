// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>
#include <sys/sysmacros.h>

#include "sys/mounts.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/text.h"

static char *next_field(char **line)
{
	char *field = strsep(line, " ");

	return field ? text_unescape(field) : NULL;
}

/* ID PARENT MAJOR:MINOR ROOT PATH OPTIONS [TAG]... - TYPE SOURCE OPTIONS */
static bool parse_line(char *line, struct mount *mount)
{
	char *tail = strstr(line, " - "), *device, *minor;
	unsigned long major;

	if (!tail)
		return false;
	*tail = '\0';
	tail += strlen(" - ");
	mount->id = strtoul(next_field(&line), NULL, 10);
	next_field(&line);
	device = next_field(&line);
	mount->root = next_field(&line);
	mount->path = next_field(&line);
	mount->type = next_field(&tail);
	mount->source = next_field(&tail);
	if (!device || !mount->root || !mount->path || !mount->type ||
	    !mount->source)
		return false;
	major = strtoul(device, &minor, 10);
	mount->device =
		makedev(major, *minor ? strtoul(minor + 1, NULL, 10) : 0);
	return true;
}

void mounts_parse(struct mounts *mounts, char *text)
{
	struct mount mount;
	char *rest;

	*mounts = (struct mounts){ .text = text };
	for (rest = text; rest;) {
		if (parse_line(strsep(&rest, "\n"), &mount))
			*append(mounts->entries, mounts->count) = mount;
	}
}

void mounts_read(struct mounts *mounts)
{
	mounts_parse(mounts, file_read_small("/proc/self/mountinfo"));
}

void mounts_free(struct mounts *mounts)
{
	free(mounts->entries);
	free(mounts->text);
}

char *mount_point_of(const char *type)
{
	struct mounts mounts;
	char *path = NULL;
	size_t i;

	mounts_read(&mounts);
	for (i = 0; i < mounts.count && !path; i++) {
		const struct mount *mount = &mounts.entries[i];

		if (!strcmp(mount->type, type) && !strcmp(mount->root, "/"))
			path = xstrdup(mount->path);
	}
	mounts_free(&mounts);
	return path;
}

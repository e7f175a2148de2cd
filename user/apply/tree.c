// SPDX-License-Identifier: GPL-2.0-or-later
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "apply/tree.h"
#include "util/alloc.h"
#include "util/file.h"

char *tree_read(const struct undo_log *log, const char *file)
{
	return file_read_small("%s/%s", log->root, file);
}

int tree_write(const struct undo_log *log, const char *file, const char *text,
	       int flags)
{
	ssize_t length = (ssize_t)strlen(text), done;
	int fd, cause;

	if (!log->plain)
		flags &= ~O_CREAT;
	fd = openat(log->lock, file, O_WRONLY | O_NOFOLLOW | O_CLOEXEC | flags,
		    0644);
	if (fd < 0)
		return -1;
	done = write(fd, text, length);
	cause = done < 0 ? errno : EIO;
	close(fd);
	errno = cause;
	return done == length ? 0 : -1;
}

bool tree_has(const struct undo_log *log, const char *file)
{
	return !faccessat(log->lock, file, F_OK, 0);
}

bool tree_has_folder(const struct undo_log *log, const char *path)
{
	struct stat status;

	return !fstatat(log->lock, path, &status, AT_SYMLINK_NOFOLLOW) &&
	       S_ISDIR(status.st_mode);
}

char **tree_folders(const struct undo_log *log, const char *folder)
{
	autofree char *path = xasprintf("%s/%s", log->root, folder);
	struct dirent **entries = NULL;
	int count = scandir(path, &entries, NULL, alphasort), i;
	size_t nr_names = 0;
	char **names = NULL;

	for (i = 0; i < count; i++) {
		const char *name = entries[i]->d_name;
		autofree char *inside = xasprintf("%s/%s", folder, name);

		if (strcmp(name, ".") != 0 && strcmp(name, "..") != 0 &&
		    tree_has_folder(log, inside))
			*append(names, nr_names) = xstrdup(name);
		free(entries[i]);
	}
	free(entries);
	*append(names, nr_names) = NULL;
	return names;
}

void free_names(char **names)
{
	char **name;

	for (name = names; *name; name++)
		free(*name);
	free(names);
}

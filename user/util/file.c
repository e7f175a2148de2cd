// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/alloc.h"
#include "util/file.h"
#include "util/text.h"
#include "util/units.h"

#define SMALL_FILE_LIMIT (64U << 20)

static char *read_all(int fd, size_t limit, size_t *length)
{
	size_t room = 4096, used = 0;
	char *contents = xmalloc(room + 1);
	ssize_t got;

	while ((got = read(fd, contents + used, room - used))) {
		if (got < 0 && errno == EINTR)
			continue;
		if (got > 0 && used + got > limit)
			errno = EFBIG;
		if (got < 0 || used + got > limit) {
			free(contents);
			return NULL;
		}
		used += got;
		if (used == room) {
			room *= 2;
			contents = xreallocarray(contents, room + 1, 1);
		}
	}
	contents[used] = '\0';
	if (length)
		*length = used;
	return contents;
}

/* Closes a file, and keeps the errno of an earlier failure. */
static int finish(int fd, int result)
{
	int cause = errno;

	if (close(fd) && !result)
		return -1;
	errno = cause;
	return result;
}

int file_open(const char *path)
{
	return strcmp(path, "-") ? open(path, O_RDONLY | O_CLOEXEC) :
				   dup(STDIN_FILENO);
}

char *file_read(const char *path, size_t limit, size_t *length)
{
	int fd = file_open(path);
	char *contents = NULL;
	struct stat status;

	if (fd < 0)
		return NULL;
	if (!fstat(fd, &status) && (size_t)status.st_size > limit)
		errno = EFBIG;
	else
		contents = read_all(fd, limit, length);
	finish(fd, -1);
	return contents;
}

char *file_read_small(const char *format, ...)
{
	char path[2 * PATH_MAX];
	va_list args;

	va_start(args, format);
	vsnprintf(path, sizeof(path), format, args);
	va_end(args);
	return file_read(path, SMALL_FILE_LIMIT, NULL);
}

int file_write_value(const char *folder, const char *name, u64 value)
{
	autofree char *path = xasprintf("%s/%s", folder, name);
	int fd = open(path, O_WRONLY | O_CLOEXEC);

	if (fd < 0)
		return -1;
	return finish(fd, dprintf(fd, "%llu\n", value) < 0 ? -1 : 0);
}

const char *file_display_name(const char *path)
{
	return strcmp(path, "-") ? path : "standard input";
}

char *file_decode_text(const char *name, const char *what, const char *bytes,
		       size_t length, struct diag *diag)
{
	bool guessed;
	char *text;

	text = text_decode(bytes, length, &guessed);
	if (!text)
		report_error(diag, "%s:1: not a %s: the file is not plain text",
			     name, what);
	else if (guessed)
		inform(diag, "%s is not UTF-8, so it is read as Windows-1252.",
		       name);
	return text;
}

char *file_read_text(const char *path, const char *what, size_t limit,
		     struct diag *diag)
{
	const char *name = file_display_name(path);
	size_t length = 0;
	autofree char *bytes = file_read(path, limit, &length);

	if (!bytes && errno == EFBIG)
		report_error(diag, "%s: too large: a %s is at most %s", name,
			     what, format_size((double)limit).text);
	else if (!bytes)
		report_error(diag, "%s: cannot read the %s: %m", name, what);
	else if (!length)
		report_error(diag, "%s:1: the file is empty", name);
	if (!bytes || !length)
		return NULL;

	return file_decode_text(name, what, bytes, length, diag);
}

bool file_among(const char *path, char *const *paths)
{
	struct stat one, other;

	if (stat(path, &one) || !S_ISREG(one.st_mode))
		return false;
	for (; *paths; paths++) {
		if ((strcmp(*paths, "-") ? stat(*paths, &other) :
					   fstat(STDIN_FILENO, &other)) == 0 &&
		    one.st_dev == other.st_dev && one.st_ino == other.st_ino)
			return true;
	}
	return false;
}

int file_read_count(const char *folder, const char *name, u64 *count)
{
	autofree char *text = file_read_small("%s/%s", folder, name);

	if (!text)
		return -1;
	errno = EINVAL;
	return parse_count(text_trim(text), count) ? -1 : 0;
}

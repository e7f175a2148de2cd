// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <math.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "profile/window_file.h"
#include "util/alloc.h"
#include "util/diag.h"
#include "util/output.h"
#include "util/units.h"

#define CHUNK_BYTES (64 << 10)

static int fail_to_write(const struct window_log *log)
{
	return fail(log->diag, "%s: cannot write: %m", log->path);
}

/* The start of the line that holds the byte at @at, or -1. */
static off_t start_of_line(int fd, off_t at)
{
	char chunk[CHUNK_BYTES];

	while (at) {
		ssize_t length = MIN(at, CHUNK_BYTES);
		const char *end;

		at -= length;
		if (pread(fd, chunk, length, at) != length)
			return -1;
		end = memrchr(chunk, '\n', length);
		if (end)
			return at + (end - chunk) + 1;
	}
	return 0;
}

/* An editor may have taken the newline from a window that is whole. */
static bool is_whole_from(int fd, off_t start)
{
	FILE *stream = fdopen(dup(fd), "r");
	json_auto_t *window = NULL;

	if (!stream)
		return false;
	if (!fseeko(stream, start, SEEK_SET))
		window = json_loadf(stream, 0, NULL);
	fclose(stream);
	return window;
}

/* Cuts off what a crash left of a window. Returns the size, or -1. */
static off_t mend_end(int fd)
{
	off_t size = lseek(fd, 0, SEEK_END);
	off_t start = size < 0 ? -1 : start_of_line(fd, size);

	if (start < 0 || start == size)
		return start;
	if (is_whole_from(fd, start))
		return pwrite(fd, "\n", 1, size) == 1 ? size + 1 : -1;
	return ftruncate(fd, start) ? -1 : start;
}

static int claim(const struct window_log *log)
{
	char head[sizeof(WINDOW_LINE_START) - 1];
	struct stat status;
	ssize_t got;

	if (fstat(log->fd, &status) || !S_ISREG(status.st_mode))
		return fail(log->diag, "%s: --interval needs a regular file",
			    log->path);
	if (flock(log->fd, LOCK_EX | LOCK_NB))
		return errno == EWOULDBLOCK ?
			       fail(log->diag,
				    "%s: another recording is writing to it",
				    log->path) :
			       fail_to_write(log);
	got = pread(log->fd, head, sizeof(head), 0);
	if (got < 0 || memcmp(head, WINDOW_LINE_START, got) != 0)
		return fail(
			log->diag,
			"%s holds something other than windows, so --interval cannot add to it: remove it, or name another file",
			log->path);
	return 0;
}

int window_log_open(struct window_log *log)
{
	log->fd =
		open(log->path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOCTTY, 0666);
	if (log->fd < 0)
		return fail_to_write(log);
	if (!claim(log))
		return 0;
	close(log->fd);
	log->fd = -1;
	return -1;
}

static bool was_moved(const struct window_log *log)
{
	struct stat named, opened;

	return stat(log->path, &named) || fstat(log->fd, &opened) ||
	       named.st_dev != opened.st_dev || named.st_ino != opened.st_ino;
}

void window_log_close(struct window_log *log)
{
	if (log->fd < 0)
		return;
	if (!was_moved(log) && !lseek(log->fd, 0, SEEK_END))
		unlink(log->path);
	close(log->fd);
	log->fd = -1;
}

static int copy_rest(const struct window_log *log, off_t from,
		     struct output *output)
{
	char chunk[CHUNK_BYTES];
	ssize_t got;

	while ((got = pread(log->fd, chunk, sizeof(chunk), from)) > 0) {
		fwrite(chunk, 1, got, output->stream);
		if (output_check(output))
			return -1;
		from += got;
	}
	return got ? fail(output->diag, "%s: cannot read: %m", log->path) : 0;
}

/* It copies each byte about once, so the mean cost of a window stays level. */
static int drop_older_half(struct window_log *log, off_t size)
{
	off_t from = start_of_line(
		log->fd, size - (off_t)fmin(log->max_bytes / 2, (double)size));
	struct output output = {};
	int err;

	if (from <= 0)
		return from ? fail_to_write(log) : 0;
	err = output_open(&output, log->path, log->diag) ||
	      copy_rest(log, from, &output) || output_commit(&output);
	output_close(&output);
	if (err)
		return -1;
	inform(log->diag,
	       "%s reached its limit of %s, so the older half of it is dropped.",
	       log->path, format_size(log->max_bytes).text);
	return 0;
}

/* A new file's name is safe from a power cut only once its folder is. */
static void sync_folder(const char *path)
{
	autofree char *copy = xstrdup(path);
	int fd = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
}

/* After it was replaced or rotated, this takes the file that has its name. */
static int follow_name(struct window_log *log)
{
	if (log->fd >= 0 && !was_moved(log))
		return 0;
	window_log_close(log);
	return window_log_open(log);
}

static int append_line(struct window_log *log, const char *line)
{
	off_t size = mend_end(log->fd);
	int cause;

	if (size < 0 || output_check_space(log->fd, strlen(line)) ||
	    lseek(log->fd, size, SEEK_SET) < 0)
		return fail_to_write(log);
	if (dprintf(log->fd, "%s\n", line) > 0 && !fdatasync(log->fd)) {
		sync_folder(log->path);
		return 0;
	}
	cause = errno;
	if (!ftruncate(log->fd, size))
		errno = cause;
	return fail_to_write(log);
}

int window_log_add(struct window_log *log, double start_s, double end_s,
		   const struct profile *profile)
{
	json_auto_t *root = json_pack("{s:{s:f,s:f,s:f}}", "window", "start_s",
				      start_s, "end_s", end_s, "interval_s",
				      log->interval_s);
	autofree char *line =
		profile_encode(profile, root, log->path, log->diag);
	off_t size;

	if (!line || follow_name(log))
		return -1;
	size = lseek(log->fd, 0, SEEK_END);
	if ((double)size + (double)strlen(line) >= log->max_bytes &&
	    (drop_older_half(log, size) || follow_name(log)))
		return -1;
	return append_line(log, line);
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "util/alloc.h"
#include "util/output.h"
#include "util/units.h"

#define OWN_FILES "/proc/self/fd"
/* The smaller of these is left free. */
#define SPARE_SHARE 0.05
#define SPARE_BYTES GIB

int output_check_space(int fd, size_t length)
{
	struct statvfs space;
	double block;

	if (fstatvfs(fd, &space) || !space.f_blocks)
		return 0;
	block = (double)space.f_frsize;
	if ((double)space.f_bavail * block - (double)length >=
	    fmin(SPARE_SHARE * (double)space.f_blocks * block, SPARE_BYTES))
		return 0;
	errno = ENOSPC;
	return -1;
}

static int fail_to_write(const struct output *output)
{
	return fail(output->diag, "%s: cannot write: %m", output->path);
}

/* A file with no name leaves nothing behind, however the program ends. */
static int open_nameless(const char *target)
{
	autofree char *copy = xstrdup(target);

	/* A name that is too long would fail only once all is written. */
	if (access(OWN_FILES, X_OK) ||
	    (access(target, F_OK) && errno != ENOENT))
		return -1;
	return open(dirname(copy), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0600);
}

static int give_name(struct output *output)
{
	autofree char *link =
		xasprintf(OWN_FILES "/%d", fileno(output->stream));
	autofree char *name = xasprintf("%s.%d.part", output->target, getpid());

	/* A process that had this id may have been killed just here. */
	unlink(name);
	if (linkat(AT_FDCWD, link, AT_FDCWD, name, AT_SYMLINK_FOLLOW))
		return -1;
	output->temporary = xstrdup(name);
	return 0;
}

static int open_temporary(struct output *output, mode_t mode)
{
	int fd;

	/* A link keeps pointing at the file. */
	output->target = realpath(output->path, NULL) ?: xstrdup(output->path);
	fd = open_nameless(output->target);
	if (fd < 0) {
		output->temporary = xasprintf("%s.XXXXXX", output->target);
		fd = mkostemp(output->temporary, O_CLOEXEC);
	}
	if (fd < 0)
		return -1;
	output->stream = fdopen(fd, "w");
	return output->stream ? fchmod(fd, mode) : -1;
}

/* Renaming over a pipe or /dev/null would destroy it. */
static bool is_stream(mode_t mode)
{
	return S_ISFIFO(mode) || S_ISCHR(mode) || S_ISSOCK(mode);
}

static mode_t mode_of(const char *path)
{
	mode_t mask = umask(0);
	struct stat status;

	umask(mask);
	return stat(path, &status) ? S_IFREG | (0666 & ~mask) : status.st_mode;
}

int output_open(struct output *output, const char *path, struct diag *diag)
{
	mode_t mode;

	output->path = path;
	output->diag = diag;
	if (!path)
		return 0;
	mode = mode_of(path);
	if (is_stream(mode)) {
		output->stream = fopen(path, "we");
		return output->stream ? 0 : fail_to_write(output);
	}
	if (!*path || !S_ISREG(mode)) {
		errno = S_ISDIR(mode) ? EISDIR : *path ? EINVAL : ENOENT;
		return fail_to_write(output);
	}
	return open_temporary(output, mode & 0777) ? fail_to_write(output) : 0;
}

static int flush(struct output *output)
{
	return output->stream && (fflush(output->stream) ||
				  ferror(output->stream)) ?
		       fail_to_write(output) :
		       0;
}

int output_check(struct output *output)
{
	if (flush(output))
		return -1;
	if (output->target && output_check_space(fileno(output->stream), 0))
		return fail_to_write(output);
	return 0;
}

int output_commit(struct output *output)
{
	if (flush(output))
		return -1;
	if (output->target && (fsync(fileno(output->stream)) ||
			       (!output->temporary && give_name(output)) ||
			       rename(output->temporary, output->target)))
		return fail_to_write(output);
	free(output->temporary);
	output->temporary = NULL;
	return 0;
}

void output_close(struct output *output)
{
	if (output->stream) {
		fclose(output->stream);
		if (output->temporary)
			unlink(output->temporary);
	}
	free(output->target);
	free(output->temporary);
	*output = (struct output){};
}

int output_probe(const char *path, struct diag *diag)
{
	struct output output = { .path = path, .diag = diag };
	int err;

	/* Opening a pipe would wait for its reader, and closing it would end that. */
	if (is_stream(mode_of(path)))
		return access(path, W_OK) ? fail_to_write(&output) : 0;
	err = output_open(&output, path, diag);
	output_close(&output);
	return err;
}

int output_write(const char *path, const char *contents, struct diag *diag)
{
	struct output output = {};
	int err = output_open(&output, path, diag);

	if (!err)
		err = fputs(contents, output.stream) == EOF ?
			      fail_to_write(&output) :
			      output_commit(&output);
	output_close(&output);
	return err;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROFILE_WINDOW_FILE_H
#define CACHEFIT_PROFILE_WINDOW_FILE_H

/*
 * A long recording on disk: one line of JSON for each window, so that saving
 * one touches none of the others. Errors are reported here.
 */

#include <sys/types.h>

#include "profile/window.h"
#include "trace/source.h"
#include "util/diag.h"

/* Every line starts so, which no plain profile does. */
#define WINDOW_LINE_START "{\"window\":"

bool source_holds_windows(const struct source *source);
/* Hands each window to @sink. A last line that is cut short is passed over. */
int window_file_read(struct source *source, struct window_sink *sink);

/**
 * struct window_log - such a file, open for adding to
 * @path: set by the caller, like the next two
 * @interval_s: the usual length of a window
 * @max_bytes: rather than grow past this, it drops its older half
 * @fd: locked, so that it has one writer; -1 if closed
 * @diag: where its errors go
 */
struct window_log {
	const char *path;
	double interval_s;
	double max_bytes;
	int fd;
	struct diag *diag;
};

/* Goes on with the windows that the file has. It refuses any other file. */
int window_log_open(struct window_log *log);
/* The window is on the disk when this returns, or the file is as it was. */
int window_log_add(struct window_log *log, double start_s, double end_s,
		   const struct profile *profile);
/* Removes a file that has no window. */
void window_log_close(struct window_log *log);

#endif

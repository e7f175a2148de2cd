/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_APPLY_UNDO_LOG_H
#define CACHEFIT_APPLY_UNDO_LOG_H

/*
 * Changes to a tree of kernel settings that can be taken back. Each is saved
 * before it is made, so even a process that is killed can be undone. The record
 * lives in /run, and goes at boot as the settings do. A plain directory can
 * stand in for the tree, and then holds the record itself.
 */

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>

#include "util/diag.h"

enum change_kind {
	/* @file held @before, and was given @after. */
	CHANGE_WRITE = 'w',
	/* @file is a new folder. */
	CHANGE_MKDIR = 'd',
	/* The threads in @before went from @file to the file @after. */
	CHANGE_MOVE = 'm',
};

/* Files are named from the root of the tree. */
struct change {
	enum change_kind kind;
	char *file;
	char *before;
	char *after;
};

struct undo_log;

/**
 * struct tree_kind - a file system of settings
 * @command: the one that changes it
 * @magic: its type, as statfs() gives it
 * @undo: reports a failure. With @spare, it leaves what others changed since
 */
struct tree_kind {
	const char *command;
	long magic;
	int (*undo)(const struct undo_log *log, const struct change *change,
		    bool spare);
};

struct undo_log {
	const struct tree_kind *kind;
	char *root;
	char *path;
	int lock;
	bool plain;
	struct change *changes;
	size_t nr_changes;
	/* Those of earlier runs come first. */
	size_t nr_earlier;
	sigset_t signals;
	struct diag *diag;
};

/* Locks @root until undo_log_close(), which a failure needs too. */
int undo_log_open(struct undo_log *log, const struct tree_kind *kind,
		  const char *root, bool to_write, struct diag *diag);
void undo_log_close(struct undo_log *log);

/* Signals wait from here to undo_log_end(), which rolls back if @err. */
void undo_log_begin(struct undo_log *log);
int undo_log_note(struct undo_log *log, enum change_kind kind, const char *file,
		  const char *before, const char *after);
int undo_log_end(struct undo_log *log, int err);
/* Undoes the changes of all runs. */
int undo_log_revert(struct undo_log *log);
/* The first such change, or NULL. A note may move it, but not its strings. */
const struct change *undo_log_find(const struct undo_log *log,
				   enum change_kind kind, const char *file);

#endif

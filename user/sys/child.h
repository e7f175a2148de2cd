/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SYS_CHILD_H
#define CACHEFIT_SYS_CHILD_H

/* The command that is being recorded. */

#include <signal.h>
#include <stdbool.h>
#include <sys/resource.h>

#include "util/diag.h"

/**
 * struct child - a command to run
 * @argv: the command
 * @cgroup_folder: the cgroup to run it in, or NULL for the caller's
 * @mask: its signal mask
 * @files: its limit of open files, or all zeroes for the caller's
 * @quiet: its standard output goes to standard error
 * @pid: while it runs
 * @status: from waitpid(), once it has ended
 * @diag: where its errors go
 */
struct child {
	char *const *argv;
	char *cgroup_folder;
	sigset_t mask;
	struct rlimit files;
	bool quiet;
	pid_t pid;
	int status;
	struct diag *diag;
};

int child_start(struct child *child);
bool child_ended(struct child *child);
/* Asks it to end, and waits a few seconds. It is never killed outright. */
void child_stop(struct child *child);

#endif

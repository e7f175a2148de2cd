// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sys/child.h"
#include "util/file.h"

#define STOP_TRIES 250
#define STOP_PAUSE_US 20000

/* What the child sends if it gets no further. */
struct failure {
	int entering_cgroup;
	int cause;
};

static struct failure become(const struct child *child)
{
	if (child->quiet)
		dup2(STDERR_FILENO, STDOUT_FILENO);
	sigprocmask(SIG_SETMASK, &child->mask, NULL);
	if (child->cgroup_folder &&
	    file_write_value(child->cgroup_folder, "cgroup.procs", 0))
		return (struct failure){ true, errno };
	if (child->files.rlim_max)
		setrlimit(RLIMIT_NOFILE, &child->files);
	execvp(child->argv[0], child->argv);
	return (struct failure){ false, errno };
}

int child_start(struct child *child)
{
	struct failure failure = {};
	int ends[2];

	if (pipe2(ends, O_CLOEXEC))
		return fail(child->diag, "cannot run %s: %m", child->argv[0]);
	/* If it is inherited as ignored, children vanish without a status. */
	signal(SIGCHLD, SIG_DFL);
	child->pid = fork();
	if (!child->pid) {
		failure = become(child);
		_exit(write(ends[1], &failure, sizeof(failure)) < 0 ? 126 :
								      127);
	}
	if (child->pid < 0)
		failure.cause = errno;
	close(ends[1]);
	if (read(ends[0], &failure, sizeof(failure)) > 0)
		waitpid(child->pid, NULL, 0);
	close(ends[0]);
	if (!failure.cause)
		return 0;
	child->pid = 0;
	return fail(child->diag, "cannot run %s%s: %s", child->argv[0],
		    failure.entering_cgroup ? " in a cgroup of its own" : "",
		    strerror(failure.cause));
}

bool child_ended(struct child *child)
{
	if (child->pid && waitpid(child->pid, &child->status, WNOHANG))
		child->pid = 0;
	return !child->pid;
}

void child_stop(struct child *child)
{
	int tries;

	if (child_ended(child))
		return;
	kill(child->pid, SIGTERM);
	for (tries = 0; tries < STOP_TRIES; tries++) {
		if (child_ended(child))
			return;
		usleep(STOP_PAUSE_US);
	}
	warn(child->diag, SEV_WARNING, "command-still-running",
	     "%s (process %d) was asked to end, and is still running",
	     child->argv[0], child->pid);
}

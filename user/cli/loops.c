// SPDX-License-Identifier: GPL-2.0-or-later
/* The model is a program of its own, so that hosts need no libclang. */
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/cli.h"
#include "cli/loops.h"
#include "util/alloc.h"

#define PROGRAM "cachefit-loops"

static bool wants_help(char **argv)
{
	for (; *argv && strcmp(*argv, "--") != 0; argv++)
		if (!strcmp(*argv, "--help") || !strcmp(*argv, "-h"))
			return true;
	return false;
}

/* Returns only after a failure, with its cause in errno. */
static void run_beside_this_program(char **argv)
{
	autofree char *self = realpath("/proc/self/exe", NULL);
	autofree char *path = NULL;

	errno = ENOENT;
	if (!self)
		return;
	*strrchr(self, '/') = '\0';
	path = xasprintf("%s/" PROGRAM, self);
	execv(path, argv);
}

static int run(int argc, char **argv)
{
	if (wants_help(argv)) {
		fputs(LOOPS_HELP, stdout);
		return EXIT_DONE;
	}
	argv[0] = PROGRAM;
	run_beside_this_program(argv);
	if (errno == ENOENT)
		execvp(PROGRAM, argv);
	if (errno == ENOENT)
		report_error(
			&console, PROGRAM
			" is neither beside cachefit nor on the PATH: install the package " PROGRAM
			", or run make in the source tree");
	else
		report_error(&console, "cannot run " PROGRAM ": %m");
	return EXIT_FAILED;
}

const struct command loops_command = {
	.name = "loops",
	.summary = "count the cache misses of C loops without running them",
	.help = LOOPS_HELP,
	.run = run,
};

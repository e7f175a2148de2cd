// SPDX-License-Identifier: GPL-2.0-or-later
/* The model is a program of its own, so that hosts need no libclang. */
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/cli.h"
#include "cli/loops.h"
#include "util/alloc.h"

#define PROGRAM "cachefit-loops"

static const char *add_flag(struct loops_request *request, char letter,
			    const char *text)
{
	*append(request->flags, request->nr_flags) =
		xasprintf("-%c%s", letter, text);
	return *text ? NULL : "it is empty";
}

static const char *take_define(const char *text, void *request)
{
	return add_flag(request, 'D', text);
}

static const char *take_undefine(const char *text, void *request)
{
	return add_flag(request, 'U', text);
}

static const char *take_folder(const char *text, void *request)
{
	return add_flag(request, 'I', text);
}

#define REQUEST struct loops_request
static const struct option_row options[] = {
	{ "define", "NAME[=VALUE]", WHOLE(take_define), .letter = 'D',
	  .help = "define a macro" },
	{ "undefine", "NAME", WHOLE(take_undefine), .letter = 'U',
	  .help = "undefine one" },
	{ "include-dir", "DIR", WHOLE(take_folder), .letter = 'I',
	  .help = "look for headers there too" },
	{ "function", "NAME", TEXT(function),
	  .help = "read only this function" },
	{ "param", "NAME=N", TEXTS(parameters),
	  .help = "the value of a variable, such as a loop's bound" },
	{ "caches", "LIST", TEXTS(caches),
	  .help = "the caches' sizes (default 32K,1M)" },
	{ "line", "BYTES", CUSTOM(line_bytes, take_whole_bytes),
	  .help = "the size of a cache line (default 64)" },
	{ "sweep", "NAME=LIST", TEXTS(sweeps),
	  .help = "try each value of a variable or macro, and mark the best: 8,16,32 or 8..64 or 8..64:8" },
	{ "check", FLAG(check),
	  .help = "count by brute force too, and fail if it differs" },
	{ "budget", "N", COUNT(budget),
	  .help = "operations before it falls back to brute force" },
	{ "output", "FILE", TEXT(output), .check = check_output, .letter = 'o',
	  .help = "save a profile for curve, llc and plan" },
	{},
};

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
		print_help(&loops_command);
		return 0;
	}
	argv[0] = PROGRAM;
	run_beside_this_program(argv);
	if (errno == ENOENT)
		execvp(PROGRAM, argv);
	for (; *argv; argv++)
		cli.json |= !strcmp(*argv, "--json");
	if (errno != ENOENT)
		return failure("cannot run " PROGRAM ": %m");
	return failure(
		PROGRAM
		" is neither beside cachefit nor on the PATH: install the package " PROGRAM
		", or run make in the source tree");
}

const struct command loops_command = {
	.name = "loops",
	.summary = "count the cache misses of C loops without running them",
	.usage =
		"FILE.c [OPTION]...\n"
		"Counts the cache misses of C loop nests exactly, without running them. It reads\n"
		"the code between #pragma scop and #pragma endscop, or else a whole function.\n",
	.options = GROUPS({ "Options", options, 0 }),
	.examples =
		"  cachefit loops gemm.c -DN=2000 --caches 48K,2M\n"
		"  cachefit loops solver.c --function relax --param n=4096 -o relax.json\n"
		"  cachefit loops tiled.c --sweep TILE=8..128:8\n",
	.most_operands = ANY_NUMBER,
	.csv = loops_csv,
	.run = run,
};

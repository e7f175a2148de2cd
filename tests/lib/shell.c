// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/shell.h"
#include "util/alloc.h"
#include "util/file.h"

struct ran ran;

static char *take_output(int fd)
{
	char *text = file_read_small("/proc/self/fd/%d", fd);

	must(text);
	close(fd);
	return text;
}

int shell(const char *format, ...)
{
	int out = memfd_create("out", MFD_CLOEXEC);
	int err = memfd_create("err", MFD_CLOEXEC);
	autofree char *command = NULL;
	va_list args;
	pid_t pid;

	va_start(args, format);
	command = xvasprintf(format, args);
	va_end(args);
	pid = fork();
	if (!pid) {
		dup2(out, STDOUT_FILENO);
		dup2(err, STDERR_FILENO);
		execl("/bin/sh", "sh", "-c", command, NULL);
		_exit(127);
	}
	must(waitpid(pid, &ran.status, 0) == pid);

	free(ran.out);
	free(ran.err);
	json_decref(ran.json);
	ran.status = WIFEXITED(ran.status) ? WEXITSTATUS(ran.status) : -1;
	ran.out = take_output(out);
	ran.err = take_output(err);
	ran.json = json_loads(ran.out, 0, NULL);
	/* A test that expects a failure must not take a crash for one. */
	must(!strstr(ran.err, "Sanitizer") &&
	     !strstr(ran.err, "runtime error"));
	return ran.status;
}

void give_up(const char *file, int line, const char *what)
{
	fprintf(stderr, "# %s:%d: failed: %s (errno: %m)\n%s", file, line, what,
		ran.err ?: "");
	_exit(1);
}

json_t *result_at(const char *path)
{
	autofree char *copy = xstrdup(path);
	json_t *value = ran.json;
	char *rest = copy, *step;

	while ((step = strsep(&rest, ".")))
		value = json_is_array(value) ?
				json_array_get(value, strtoul(step, NULL, 10)) :
				json_object_get(value, step);
	return value;
}

double result(const char *path)
{
	const json_t *value = result_at(path);

	if (json_is_boolean(value))
		return json_is_true(value);
	return json_is_number(value) ? json_number_value(value) : NAN;
}

const char *result_text(const char *path)
{
	return json_string_value(result_at(path)) ?: "";
}

const char *output_besides_error(void)
{
	const char *error = result_text("error");
	json_t *details, *warnings;

	if (*error && strstr(ran.err, error) &&
	    !json_unpack(ran.json, "{s:s, s:o, s:o, s:o !}", "error", &error,
			 "error_details", &details, "warnings", &warnings,
			 "warning_details", &warnings))
		return "";
	return ran.out;
}

bool says(const char *text, const char *phrase)
{
	autofree char *flat = xstrdup(text);
	char *end = flat;

	for (; *text; text++) {
		if (!isspace((unsigned char)*text))
			*end++ = *text;
		else if (end > flat && end[-1] != ' ')
			*end++ = ' ';
	}
	*end = '\0';
	return strstr(flat, phrase);
}

static char scratch[] = "/tmp/cachefit-test-XXXXXX";
static pid_t scratch_owner;

/* Each test is a child, and those after it still need the folder. */
static void remove_scratch_folder(void)
{
	if (getpid() == scratch_owner)
		shell("rm -r %s", scratch);
}

void enter_scratch_folder(void)
{
	must(mkdtemp(scratch) && !chdir(scratch));
	scratch_owner = getpid();
	must(!atexit(remove_scratch_folder));
}

void write_text(const char *path, const char *text)
{
	FILE *file = fopen(path, "we");

	must(file && fputs(text, file) >= 0 && !fclose(file));
}

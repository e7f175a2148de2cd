// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cpu/sample/user_time.h"
#include "sys/memory_files.h"
#include "util/alloc.h"
#include "util/file.h"

/* In /proc/PID/stat, after the name, which may itself hold anything. */
#define SPACES_BEFORE_UTIME 12

static double of_process(pid_t process)
{
	autofree char *text = file_read_small("/proc/%d/stat", process);
	const char *at = text ? strrchr(text, ')') : NULL;
	int i;

	for (i = 0; at && i < SPACES_BEFORE_UTIME; i++)
		at = strchr(at + 1, ' ');
	return at ? strtod(at, NULL) / (double)sysconf(_SC_CLK_TCK) : NAN;
}

static double of_cgroup(const char *folder)
{
	autofree char *text = file_read_small("%s/cpu.stat", folder);

	return text ? (double)keyed_value(text, "user_usec") / 1e6 : NAN;
}

static double read_count_s(const struct user_time *time)
{
	return time->process ? of_process(time->process) :
			       of_cgroup(time->cgroup_folder);
}

void user_time_start(struct user_time *time)
{
	time->latest_s = read_count_s(time);
	time->seconds = isnan(time->latest_s) ? NAN : 0;
}

void user_time_update(struct user_time *time)
{
	double count_s = read_count_s(time);

	/* A cgroup that is made again counts from 0. */
	if (count_s < time->latest_s)
		time->latest_s = 0;
	if (isnan(count_s))
		return;
	time->seconds += count_s - time->latest_s;
	time->latest_s = count_s;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_RECORD_H
#define CACHEFIT_CLI_RECORD_H

/* What the two kinds of recording share. */

#include "cli/cli.h"
#include "sys/child.h"
#include "sys/wait.h"

enum sample_source {
	SAMPLES_TIMER,
	SAMPLES_PMU,
	SAMPLES_BEST
};

struct record_request {
	const char *output;
	const char *collector;
	struct texts cgroups;
	u64 pid_given;
	pid_t pid;
	double duration_s;
	double interval_s;
	double max_bytes;
	double rate;
	bool cpu;
	enum sample_source source;

	char **command;
};

/* These return an error that they have reported. @child is NULL if there is none. */
int record_page_cache(const struct record_request *request,
		      struct child *child);
int record_cpu(const struct record_request *request, struct child *child);

/* Starts the command, or says that the recording has begun. */
int record_begin(const struct record_request *request, struct child *child);
void record_progress(const struct record_request *request, double elapsed_s,
		     double count, const char *what);
/* Ends the command. @err is from saving the profile. */
int record_conclude(struct child *child, enum wait_result ended, int err);

#endif

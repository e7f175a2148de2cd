/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_UTIL_OUTPUT_H
#define CACHEFIT_UTIL_OUTPUT_H

/* Writes files. The old one stays until the new one is whole. */

#include <stdio.h>

#include "util/diag.h"

/* Fails now if writing would, before work is spent on the contents. */
int output_probe(const char *path, struct diag *diag);
/* It may take the disk's last block, since the alternative is to lose @contents. */
int output_write(const char *path, const char *contents, struct diag *diag);

/**
 * struct output - a file too long to build in memory; starts as zeros, and is then not open
 * @stream: to write to
 * @path: as the user gave it
 * @target: the file that it will replace, or NULL for a pipe or a terminal
 * @temporary: its name until then, if it has one
 * @diag: where its errors go
 */
struct output {
	FILE *stream;
	const char *path;
	char *target;
	char *temporary;
	struct diag *diag;
};

/* These report their errors, and do nothing for a NULL path. */
int output_open(struct output *output, const char *path, struct diag *diag);
/* Call it now and then: it fails if a write did, or if space runs short. */
int output_check(struct output *output);
int output_commit(struct output *output);
/* Throws away what was not committed. */
void output_close(struct output *output);

/* Sets errno to ENOSPC if @length more bytes would leave others too little. */
int output_check_space(int fd, size_t length);

#endif

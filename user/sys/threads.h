/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SYS_THREADS_H
#define CACHEFIT_SYS_THREADS_H

/* Sets of thread ids. */

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* In rising order. Free @ids. */
struct threads {
	pid_t *ids;
	size_t count;
};

/* Each adds to the set. What has gone meanwhile adds nothing. */
void threads_parse(struct threads *threads, const char *text);
void threads_of_process(struct threads *threads, pid_t pid);
/* Its descendants' too. */
void threads_of_cgroup(struct threads *threads, const char *folder);

/* Keeps those that are in the list @text, or with !@listed those that are not. */
void threads_keep(struct threads *threads, const char *text, bool listed);
/* As threads_parse() takes them. Free it. */
char *threads_format(const struct threads *threads);

#endif

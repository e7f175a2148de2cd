// SPDX-License-Identifier: GPL-2.0-or-later
#include <dirent.h>
#include <fts.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "sys/threads.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/units.h"

static int lower_first(const void *left, const void *right)
{
	return *(const pid_t *)left - *(const pid_t *)right;
}

static void add(struct threads *threads, const char *text)
{
	u64 id;

	/* A thread of another namespace reads as 0, which would mean ourselves. */
	if (!parse_count(text, &id) && id && id <= INT_MAX)
		*append(threads->ids, threads->count) = (pid_t)id;
}

static void sort(struct threads *threads)
{
	if (threads->count)
		qsort(threads->ids, threads->count, sizeof(pid_t), lower_first);
}

void threads_parse(struct threads *threads, const char *text)
{
	autofree char *copy = xstrdup(text ?: "");
	char *rest = copy;

	while (rest)
		add(threads, strsep(&rest, " \n"));
	sort(threads);
}

void threads_of_process(struct threads *threads, pid_t pid)
{
	autofree char *path = xasprintf("/proc/%d/task", pid);
	DIR *folder = opendir(path);
	struct dirent *entry;

	if (!folder)
		return;
	while ((entry = readdir(folder)))
		add(threads, entry->d_name);
	closedir(folder);
	sort(threads);
}

void threads_of_cgroup(struct threads *threads, const char *folder)
{
	char *const roots[] = { (char *)folder, NULL };
	FTS *walk =
		fts_open(roots, FTS_PHYSICAL | FTS_NOCHDIR | FTS_NOSTAT, NULL);
	const FTSENT *entry;

	if (!walk)
		return;
	while ((entry = fts_read(walk))) {
		autofree char *text = NULL;

		if (entry->fts_info != FTS_D)
			continue;
		text = file_read_small("%s/cgroup.threads", entry->fts_path);
		threads_parse(threads, text);
	}
	fts_close(walk);
}

static bool has(const struct threads *threads, pid_t id)
{
	return threads->count && bsearch(&id, threads->ids, threads->count,
					 sizeof(id), lower_first);
}

void threads_keep(struct threads *threads, const char *text, bool listed)
{
	struct threads list = {};
	size_t kept = 0, i;

	threads_parse(&list, text);
	for (i = 0; i < threads->count; i++) {
		if (has(&list, threads->ids[i]) == listed)
			threads->ids[kept++] = threads->ids[i];
	}
	threads->count = kept;
	free(list.ids);
}

char *threads_format(const struct threads *threads)
{
	char *text = xcalloc(threads->count + 1, sizeof("2147483647"));
	char *end = text;
	size_t i;

	for (i = 0; i < threads->count; i++)
		end += sprintf(end, "%d ", threads->ids[i]);
	return text;
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <stdlib.h>

#include "sys/memory_files.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/text.h"

u64 keyed_value(const char *text, const char *key)
{
	const char *line;

	for (line = text; line; line = strchr(line, '\n')) {
		line += *line == '\n';
		if (text_starts(line, key) &&
		    isblank((unsigned char)line[strlen(key)]))
			return strtoull(line + strlen(key), NULL, 10);
	}
	return 0;
}

char *cgroup_named_in(const char *file)
{
	autofree char *text = file_read_small("%s", file);
	char *rest = text;

	while (rest) {
		const char *line = strsep(&rest, "\n");

		if (text_starts(line, "0::"))
			return xstrdup(line + strlen("0::"));
	}
	return NULL;
}

/* @otherwise stands for "max", and for a file that is missing. */
static u64 read_bytes(const char *folder, const char *name, u64 otherwise)
{
	u64 bytes;

	return file_read_count(folder, name, &bytes) ? otherwise : bytes;
}

u64 cgroup_limit_bytes(const char *folder)
{
	u64 most = read_bytes(folder, "memory.max", NO_MEMORY_LIMIT);
	u64 high = read_bytes(folder, "memory.high", NO_MEMORY_LIMIT);

	return MIN(high, most);
}

/* No line of memory.stat counts huge pages before Linux 6.13, so it subtracts. */
u64 cgroup_held_bytes(const char *folder)
{
	autofree char *stat = file_read_small("%s/memory.stat", folder);
	u64 charged = read_bytes(folder, "memory.current", 0);
	u64 cache = keyed_value(stat, "active_file") +
		    keyed_value(stat, "inactive_file") +
		    keyed_value(stat, "slab_reclaimable");

	return charged > cache ? charged - cache : 0;
}

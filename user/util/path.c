// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "util/alloc.h"
#include "util/path.h"
#include "util/text.h"

bool path_is_within(const char *path, const char *top)
{
	size_t length = strlen(top);

	return text_starts(path, top) &&
	       (length == 1 || !path[length] || path[length] == '/');
}

bool path_stays_inside(const char *path)
{
	autofree char *steps = xasprintf("/%s/", path);

	return *path && *path != '/' && !strstr(steps, "/../");
}

bool path_to_parent(char *path)
{
	char *slash = strrchr(path, '/');

	if (!slash || !path[1])
		return false;
	slash[slash == path] = '\0';
	return true;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_UTIL_PATH_H
#define CACHEFIT_UTIL_PATH_H

/* Paths as text, such as the names of cgroups. No file is looked at. */

#include <stdbool.h>

/* Whether @path is @top or lies below it. Both start with a slash. */
bool path_is_within(const char *path, const char *top);
/* Whether @path is relative, and cannot lead out of its folder. */
bool path_stays_inside(const char *path);
/* Cuts off the last step, in place. Fails for the root. */
bool path_to_parent(char *path);

#endif

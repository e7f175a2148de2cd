/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SYS_SPARE_MEMORY_H
#define CACHEFIT_SYS_SPARE_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

/*
 * What this process may take without harm to the host: three quarters of what
 * is available now, within its own limit and what the limits of its cgroups of
 * version 2 leave. Infinite if unknown.
 */
double spare_memory_bytes(void);

/* Whether there is memory to parse @text, which can take 80 times its length. */
bool json_fits(const char *text, size_t length);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_UTIL_SPARE_MEMORY_H
#define CACHEFIT_UTIL_SPARE_MEMORY_H

/*
 * What this process may take without harm to the host: three quarters of what
 * is available now, within its own limit and what the limits of its cgroups of
 * version 2 leave. Infinite if unknown.
 */
double spare_memory_bytes(void);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_COLLECT_MODULE_H
#define CACHEFIT_COLLECT_MODULE_H

/* The loaded kernel module, which is module_collector to all but its own parts. */

#include "collect/collector.h"

#define MODULE_SYSFS "/sys/kernel/cachefit"

/* Reports nothing, and leaves the cause in errno. */
int module_value(const char *name, u64 *value);
void module_check(struct findings *found);

#endif

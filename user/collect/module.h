/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_COLLECT_MODULE_H
#define CACHEFIT_COLLECT_MODULE_H

/* The loaded kernel module, which is module_collector to all but its own parts. */

#include "collect/collector.h"
#include "util/file.h"

#define MODULE_SYSFS "/sys/kernel/cachefit"

#define module_value(name, value) file_read_count(MODULE_SYSFS, name, value)

void module_check(struct findings *found);

#endif

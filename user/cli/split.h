/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_SPLIT_H
#define CACHEFIT_CLI_SPLIT_H

/* The parts of 'cachefit split' that the report uses too. */

#include "cli/workload_set.h"

#define SPLIT_OBJECT_BYTES 4096

/* Refuses the profiles of a processor. Returns an exit status. */
int split_check_sources(const struct workload_set *set);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_SAMPLE_SPEED_H
#define CACHEFIT_CPU_SAMPLE_SPEED_H

#include "cpu/estimate/time_scale.h"

/* Times two short loops, in the calling thread's CPU time. */
struct speed speed_measure(void);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_UTIL_CONFIDENCE_H
#define CACHEFIT_UTIL_CONFIDENCE_H

/* Every stated error is half a 95% interval: this many standard deviations. */
#define NORMAL_95 1.96

#endif

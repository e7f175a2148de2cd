/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_RATE_H
#define CACHEFIT_RATE_H

/* Holds the time spent on samples within the CPU allowance. */

#include <linux/types.h>

struct cachefit_domain;

#define CACHEFIT_MAX_ALLOWANCE_PPM 500000U

extern unsigned int cachefit_allowance_ppm;

void cachefit_rate_init(void);
void cachefit_rate_exit(void);

/* Callers of these two hold cachefit_lock. */
void cachefit_rate_start(struct cachefit_domain *domain);
void cachefit_rate_charge(struct cachefit_domain *domain, u64 began_ns);

/* A rate of 0 is the adaptive one. A lease of 0 never ends. */
int cachefit_rate_fix(u64 rate_ppb);
u64 cachefit_rate_fixed_ppb(void);
int cachefit_rate_set_lease(u64 seconds);
u64 cachefit_rate_lease_s(void);

unsigned int cachefit_rate_ppb(u32 period);
u64 cachefit_rate_cuts(void);
u64 cachefit_rate_busy_ns(void);

#endif

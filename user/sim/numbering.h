/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SIM_NUMBERING_H
#define CACHEFIT_SIM_NUMBERING_H

/* Numbers keys from 0, in the order in which they first appear. */

#include <cachefit/portable.h>

#include "util/diag.h"

struct numbering;

struct numbering *numbering_new(void);
/* Fails, and says so, past 2^31 distinct keys. */
int numbering_apply(struct numbering *numbering, const u64 *keys, u32 *ids,
		    size_t count, struct diag *diag);
u32 numbering_count(const struct numbering *numbering);
void numbering_free(struct numbering *numbering);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SIM_NUMBERING_H
#define CACHEFIT_SIM_NUMBERING_H

/* Numbers keys from 0, in the order in which they first appear. */

#include "util/diag.h"
#include "util/key_table.h"

/* @numbers starts as zeros. Fails, and says so, past 2^31 distinct keys. */
int numbering_apply(struct key_table *numbers, const u64 *keys, u32 *ids,
		    size_t count, struct diag *diag);
/* Leaves it as it started. */
void numbering_free(struct key_table *numbers);

#endif

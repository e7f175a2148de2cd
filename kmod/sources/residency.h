/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_RESIDENCY_H
#define CACHEFIT_RESIDENCY_H

/* What the page cache holds now, as opposed to what a model says it would. */

#include <linux/fs.h>

/* Tells the next demand for this page that it had to be read. */
void cachefit_residency_added(u64 hash);
/* Whether a demand for this page costs, or has just cost, a new page. */
bool cachefit_residency_missed(struct address_space *mapping, pgoff_t index,
			       u64 hash);

/*
 * The end of what can be read from @pos without waiting. It looks at a bounded
 * number of pages, so it may fall short on a very long range.
 */
loff_t cachefit_residency_end(struct address_space *mapping, loff_t pos,
			      loff_t end);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_RETRY_H
#define CACHEFIT_RETRY_H

/*
 * io_uring issues a request that would block several times over, and each try
 * looks like a new request. Only the first is a demand.
 */

#include <linux/fs.h>

/*
 * Whether this try, which ends at byte @end, continues an earlier one.
 * @may_return says that another try may follow it.
 */
bool cachefit_is_retry(const struct kiocb *iocb, loff_t end, bool may_return);

#endif

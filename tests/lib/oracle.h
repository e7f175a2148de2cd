/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LIB_ORACLE_H
#define CACHEFIT_LIB_ORACLE_H

/* A plain LRU cache of one size. It shares no code with what it judges. */

#include <cachefit/portable.h>

/* On an entry of a stream: the page is deleted, not referenced. */
#define ORACLE_DELETE (1U << 31)

u64 oracle_misses(const u32 *stream, size_t length, u32 pages, u32 size);

#endif

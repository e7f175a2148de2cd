/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_UTIL_SEARCH_H
#define CACHEFIT_UTIL_SEARCH_H

#include <stddef.h>

/*
 * The last of @count elements, sorted by @member, in which that is at most
 * @limit; or else the first. Unlike bsearch(), it needs no exact match.
 */
#define last_at_most(array, count, member, limit)               \
	({                                                      \
		size_t low_ = 0, high_ = (count);               \
                                                                \
		while (high_ - low_ > 1) {                      \
			size_t middle_ = (low_ + high_) / 2;    \
                                                                \
			if ((array)[middle_].member <= (limit)) \
				low_ = middle_;                 \
			else                                    \
				high_ = middle_;                \
		}                                               \
		&(array)[low_];                                 \
	})

/* Defines @name, for qsort() and bsearch() on one member of a structure. */
#define DEFINE_ORDER(name, type, member)                                  \
	static int name(const void *left, const void *right)              \
	{                                                                 \
		const struct type *a = left, *b = right;                  \
                                                                          \
		return (a->member > b->member) - (a->member < b->member); \
	}

#endif

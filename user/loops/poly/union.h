/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_POLY_UNION_H
#define CACHEFIT_LOOPS_POLY_UNION_H

/* Lists of sets that do not overlap, in scratch memory. NULL is empty. */

#include "loops/poly/set.h"

/* Adds a copy of @set. */
void union_push(struct set **list, const struct set *set);
/* The same, unless it proves empty. */
void union_add(struct set **list, const struct set *set);
struct set *union_of(const struct set *set);
/* The results may take over the members of @list. */
struct set *union_subtract(struct set *list, const struct set *holes);
/* The same points in fewer and simpler sets. */
struct set *union_coalesce(struct set *list);

/* False if the points in @both prove to be none. */
bool sets_intersect(struct set *both, const struct set *a, const struct set *b);
/* Whether the points of @a and @b were found to make up the one set @merged. */
bool sets_merge(struct set *merged, const struct set *a, const struct set *b);

#endif

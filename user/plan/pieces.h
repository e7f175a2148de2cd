/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PLAN_PIECES_H
#define CACHEFIT_PLAN_PIECES_H

#include "plan/problem.h"

/* Past this many useful sizes of one tier, the larger ones go in steps. */
#define PIECES_MAX_SIZES 4096

/* The exact optimum on the curve, in whole pieces. */
extern const struct method pieces_method;

#endif

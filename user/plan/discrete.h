/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PLAN_DISCRETE_H
#define CACHEFIT_PLAN_DISCRETE_H

#include "plan/problem.h"

/* The optimum on the curve, in whole pieces; method.rst has the exceptions. */
extern const struct method discrete_method;

#endif

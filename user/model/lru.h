/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_MODEL_LRU_H
#define CACHEFIT_MODEL_LRU_H

#include "model/curve.h"
#include "profile/profile.h"

/* The curve of a fully associative LRU cache. Fails if nothing was sampled. */
int lru_curve(struct curve *curve, const struct subject *subject);

#endif

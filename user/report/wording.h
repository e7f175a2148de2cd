/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_WORDING_H
#define CACHEFIT_REPORT_WORDING_H

/* Phrases that reports share. */

#include "model/policy.h"
#include "profile/profile.h"
#include "util/units.h"

/* As bytes, or as a count if @unit_bytes is 0, as it is for objects. */
struct figure format_units(double units, double unit_bytes);

/* Such as "PDP with 16 candidates". The caller frees it. */
char *policy_title(const struct policy *policy);

#endif

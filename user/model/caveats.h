/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_MODEL_CAVEATS_H
#define CACHEFIT_MODEL_CAVEATS_H

/* Warnings about what a result rests on. */

#include "model/curve.h"
#include "profile/profile.h"
#include "util/diag.h"

/* For a recording: what it could not see. */
void warn_of_blindness(const struct profile *profile,
		       const struct subject *subject, struct diag *diag);
/* For a curve: that, and whether it can be trusted. */
void warn_of_weak_curve(const struct profile *profile,
			const struct subject *subject,
			const struct curve *curve, struct diag *diag);
void warn_beyond_recording(const char *what, double bytes,
			   const struct curve *curve, double unit_bytes,
			   struct diag *diag);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROFILE_TALLY_H
#define CACHEFIT_PROFILE_TALLY_H

/* A way to turn a stream of keys into a subject's reuse distributions. */

#include "profile/profile.h"
#include "trace/trace.h"

/**
 * struct tally - the start of each way's own structure
 * @add: takes up to %KEY_BATCH keys; reports a failure
 * @finish: fills in @subject, unless that is NULL, and frees the tally
 * @diag: where its errors go
 */
struct tally {
	int (*add)(struct tally *tally, const u64 *keys, size_t count);
	void (*finish)(struct tally *tally, struct subject *subject);
	struct diag *diag;
};

/* @name is the trace's, for messages. */
struct tally *exact_tally_new(const char *name, struct diag *diag);
struct tally *sampled_tally_new(const struct trace_options *options,
				struct diag *diag);

#endif

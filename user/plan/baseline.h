/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PLAN_BASELINE_H
#define CACHEFIT_PLAN_BASELINE_H

/* Poses the problem: a catalogue, and what a recording says of the machine. */

#include "plan/problem.h"

/**
 * struct baseline - the facts behind a problem, for the advice to cite
 * @profile: NULL when there is only a power law
 * @subject: likewise
 * @blind: much of the workload was not seen, so memory may not shrink
 * @built_in: the catalogue is the built-in one, and the host counts as owned
 * @data_bytes: what the backing store must hold, or 0
 * @data_guessed: that is the space in use on the file systems seen
 * @medium: of the file system that was used most
 * @neighbours_bytes: RAM that the rest of the host uses, where it is counted
 * @today_cache_bytes: page cache that the subject can have now; NaN if unknown
 */
struct baseline {
	const struct profile *profile;
	const struct subject *subject;
	bool blind;
	bool built_in;
	double data_bytes;
	bool data_guessed;
	enum medium medium;
	double neighbours_bytes;
	double today_cache_bytes;
};

/*
 * The caller sets @profile, @subject and @data_bytes, which is NaN to take it
 * from the recording; and in @problem, @curve and @law.
 */
void baseline_pose(struct baseline *baseline, const struct catalogue *catalogue,
		   struct problem *problem);

/* The hierarchy as it stands. */
void baseline_today(const struct baseline *baseline,
		    const struct problem *problem, struct plan *today);

/* Its latency, plus the transfer of @bytes. */
double device_access_s(const struct device *device, double bytes);

#endif

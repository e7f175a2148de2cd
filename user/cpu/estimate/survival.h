/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_ESTIMATE_SURVIVAL_H
#define CACHEFIT_CPU_ESTIMATE_SURVIVAL_H

/* How long an escaped reference waits for the next touch of its line. */

#include "cpu/estimate/sample_log.h"

/**
 * struct wait - a watch, as the estimate sees it
 * @watch: as it was logged
 * @index: its place in the log
 * @left_out: by the jackknife
 * @factor: multiplies its weight
 * @mass: its probability
 * @scattered: the chance that the whole line waited only half as long
 */
struct wait {
	const struct logged_watch *watch;
	size_t index;
	bool left_out;
	double factor;
	double mass;
	double scattered;
};

/* The mean wait for the whole line, of which half was watched. */
static inline double wait_line_ns(const struct wait *wait)
{
	return wait->watch->lasted_ns * (1 - wait->scattered / 2);
}

static inline bool wait_ended(const struct wait *wait)
{
	return wait->watch->outcome != CENSORED;
}

/* A trap can take several times its least, so a wait may be this much too long. */
static inline double timing_slack_ns(const struct sample_log *log)
{
	return 8 * log->trap_ns;
}

/* One for each of the log's watches, the shortest first. */
struct wait *waits_from(const struct sample_log *log);

/*
 * Kaplan and Meier's estimate: gives each wait that ended its probability, and
 * returns what is left for those that outlast all watches.
 */
double survival_masses(struct wait *waits, size_t count);

#endif

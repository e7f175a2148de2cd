/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_MODEL_WINDOW_CHOICE_H
#define CACHEFIT_MODEL_WINDOW_CHOICE_H

/* Takes windows one at a time, and keeps the sum and the peak of the chosen. */

#include "profile/period.h"

/**
 * struct window_figures - one window in brief
 * @window: when it was
 * @references: on all its hosts
 * @reuses: those that would hit in four times a host's RAM
 * @needed_bytes: the cache that avoids 90% of the avoidable misses, or NaN
 * @miss_ratio: with the cache that it had, or NaN
 * @chosen: it is part of the result
 */
struct window_figures {
	struct window window;
	double references;
	double reuses;
	double needed_bytes;
	double miss_ratio;
	bool chosen;
};

/**
 * struct window_choice - start it with window_choice_init()
 * @sink: for the source
 * @period: what to choose
 * @cgroup: whose figures count; NULL for the host, or else for all subjects
 * @name: of the source, for messages
 * @nr_seen: windows, in the period's range or not
 * @seen: from the start of the first to the end of the last
 * @rows: those in the range
 * @nr_rows: their number
 * @nr_chosen: how many of them are chosen
 * @peak: the index of the peak among those, if there are any
 * @peak_profile: its profile
 * @sum: of the chosen windows
 */
struct window_choice {
	struct window_sink sink;
	struct period period;
	const char *cgroup;
	const char *name;
	size_t nr_seen;
	struct window seen;
	struct window_figures *rows;
	size_t nr_rows;
	size_t nr_chosen;
	size_t peak;
	struct profile peak_profile;
	struct window_sum sum;
};

void window_choice_init(struct window_choice *choice,
			const struct period *period, const char *cgroup,
			const char *name, struct diag *diag);
/*
 * Gives the profile of what was chosen, or reports that nothing was. If that is
 * more than one window, @peak gets the peak's; it may be NULL.
 */
int window_choice_finish(struct window_choice *choice, struct profile *profile,
			 struct profile *peak);
void window_choice_free(struct window_choice *choice);

/* A second, on one host. */
static inline double window_rate(const struct window_figures *row, double count)
{
	return count / row->window.host_seconds;
}

/* From the first window to the last, with the most hosts that any had. */
struct window window_extent(const struct window_choice *choice,
			    bool only_chosen);

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_ESTIMATE_PHASES_H
#define CACHEFIT_CPU_ESTIMATE_PHASES_H

/*
 * The lines that pass during a wait depend on what the program does then, and
 * not on its average. So the recording is sorted into kinds of phase, by how
 * many references escape and how long they wait.
 */

#include "cpu/estimate/hmm.h"
#include "cpu/estimate/sample_log.h"

/* @escapes is its share of all. The rates are per nanosecond. */
struct phase {
	double escapes;
	double escape_rate;
	double reference_rate;
};

/**
 * struct phases - what ran when
 * @count: of the kinds
 * @kinds: each one's totals
 * @observations: the log's ticks and watches, in order
 * @nr_observations: their number
 * @of_watch: the index of each watch's observation
 */
struct phases {
	unsigned int count;
	struct phase kinds[HMM_MAX_STATES];
	struct observation *observations;
	size_t nr_observations;
	size_t *of_watch;
};

void phases_find(struct phases *phases, const struct sample_log *log);
void phases_free(struct phases *phases);

#endif

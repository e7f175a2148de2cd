/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_ESTIMATE_HMM_H
#define CACHEFIT_CPU_ESTIMATE_HMM_H

/*
 * A hidden Markov model in continuous time. Its state lasts for an exponential
 * time, and is then drawn afresh. Each state has its own chances for the cells
 * of a table. One state can explain any independent draws, so more are found
 * only where neighbours in time resemble each other.
 */

#include <stdbool.h>
#include <stddef.h>

#define HMM_MAX_STATES 5
#define HMM_ROWS 12
#define HMM_COLUMNS 48

/**
 * struct observation - one draw from the table
 * @gap: the time since the one before
 * @row: of its cell
 * @column: of its cell
 * @or_later: the cell may be any from @column to the end of the row
 * @mark: a trait that finds no states, but helps to place vague observations
 * @chances: of each state at that time, given all observations
 */
struct observation {
	double gap;
	unsigned char row;
	unsigned char column;
	bool or_later;
	unsigned char mark;
	double chances[HMM_MAX_STATES];
};

/* Fills in the chances, and returns the number of states. */
unsigned int hmm_fit(struct observation *observations, size_t count);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* Baum and Welch's algorithm, with one state added at a time. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cpu/estimate/hmm.h"
#include "util/alloc.h"

#define NR_MARKS 256
/* A mark that is rarer than this says little. */
#define MARK_PRIOR 2.0
#define ROUNDS_WITH_MARKS 8
#define STARTS 6
#define ROUNDS_PER_START 8
#define ROUNDS 32
/* A new state starts from so many observations in a row. */
#define SEED_RUN 4
/* In log likelihood: what a new state must gain, and more for each cell. */
#define STATE_COST 4.0
#define CELL_COST 1.0
/* Added to every count, so that nothing becomes impossible. */
#define EPSILON 1e-4

/**
 * struct state - what is seen in one state
 * @drawn: how often it is chosen
 * @cells: the chance of each
 * @tails: their sums to the end of the row
 * @marks: how much more often than on average it has each; 0 if not yet known
 */
struct state {
	double drawn;
	double cells[HMM_ROWS][HMM_COLUMNS];
	double tails[HMM_ROWS][HMM_COLUMNS];
	double marks[NR_MARKS];
};

struct hmm {
	unsigned int nr_states;
	double draws_per_time;
	double likelihood;
	struct state states[HMM_MAX_STATES];
};

/* In @counts, @cells has the exact observations and @tails the others. */
struct fitting {
	struct observation *observations;
	size_t count;
	double time;
	struct hmm counts;
	struct hmm best;
	struct hmm larger;
	struct hmm candidate;
};

static double *entry_of(struct state *state,
			const struct observation *observation)
{
	return &(observation->or_later ?
			 state->tails :
			 state->cells)[observation->row][observation->column];
}

/* Spreads inexact observations over their cells, as @state so far would. */
static void learn(struct state *state, const struct state *counts)
{
	unsigned int row, column;
	double total = 0;

	for (row = 0; row < HMM_ROWS; row++) {
		double *cells = state->cells[row], spread = 0;

		for (column = 0; column < HMM_COLUMNS; column++) {
			spread += counts->tails[row][column] /
				  state->tails[row][column];
			cells[column] = cells[column] * spread +
					counts->cells[row][column] + EPSILON;
			total += cells[column];
		}
	}
	for (row = 0; row < HMM_ROWS; row++) {
		double tail = 0;

		for (column = HMM_COLUMNS; column--;) {
			state->cells[row][column] /= total;
			tail += state->cells[row][column];
			state->tails[row][column] = tail;
		}
	}
}

static double chance_of_draw(const struct hmm *hmm,
			     const struct observation *observation)
{
	return fmax(-expm1(-hmm->draws_per_time * observation->gap), EPSILON);
}

/* Leaves each state's chance, given the observations up to then. */
static void go_forward(struct fitting *fitting, struct hmm *hmm)
{
	struct observation *first = fitting->observations, *at;
	unsigned int i;

	hmm->likelihood = 0;
	for (at = first; at < first + fitting->count; at++) {
		double draw = chance_of_draw(hmm, at), sum = 0;

		for (i = 0; i < hmm->nr_states; i++) {
			struct state *state = &hmm->states[i];
			double before = at > first ? at[-1].chances[i] :
						     state->drawn;

			at->chances[i] =
				((1 - draw) * before + draw * state->drawn) *
				*entry_of(state, at);
			if (at->or_later && state->marks[at->mark])
				at->chances[i] *= state->marks[at->mark];
			sum += at->chances[i];
		}
		for (i = 0; i < hmm->nr_states; i++)
			at->chances[i] /= sum;
		hmm->likelihood += log(sum);
	}
}

/* Corrects the chances before @at by its own. Returns that of a draw between. */
static double step_back(struct observation *at, const struct hmm *hmm)
{
	double draw = chance_of_draw(hmm, at), stayed[HMM_MAX_STATES];
	double drew = 0;
	unsigned int i;

	for (i = 0; i < hmm->nr_states; i++) {
		double stays = (1 - draw) * at[-1].chances[i];

		stayed[i] = at->chances[i] * stays /
			    (stays + draw * hmm->states[i].drawn);
		drew += at->chances[i] - stayed[i];
	}
	for (i = 0; i < hmm->nr_states; i++)
		at[-1].chances[i] = stayed[i] + drew * at[-1].chances[i];
	return drew;
}

static void improve(struct fitting *fitting, struct hmm *hmm)
{
	struct observation *first = fitting->observations, *at;
	struct state *counts = fitting->counts.states;
	double draws = EPSILON;
	unsigned int i;

	go_forward(fitting, hmm);
	memset(counts, 0, hmm->nr_states * sizeof(*counts));
	for (at = first + fitting->count; at-- > first;) {
		for (i = 0; i < hmm->nr_states; i++) {
			*entry_of(&counts[i], at) += at->chances[i];
			counts[i].drawn += at->chances[i];
		}
		if (at > first)
			draws += step_back(at, hmm) * hmm->draws_per_time *
				 at->gap / chance_of_draw(hmm, at);
	}
	hmm->draws_per_time = draws / fitting->time;
	for (i = 0; i < hmm->nr_states; i++) {
		hmm->states[i].drawn =
			(counts[i].drawn + EPSILON) / (double)fitting->count;
		learn(&hmm->states[i], &counts[i]);
	}
}

static void fit_one_state(struct fitting *fitting)
{
	struct hmm *hmm = &fitting->best;
	unsigned int row, column, round;

	hmm->nr_states = 1;
	hmm->states->drawn = 1;
	for (row = 0; row < HMM_ROWS; row++) {
		for (column = 0; column < HMM_COLUMNS; column++)
			hmm->states->tails[row][column] = 1;
	}
	learn(hmm->states, fitting->counts.states);
	for (round = 0; round < ROUNDS; round++)
		improve(fitting, hmm);
}

/* The cells in which the one state expects anything. */
static unsigned int cells_in_use(const struct fitting *fitting)
{
	unsigned int row, column, count = 0;

	for (row = 0; row < HMM_ROWS; row++) {
		for (column = 0; column < HMM_COLUMNS; column++)
			count += fitting->counts.states->cells[row][column] > 0;
	}
	return count;
}

/* The new state is half the average, and half the observations from @start on. */
static void add_state(struct fitting *fitting, struct hmm *hmm,
		      const struct state *average, size_t start)
{
	struct state *added = &hmm->states[hmm->nr_states++];
	struct state *counts = fitting->counts.states;
	size_t i;

	memset(counts, 0, sizeof(*counts));
	for (i = 0; i < HMM_ROWS; i++)
		counts->tails[i][0] = SEED_RUN * average->tails[i][0];
	for (i = start; i < start + SEED_RUN; i++)
		++*entry_of(counts, &fitting->observations[i % fitting->count]);
	*added = *average;
	learn(added, counts);
	for (i = 0; i < hmm->nr_states; i++)
		hmm->states[i].drawn = 1.0 / hmm->nr_states;
	hmm->draws_per_time = (double)fitting->count / fitting->time / SEED_RUN;
}

static void fit_larger(struct fitting *fitting, const struct state *average,
		       unsigned short *seed)
{
	struct hmm *candidate = &fitting->candidate;
	unsigned int start, round;

	for (start = 0; start < STARTS; start++) {
		*candidate = fitting->best;
		add_state(fitting, candidate, average,
			  nrand48(seed) % fitting->count);
		for (round = 0; round < ROUNDS_PER_START; round++)
			improve(fitting, candidate);
		if (!start ||
		    candidate->likelihood > fitting->larger.likelihood)
			fitting->larger = *candidate;
	}
	for (round = 0; round < ROUNDS; round++)
		improve(fitting, &fitting->larger);
}

/* From the exact observations, whose states are the best known. */
static void learn_marks(const struct fitting *fitting, struct hmm *hmm)
{
	const struct observation *first = fitting->observations, *at;
	unsigned int i, mark;

	for (i = 0; i < hmm->nr_states; i++) {
		double all[NR_MARKS] = {}, own[NR_MARKS] = {};
		double all_sum = EPSILON, own_sum = EPSILON;

		for (at = first; at < first + fitting->count; at++) {
			if (at->or_later)
				continue;
			all[at->mark]++;
			all_sum++;
			own[at->mark] += at->chances[i];
			own_sum += at->chances[i];
		}
		for (mark = 0; mark < NR_MARKS; mark++)
			hmm->states[i].marks[mark] =
				(own[mark] * all_sum / own_sum + MARK_PRIOR) /
				(all[mark] + MARK_PRIOR);
	}
}

unsigned int hmm_fit(struct observation *observations, size_t count)
{
	autofree struct fitting *fitting = xcalloc(1, sizeof(*fitting));
	unsigned short seed[3] = { 1, 2, 3 };
	struct state average;
	double cost;
	size_t i;

	fitting->observations = observations;
	fitting->count = count;
	fitting->time = EPSILON;
	for (i = 0; i < count; i++)
		fitting->time += observations[i].gap;
	fit_one_state(fitting);
	average = fitting->best.states[0];
	cost = STATE_COST + CELL_COST * cells_in_use(fitting);
	while (fitting->best.nr_states < HMM_MAX_STATES) {
		fit_larger(fitting, &average, seed);
		if (fitting->larger.likelihood <
		    fitting->best.likelihood + cost)
			break;
		fitting->best = fitting->larger;
	}
	improve(fitting, &fitting->best);
	learn_marks(fitting, &fitting->best);
	for (i = 0; i < ROUNDS_WITH_MARKS; i++)
		improve(fitting, &fitting->best);
	return fitting->best.nr_states;
}

// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "cpu/estimate/survival.h"
#include "util/alloc.h"

/* Waits within this factor of each other are taken to be of one kind. */
#define SIMILAR_WITHIN 3.0

/* A touch comes before a censoring at the same time. */
static int by_length(const void *left, const void *right)
{
	const struct wait *a = left, *b = right;

	if (a->watch->lasted_ns != b->watch->lasted_ns)
		return a->watch->lasted_ns < b->watch->lasted_ns ? -1 : 1;
	return wait_ended(b) - wait_ended(a);
}

/* The share of the waits that ended on @word alone that did so by chance. */
static double scattered_share(const double *ends, unsigned int word)
{
	double next = ends[WORD_NEXT], previous = ends[WORD_PREVIOUS];
	double opposite = ends[WORD_OPPOSITE];
	double median = fmax(fmin(next, previous),
			     fmin(fmax(next, previous), opposite));

	/* The sums have rounding errors. */
	median = fmax(median, 0);
	/* Chance hits all words alike; a stream or a stride favours one. */
	if (ends[word] <= median + 3 * sqrt(median))
		return 1;
	return median / ends[word];
}

/*
 * Where touches are scattered over a line, its unwatched half gets as many as
 * the watched half, so the line waits half as long. Where they come together,
 * in sequence or to one word, the watched half sees the first of them.
 */
static void find_scatter(struct wait *waits, size_t count)
{
	const struct wait *low = waits, *high = waits;
	double ends[CENSORED + 1] = {};
	struct wait *wait;

	for (wait = waits; wait < waits + count; wait++) {
		double lasted_ns = wait->watch->lasted_ns;
		unsigned int outcome = wait->watch->outcome;

		for (; high < waits + count &&
		       high->watch->lasted_ns <= lasted_ns * SIMILAR_WITHIN;
		     high++)
			ends[high->watch->outcome] += high->factor;
		for (; low->watch->lasted_ns < lasted_ns / SIMILAR_WITHIN;
		     low++)
			ends[low->watch->outcome] -= low->factor;
		wait->scattered = outcome < SEVERAL_WORDS ?
					  scattered_share(ends, outcome) :
					  0;
	}
}

struct wait *waits_from(const struct sample_log *log)
{
	size_t count = log->nr_watches, i;
	struct wait *waits = xcalloc(count + 1, sizeof(*waits));

	for (i = 0; i < count; i++)
		waits[i] = (struct wait){ &log->watches[i], i, .factor = 1 };
	qsort(waits, count, sizeof(*waits), by_length);
	return waits;
}

double survival_masses(struct wait *waits, size_t count)
{
	double at_risk = 0, surviving = 1;
	size_t i;

	/* Hazards first, from the far end, where the sums are small and exact. */
	for (i = count; i--;) {
		double weight = waits[i].watch->at.escapes * waits[i].factor;

		at_risk += weight;
		waits[i].mass =
			weight && wait_ended(&waits[i]) ? weight / at_risk : 0;
	}
	for (i = 0; i < count; i++) {
		waits[i].mass *= surviving;
		surviving -= waits[i].mass;
	}
	find_scatter(waits, count);
	return surviving;
}

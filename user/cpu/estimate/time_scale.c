// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A line that escapes r times a nanosecond waits 1/r on average (Kac's lemma).
 * The watch measures the wait. Other ticks that sampled the same line measure
 * r, in the log's units. So the mean of their product is what those are too
 * high by.
 */
#include <math.h>
#include <stdlib.h>

#include "cpu/estimate/time_scale.h"
#include "util/alloc.h"
#include "util/search.h"

#define STEADY_WITHIN 1.003
/* An emulator has no cache to miss, but its speed varies at least this much. */
#define MIN_SPREAD 256
/* What the method itself may be off by, however many samples there are. */
#define STEADY_ERROR 0.05
#define ESTIMATED_ERROR 0.5
/* References to a line in a row: one for each of its words. */
#define USUAL_VISIT 8
#define MIN_COLLISIONS 10
#define ENOUGH_COLLISIONS 200
/* Rates are taken from near a watch where possible, as phases change them. */
#define MIN_WINDOW_TICKS 16
#define WINDOW_STEP 4
#define MIN_WINDOW_WAITS 16
/* A smaller share of long waits may be brief ones that were held up. */
#define MIN_TIMED_SHARE 0.25

/* Even and odd ticks count apart: each half says if the other's line is hot. */
struct tally {
	const struct wait *wait;
	u32 line;
	double escapes[2];
	double collisions[2];
};

/**
 * struct product - rates of use times waits
 * @mean: over the waits
 * @least: the same if all traps were slow; 0 if the waits may be traps alone
 * @error: the mean's standard error, as a share of it
 * @collisions: the waits whose line was sampled again
 * @drift: the factor by which another window changes the mean
 */
struct product {
	double mean;
	double least;
	double error;
	double collisions;
	double drift;
};

DEFINE_ORDER(by_line, tally, line)

static void collide(struct tally *tallies, size_t count,
		    const struct logged_tick *tick, u32 line, unsigned int half,
		    double window_ns)
{
	struct tally key = { .line = line };
	struct tally *tally =
		bsearch(&key, tallies, count, sizeof(key), by_line);

	if (!tally)
		return;
	while (tally > tallies && tally[-1].line == line)
		tally--;
	for (; tally < tallies + count && tally->line == line; tally++) {
		double apart_ns =
			tick->at.clock_ns - tally->wait->watch->at.clock_ns;

		if (apart_ns && fabs(apart_ns) <= window_ns) {
			tally->escapes[half] +=
				tick->at.escapes / (float)tick->nr_lines;
			tally->collisions[half]++;
		}
	}
}

static void count_collisions(struct tally *tallies, size_t count,
			     const struct sample_log *samples, double window_ns)
{
	size_t i, j;

	for (i = 0; i < count; i++)
		tallies[i] = (struct tally){ .wait = tallies[i].wait,
					     .line = tallies[i].line };
	for (i = 0; i < samples->nr_ticks; i++) {
		const struct logged_tick *tick = &samples->ticks[i];

		for (j = 0; j < tick->nr_lines; j++)
			collide(tallies, count, tick, tick->lines[j], i % 2,
				window_ns);
	}
}

static struct product multiply(struct tally *tallies, size_t count,
			       const struct sample_log *samples,
			       double window_ns, double hot_rate)
{
	double mass = 0, sum = 0, squares = 0, collisions = 0;
	double slack_ns = timing_slack_ns(samples), least = 0, timed = 0;
	const struct tally *tally;
	unsigned int half;

	count_collisions(tallies, count, samples, window_ns);
	for (tally = tallies; tally < tallies + count; tally++) {
		const struct wait *wait = tally->wait;
		double at_ns = wait->watch->at.clock_ns;
		double lasted_ns = wait->watch->lasted_ns;
		double to_rate = 2 * (double)samples->tick_stride /
				 (fmin(at_ns, window_ns) +
				  fmin(samples->clock_ns - at_ns, window_ns));

		for (half = 0; half < 2; half++) {
			double part = wait->mass * wait_line_ns(wait) *
				      tally->escapes[half] * to_rate;

			if (tally->collisions[!half] > 1 &&
			    tally->escapes[!half] * to_rate > hot_rate)
				continue;
			mass += wait->mass;
			sum += part;
			squares += part * part;
			collisions += !!tally->collisions[half];
			if (lasted_ns <= slack_ns)
				continue;
			least += part * (1 - slack_ns / lasted_ns);
			timed += !!tally->collisions[half];
		}
	}
	if (!sum)
		return (struct product){};
	if (timed < fmax(MIN_COLLISIONS, MIN_TIMED_SHARE * collisions))
		least = 0;
	return (struct product){
		.mean = sum / mass,
		.least = least / mass,
		.error = sqrt(squares) / sum,
		.collisions = collisions,
		.drift = 1,
	};
}

/* @most is the highest scale that is possible. */
static struct product mean_product(const struct sample_log *samples,
				   const struct wait *waits, double most)
{
	double hot_rate = 1 / (timing_slack_ns(samples) * most);
	autofree struct tally *tallies =
		xcalloc(samples->nr_watches + 1, sizeof(*tallies));
	double window_ns = 0, whole_ns = samples->clock_ns;
	struct product product, other;
	size_t count = 0, i;

	for (i = 0; i < samples->nr_watches; i++) {
		if (!wait_ended(&waits[i]))
			continue;
		tallies[count].wait = &waits[i];
		tallies[count++].line = waits[i].watch->line;
		window_ns += MIN_WINDOW_WAITS * waits[i].mass *
			     wait_line_ns(&waits[i]);
	}
	qsort(tallies, count, sizeof(*tallies), by_line);
	window_ns = fmax(window_ns, MIN_WINDOW_TICKS * whole_ns /
					    (double)samples->nr_ticks);
	for (;; window_ns *= WINDOW_STEP) {
		product =
			multiply(tallies, count, samples, window_ns, hot_rate);
		if (product.collisions >= ENOUGH_COLLISIONS ||
		    window_ns >= whole_ns)
			break;
	}
	/* The lemma needs lines in steady use. For those, any window will do. */
	other = multiply(tallies, count, samples,
			 window_ns < whole_ns / 2 ? window_ns * WINDOW_STEP :
						    whole_ns / WINDOW_STEP / 2,
			 hot_rate);
	if (product.mean && other.collisions >= MIN_COLLISIONS)
		product.drift = exp(fabs(log(other.mean / product.mean)));
	return product;
}

struct time_scale time_scale_estimate(const struct sample_log *samples,
				      const struct wait *waits,
				      const struct speed *speed)
{
	/* The highest scale that is possible. */
	double most = speed ? speed->fastest : 1, error, lowest;
	struct time_scale scale = { SCALE_STEADY, most, 1, STEADY_ERROR, 1 };
	struct product product;

	if (speed && most <= speed->slowest * STEADY_WITHIN)
		return scale;
	product = mean_product(samples, waits, most);
	/* A speed that is impossible shows that the lemma does not hold. */
	if (product.collisions < MIN_COLLISIONS ||
	    (speed && product.mean * most * (1 + ESTIMATED_ERROR) < 1)) {
		scale.basis = SCALE_BOUNDED;
		scale.error =
			speed ? fmax(most / speed->slowest, MIN_SPREAD) - 1 :
				USUAL_VISIT - 1;
		return scale;
	}
	scale.basis = SCALE_ESTIMATED;
	if (speed)
		scale.factor = fmin(1 / product.mean, most);
	else
		scale.escaping = fmin(1 / product.mean, most);
	error = hypot(expm1(NORMAL_95 * product.error), ESTIMATED_ERROR);
	scale.error = (1 + error) * product.drift - 1;
	/* However slow the traps were, the scale cannot be above that. */
	lowest = (1 + scale.error) / most;
	scale.stretch = fmax(product.mean / fmax(product.least, lowest), 1);
	return scale;
}

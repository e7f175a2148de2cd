// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A span holds as many distinct lines as it holds references whose wait goes
 * past its end. So its footprint is the rate of escapes times the mean of their
 * waits, each cut off at the span's length.
 */
#include <math.h>
#include <stdlib.h>

#include <cachefit/buckets.h>

#include "cpu/estimate/footprint.h"
#include "util/alloc.h"

/* One phase's waits that are shorter than each bucket: their mass and sum. */
struct shorter {
	double mass[CACHEFIT_NR_BUCKETS + 1];
	double ns[CACHEFIT_NR_BUCKETS + 1];
};

static unsigned int bucket_of(double ns)
{
	return cachefit_bucket((u64)ns + 1);
}

/* Each wait is two reuses: at its own length, and at half of that. */
static void split_waits(struct reuse *reuses, const struct wait *waits,
			size_t count)
{
	const struct wait *wait;

	for (wait = waits; wait < waits + count; wait++) {
		*reuses++ = (struct reuse){
			.share = wait->mass * (1 - wait->scattered),
			.ns = wait->watch->lasted_ns,
		};
		*reuses++ = (struct reuse){
			.share = wait->mass * wait->scattered,
			.ns = wait->watch->lasted_ns / 2,
		};
	}
}

static void tabulate(struct shorter *shorter, const struct reuse *reuses,
		     size_t count)
{
	size_t i;

	for (i = 0; i < count; i++) {
		unsigned int above = bucket_of(reuses[i].ns) + 1;

		shorter->mass[above] += reuses[i].share;
		shorter->ns[above] += reuses[i].share * reuses[i].ns;
	}
	for (i = 0; i < CACHEFIT_NR_BUCKETS; i++) {
		shorter->mass[i + 1] += shorter->mass[i];
		shorter->ns[i + 1] += shorter->ns[i];
	}
}

static double mean_wait(const struct shorter *shorter, double span_ns)
{
	unsigned int bucket = bucket_of(span_ns);

	return shorter->ns[bucket] +
	       fmax(1 - shorter->mass[bucket], 0) * span_ns;
}

double footprint_over(const struct sample_log *log, const struct wait *waits,
		      double span_ns)
{
	autofree struct shorter *shorter = xcalloc(1, sizeof(*shorter));
	size_t count = log->nr_watches;
	autofree struct reuse *reuses = xcalloc(2 * count, sizeof(*reuses));

	split_waits(reuses, waits, count);
	tabulate(shorter, reuses, 2 * count);
	return log->escapes / log->clock_ns * mean_wait(shorter, span_ns);
}

/* A wait begins in its own @kind of phase. From then on, the ticks tell. */
static void follow(struct reuse *reuse, size_t first, unsigned int kind,
		   const struct phases *phases, const struct shorter *shorter)
{
	double left_ns = reuse->ns, next_ns;
	unsigned int i;
	size_t at;

	for (at = first; left_ns > 0; at++) {
		const struct observation *observation =
			&phases->observations[at];

		next_ns = at + 1 < phases->nr_observations ?
				  fmax(left_ns - observation[1].gap, 0) :
				  0;
		for (i = 0; i < phases->count; i++) {
			const struct phase *phase = &phases->kinds[i];
			double chance = at == first ? i == kind :
						      observation->chances[i];

			reuse->lines += chance * phase->escape_rate *
					(mean_wait(&shorter[i], left_ns) -
					 mean_wait(&shorter[i], next_ns));
			reuse->references += chance * phase->reference_rate *
					     (left_ns - next_ns);
		}
		left_ns = next_ns;
	}
}

/* Gives the waits their masses in one kind of phase, and returns the rest. */
static double weigh(struct wait *waits, size_t count,
		    const struct phases *phases, unsigned int kind)
{
	struct wait *wait;

	for (wait = waits; wait < waits + count; wait++) {
		size_t at = phases->of_watch[wait->index];

		wait->factor = !wait->left_out *
			       phases->observations[at].chances[kind];
	}
	return survival_masses(waits, count);
}

void footprint_estimate(struct footprint *footprint,
			const struct phases *phases, struct wait *waits,
			size_t count)
{
	autofree struct shorter *shorter =
		xcalloc(phases->count, sizeof(*shorter));
	size_t per_kind = 2 * count, all = phases->count * per_kind, i;
	struct reuse *reuses = xcalloc(all + 1, sizeof(*reuses));
	unsigned int kind;

	free(footprint->reuses);
	*footprint = (struct footprint){ reuses, all, 0 };
	for (kind = 0; kind < phases->count; kind++) {
		footprint->unresolved += phases->kinds[kind].escapes *
					 weigh(waits, count, phases, kind);
		split_waits(reuses + kind * per_kind, waits, count);
		tabulate(&shorter[kind], reuses + kind * per_kind, per_kind);
	}
	for (kind = 0; kind < phases->count; kind++) {
		for (i = 0; i < per_kind; i++, reuses++) {
			reuses->share *= phases->kinds[kind].escapes;
			if (reuses->share)
				follow(reuses,
				       phases->of_watch[waits[i / 2].index],
				       kind, phases, shorter);
		}
	}
}
